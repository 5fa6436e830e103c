#include "runtime/observer/tableau.h"

#include <algorithm>
#include <map>
#include <utility>

namespace rtmcc::rt {
namespace {

/// One way to satisfy some formulas at the current position: what is left for the next, and the untils put off.
struct Way {
  Obligations left;
  Marks putOff = 0;
};

using Ways = std::vector<Way>;

bool isNoWorse(const Way& one, const Way& other) {
  return (one.putOff & ~other.putOff) == 0 && std::ranges::includes(other.left, one.left);
}

void addWay(Ways& ways, Way way) {
  if (std::ranges::any_of(ways, [&](const Way& other) { return isNoWorse(other, way); })) return;
  std::erase_if(ways, [&](const Way& other) { return isNoWorse(way, other); });
  ways.push_back(std::move(way));
}

Ways either(Ways left, const Ways& right) {
  for (const Way& way : right) addWay(left, way);
  return left;
}

Ways onlyIf(bool condition) { return condition ? Ways{{}} : Ways{}; }

bool isFree(const Ways& ways) { return ways.size() == 1 && ways[0].left.empty(); }

}  // namespace

/// Expands formulas at one position, given what is recorded about the past.
class Tableau::Reader {
 public:
  Reader(const Tableau& tableau, Context& context, Valuation valuation, Obligations history)
      : records(std::move(history)), tableau_(&tableau), context_(&context), valuation_(valuation) {}

  [[nodiscard]] Ways both(const Ways& left, const Ways& right) const {
    Ways ways;
    for (const Way& one : left) {
      context_->algebra.watchdog.check();
      for (const Way& other : right) {
        Way joined{{}, one.putOff | other.putOff};
        std::ranges::set_union(one.left, other.left, std::back_inserter(joined.left));
        addWay(ways, std::move(joined));
      }
    }
    return ways;
  }

  /// The ways to satisfy a formula that is opened now.
  const Ways& open(std::uint32_t index) {
    if (const auto known = known_.find(index); known != known_.end()) return known->second;
    Ways ways = expand(index);
    return known_[index] = std::move(ways);
  }

  /// The ways to go on with an obligation from an earlier position.
  Ways resume(const Obligation& obligation) {
    const FormulaInfo& formula = tableau_->windows_[obligation];
    return formula.modality == Modality::Next ? open(formula.operands[0]) : pursue(obligation);
  }

  Obligations records;
  /// The ways to make good what was assumed about the operands of past operators.
  Ways assumed{{}};

 private:
  Ways expand(std::uint32_t index) {
    const FormulaInfo& formula = tableau_->formulas_[index];
    const auto inWindow = [&](const Obligation& record) {
      return record.formula == index && !tableau_->windows_.isEarly(*context_, record) &&
             !tableau_->windows_.isLate(*context_, record);
    };
    Ways ways = onlyIf(formula.modality == Modality::And || formula.modality == Modality::True);
    switch (formula.modality) {
      case Modality::Atom:
      case Modality::NotAtom:
        return onlyIf(((valuation_ >> formula.atom & 1) != 0) == (formula.modality == Modality::Atom));
      case Modality::Next: return {{{{index, Obligation::ageless}}, 0}};
      case Modality::Until:
      case Modality::Release: return pursue(tableau_->windows_.settled(*context_, {index}));
      case Modality::Once: return onlyIf(std::ranges::any_of(records, inWindow));
      case Modality::Historically: return onlyIf(std::ranges::none_of(records, inWindow));
      default: break;
    }
    for (const std::uint32_t operand : formula.operands)
      ways = formula.modality == Modality::And ? both(ways, open(operand)) : either(ways, open(operand));
    return ways;
  }

  Ways pursue(const Obligation& obligation) {
    const FormulaInfo& formula = tableau_->windows_[obligation];
    const bool until = formula.modality == Modality::Until;
    if (tableau_->windows_.isLate(*context_, obligation)) return onlyIf(!until);
    const Ways goal = tableau_->windows_.isEarly(*context_, obligation) ? onlyIf(!until) : open(formula.operands[1]);
    const Traits& traits = tableau_->traits_[obligation.formula];
    const Ways later{{{obligation}, obligation.age == Obligation::ageless ? traits.agelessMark : traits.ageingMark}};
    return until ? either(goal, both(open(formula.operands[0]), later))
                 : both(goal, either(open(formula.operands[0]), later));
  }

