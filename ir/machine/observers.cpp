#include <fmt/core.h>

#include <algorithm>

#include "ir/machine/atom_texts.h"

namespace rtmcc::ir::machine {
namespace {

using namespace automata;

Window windowOf(const Interval& interval) {
  const bool bounded = interval.upper.kind != BoundKind::Infinite;
  if (interval.startsAtZero()) return bounded ? Window::Upper : Window::Untimed;
  if (!bounded) return Window::Lower;
  return interval.lower == Bound{BoundKind::Finite, 0, true} ? Window::Upper : Window::Both;
}

class ObserverBuilder {
 public:
  ObserverBuilder(const Machine& machine, const Question& question, Query& query)
      : machine_(machine), question_(question), query_(query), atomTexts_(atomTexts(machine, query)) {}

  void run() {
    Formula sought = question_.sought;
    survey(sought, true);
    if (question_.horizon) refine(question_.horizon->value);
    refine(question_.tick);
    query_.scale = whole(scale_);
    query_.tick = whole(question_.tick * scale_);
    query_.dimension = machine_.network.clocks.size();
    query_.reading = timed_ ? Reading::Segments : Reading::Steps;
    if (isEventually(sought) && sought->interval.isEverything() && isStateFormula(sought->operands[1]) &&
        !uses(AtomKind::Channel) && query_.tick == 0) {
      query_.reading = Reading::States;
      sought = sought->operands[1];
    } else if (uses(AtomKind::Deadlock)) {
      refuse("`deadlock` can be used only in a property of single states in dense time, such as `A[] not deadlock`");
    }
    if (query_.tick != 0) query_.reading = Reading::Samples;
    add(sought);
    if (query_.reading == Reading::Segments) query_.delayClock = query_.dimension++;
    if (query_.reading != Reading::States || query_.aim == Aim::Supremum) query_.progressClock = query_.dimension++;
    if (question_.horizon) {
      query_.horizon = end(*question_.horizon);
      query_.horizonClock = query_.dimension++;
    }
    for (const Atom& atom : query_.atoms) {
      if (atom.kind == AtomKind::Clock) query_.limits.push_back(limitsOf(machine_, atom.comparison, true));
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& message) const { throw InputError(question_.location, message); }

  [[nodiscard]] bool uses(AtomKind kind) const { return std::ranges::count(query_.atoms, kind, &Atom::kind) > 0; }

  void refine(const mpq_class& value) { scale_ = lcm(scale_, value.get_den()); }

  [[nodiscard]] std::int64_t whole(const mpq_class& value) const {
    if (value >= largestSum) refuse("a bound of this property is too large, or too fine, for a zone");
    return value.get_num().get_si();
  }

  [[nodiscard]] End end(const Bound& bound) const { return {bound.kind, whole(bound.value * scale_), bound.open}; }

  void survey(const Formula& formula, bool outermost) {
    const Window window = windowOf(formula->interval);
    refine(formula->interval.lower.value);
    refine(formula->interval.upper.value);
    const bool past = formula->modality >= Modality::Once;
    const bool isAtom = formula->modality == Modality::Atom || formula->modality == Modality::NotAtom;
    timed_ = timed_ || window != Window::Untimed || formula->modality == Modality::Next ||
             (isAtom && query_.atoms[formula->atom].kind != AtomKind::Test);
    if (question_.tick == 0 && (past ? !formula->interval.startsAtZero() : window == Window::Both && !outermost)) {
      refuse(fmt::format("dense time cannot check the interval {} here: {}; `--tick def 1` checks it in sampled time",
                         ir::toText(formula->interval),
                         past ? "a look into the past must start with `[0`"
                              : "inside another temporal operator it must start at 0 or end at infinity"));
    }
    if (past && !isPast(formula)) refuse("`once` and `historically` cannot contain an operator about the future");
    for (const Formula& operand : formula->operands) survey(operand, outermost && formula->modality <= Modality::Or);
  }

  static bool isPast(const Formula& formula) {
    return (formula->modality <= Modality::Or || formula->modality >= Modality::Once) &&
           std::ranges::all_of(formula->operands, isPast);
  }

  std::uint32_t add(const Formula& formula) {
    for (std::uint32_t index = 0; index < added_.size(); ++index) {
      if (equal(added_[index], formula)) return index;
    }
    Node node;
    node.modality = formula->modality;
    node.atom = formula->atom;
    node.window = windowOf(formula->interval);
    node.lower = end(formula->interval.lower);
    node.upper = end(formula->interval.upper);
    for (const Formula& operand : formula->operands) node.operands.push_back(add(operand));
    const bool dense = query_.reading != Reading::Samples;
    // The search for `?` also tries the window without its end.
    const bool mayBeLower = !formula->interval.startsAtZero() && node.upper.kind == BoundKind::Parameter;
    if (dense && (node.window == Window::Lower || mayBeLower))
      node.untimed = add(temporal(node.modality, {}, formula->operands));
    if (dense && node.window != Window::Untimed) node.clock = query_.dimension++;
    const bool comparesClock = (node.modality == Modality::Atom || node.modality == Modality::NotAtom) &&
                               query_.atoms[node.atom].kind == AtomKind::Clock && query_.reading == Reading::Segments;
    if (node.modality > Modality::Or || comparesClock) node.slot = static_cast<std::int32_t>(query_.slots++);
    if (query_.slots > mostSlots || added_.size() >= mostNodes) {
      refuse(fmt::format("for automata, a property may have {} temporal operators and {} parts in all", mostSlots,
                         mostNodes));
    }
    const bool obliges = node.modality == Modality::Until || node.modality == Modality::Release;
    query_.demands.push_back(obliges ? ir::toText(negation(formula), atomTexts_) : "");
    query_.nodes.push_back(std::move(node));
    added_.push_back(formula);
    return added_.size() - 1;
  }

  const Machine& machine_;
  const Question& question_;
  Query& query_;
  mpz_class scale_ = 1;
  bool timed_ = false;
  std::vector<Formula> added_;
  std::vector<std::string> atomTexts_;
};

}  // namespace

void buildObservers(Machine& machine) {
  ErrorList errors;
  for (std::size_t index = 0; index < machine.questions.size(); ++index)
    errors.attempt([&] { ObserverBuilder(machine, machine.questions[index], machine.network.queries[index]).run(); });
  errors.throwIfAny();
}

}  // namespace rtmcc::ir::machine