  const Tableau* tableau_;
  Context* context_;
  Valuation valuation_;
  std::map<std::uint32_t, Ways> known_;
};

Tableau::Tableau(const std::vector<FormulaInfo>& formulas, Paths paths, Threshold& threshold)
    : formulas_(formulas), windows_(formulas, threshold), traits_(formulas.size()) {
  Marks next = 1;
  const auto takeMark = [&] {
    if (next == postponedMark) throw Stopped("the formula has more than 61 recurring eventualities");
    return std::exchange(next, next << 1);
  };
  for (std::size_t index = formulas.size(); index-- > 0;) {
    const FormulaInfo& formula = formulas[index];
    Traits& traits = traits_[index];
    for (std::size_t place = 0; place < formula.operands.size(); ++place) {
      const bool repeated =
          formula.modality >= Modality::Release || (formula.modality == Modality::Until && place == 0);
      traits_[formula.operands[place]].recurs |= traits.recurs || repeated;
    }
    if (formula.modality != Modality::Until || !traits.recurs) continue;
    if (formula.upper.kind == BoundKind::Infinite) traits.agelessMark = takeMark();
    if (formula.upper.kind != BoundKind::Infinite || !formula.startsAtZero) traits.ageingMark = takeMark();
    ageingMarks_ |= traits.ageingMark;
  }
  required_ = (next - 1) | (paths == Paths::Divergent ? timeMark : 0);
}

Value Tableau::initial(Context& context) {
  return Windows::pack(context, {{static_cast<std::uint32_t>(formulas_.size() - 1), Obligation::ageless}});
}

bool Tableau::isPostponed(const Obligation& record) const {
  return windows_[record].lower.kind == BoundKind::Infinite && record.age != Obligation::ageless;
}

std::vector<Tableau::Reader> Tableau::recordPast(Context& context, Valuation valuation, Obligations history) const {
  // `once` may record its operand if it makes that true; `historically` must record it unless it makes it true.
  std::vector<Reader> readers{{*this, context, valuation, history}};
  if (const auto postponed = std::ranges::find_if(history, [&](const Obligation& one) { return isPostponed(one); });
      postponed != history.end()) {
    postponed->age = Obligation::ageless;
    readers.emplace_back(*this, context, valuation, history);
  }
  for (std::uint32_t index = 0; index < formulas_.size(); ++index) {
    if (formulas_[index].modality < Modality::Once) continue;
    const bool once = formulas_[index].modality == Modality::Once;
    for (Reader& reader : std::exchange(readers, {})) {
      const Ways operand = reader.open(formulas_[index].operands[0]);
      for (const bool madeTrue : {true, false}) {
        if (madeTrue ? operand.empty() : isFree(operand)) continue;
        Reader& branch = readers.emplace_back(reader);
        if (madeTrue) branch.assumed = branch.both(branch.assumed, operand);
        if (madeTrue == once) branch.records.push_back(windows_.settled(context, {index}));
      }
    }
  }

  return readers;
}

bool Tableau::read(Context& context, Value state, Valuation valuation, std::vector<Move>& moves) {
  Obligations pending;
  Obligations history;
  for (const Obligation& one : Windows::unpack(context.algebra, state))
    (windows_.isPast(one) ? history : pending).push_back(one);

  const auto mayRecur = [&](const Obligation& one) {
    return traits_[one.formula].recurs || windows_[one].modality >= Modality::Release;
  };
  const auto postponed = [&](const Obligation& one) { return isPostponed(one); };
  for (Reader& reader : recordPast(context, valuation, history)) {
    Ways ways = reader.assumed;
    for (const Obligation& obligation : pending) ways = reader.both(ways, reader.resume(obligation));
    for (Way& way : ways) {
      if (way.left.empty()) return true;
      way.left.insert(way.left.end(), reader.records.begin(), reader.records.end());
      windows_.merge(context, way.left);
      const Marks flags = (std::ranges::all_of(way.left, mayRecur) ? cyclicMark : 0) |
                          (std::ranges::any_of(way.left, postponed) ? postponedMark : 0);
      moves.push_back({Windows::pack(context, way.left), (required_ & ~timeMark & ~way.putOff) | flags});
    }
  }
  return false;
}

Value Tableau::wait(Context& context, Value state, Value duration) {
  Obligations aged;
  for (Obligation obligation : Windows::unpack(context.algebra, state)) {
    if (obligation.age != Obligation::ageless && windows_[obligation].lower.kind != BoundKind::Infinite)
      obligation.age = context.intern(addDuration(context, obligation.age, duration));
    if (!windows_.isLate(context, obligation)) {
      aged.push_back(windows_.settled(context, obligation));
    } else if (windows_[obligation].modality == Modality::Until) {
      return nothing;
    }
  }
  windows_.merge(context, aged);
  return Windows::pack(context, aged);
}

Value Tableau::withoutParameter(Context& context, Value state) const {
  Obligations obligations = Windows::unpack(context.algebra, state);
  for (Obligation& one : obligations) {
    const bool parametric =
        windows_[one].lower.kind == BoundKind::Parameter || windows_[one].upper.kind == BoundKind::Parameter;
    if (parametric && one.age != Obligation::ageless) one.age = fromInteger(0);
  }
  obligations.erase(std::unique(obligations.begin(), obligations.end()), obligations.end());
  return Windows::pack(context, obligations);
}

}  // namespace rtmcc::rt
