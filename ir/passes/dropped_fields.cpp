#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "ir/passes/passes.h"
#include "ir/passes/reductions.h"
#include "ir/shapes.h"

namespace rtmcc::ir {
namespace {

using Field = std::pair<SymbolId, std::size_t>;

constexpr SymbolId redex{~0U};

/// Starts from every attribute being dead, and revives those that something live depends on.
class FieldAnalysis {
 public:
  explicit FieldAnalysis(const Unit& unit) : unit_(unit), signature_(unit.theory.signature) {
    const Term& initial = unit.queries.front().initial;
    survey(initial, Role::Initial);
    forEachStatement(unit, [&](const Statement& statement) {
      patternsAt_.clear();
      forEachTerm(statement,
                  [&](const Term& term, bool isPattern) { survey(term, isPattern ? Role::Pattern : Role::Value); });
    });
    // A stand-in must pass every sort test that a real value passes, and the other way round.
    std::erase_if(dead_, [&](const auto& entry) {
      const Uses& uses = entry.second;
      const auto acceptsAll = [&](SortId tested) {
        return std::ranges::all_of(uses.stored, [&](SortId sort) { return signature_.leq(sort, tested); });
      };
      return !uses.standIn || uses.inspected ||
             !acceptsAll(signature_[entry.first.first].declarations.front().domain[entry.first.second]) ||
             !std::ranges::all_of(uses.tested, acceptsAll);
    });
    findContainers();
    // Rules that apply inside an attribute are steps of the system.
    std::erase_if(dead_, [&](const auto& entry) {
      return held_[signature_.argumentKind(entry.first.first, entry.first.second)].contains(redex);
    });
    for (std::size_t known = 0; std::exchange(known, dead_.size()) != dead_.size();) {
      forEachStatement(unit, [&](const Statement& statement) { revive(statement); });
    }
  }

  [[nodiscard]] std::vector<DroppedField> result() const {
    std::vector<DroppedField> fields;
    for (const auto& [field, uses] : dead_) {
      if (uses.changes) fields.push_back({field.first, field.second, uses.standIn});
    }
    return fields;
  }

 private:
  enum class Role : std::uint8_t { Initial, Pattern, Value };

  struct Uses {
    Term standIn;
    std::set<SortId> stored;
    std::set<SortId> tested;
    bool inspected = false;
    bool changes = false;
  };

  [[nodiscard]] bool isRecord(const Term& term) const {
    return term->isApplication() && signature_[term->symbol].notation.form == Notation::Form::Object;
  }
  [[nodiscard]] bool isAbsent(const Term& term) const {
    return term->isApplication() && signature_[term->symbol].notation.form == Notation::Form::Absent;
  }

  void survey(const Term& root, Role role) {
    forEachSubterm(root, [&](const Term& term) {
      if (term->isApplication() && (role == Role::Initial || (role == Role::Pattern && term != root)))
        data_.insert(term->symbol);
      for (std::size_t index = 2; isRecord(term) && index < term->arguments.size(); ++index) {
        const Field field{term->symbol, index};
        const Term& value = term->arguments[index];
        Uses& uses = dead_[field];
        if (isAbsent(value)) continue;
        if (role == Role::Pattern) {
          uses.inspected = uses.inspected || !value->isVariable();
          uses.tested.insert(value->sort);
          patternsAt_[field].push_back(value);
        } else if (!contains(patternsAt_[field], value)) {
          uses.stored.insert(value->sort);
          uses.changes = uses.changes || role == Role::Value;
          if (!uses.standIn && value->normal) uses.standIn = value;
        }
      }
    });
  }

  /// For each kind, the records that its data may hold, and `redex` if a rule may apply in it.
  void findContainers() {
    const Shapes shapes(unit_.theory);
    std::vector<SymbolId> builders = constructibleSymbols(unit_);
    std::erase_if(builders, [&](SymbolId id) {
      return signature_[id].builtin != Builtin::None || (!data_.contains(id) && shapes.hasEquations(id));
    });
    for (const Statement& rule : unit_.theory.rules) held_[signature_.kindOf(rule.left)].insert(redex);
    for (bool grew = true; std::exchange(grew, false);) {
      for (const SymbolId id : builders) {
        std::set<SymbolId> inside;
        if (signature_[id].notation.form == Notation::Form::Object) inside.insert(id);
        for (std::size_t index = 0; index < signature_[id].arity(); ++index) {
          const std::set<SymbolId>& held = held_[signature_.argumentKind(id, index)];
          inside.insert(held.begin(), held.end());
        }
        for (const SymbolId record : inside) grew = held_[signature_.kindOf(id)].insert(record).second || grew;
        if (signature_[id].idempotent) reviveAllIn(signature_.kindOf(id));
      }
    }
  }

  void reviveAllIn(SortId kind) {
    std::erase_if(dead_, [&](const auto& entry) { return held_[kind].contains(entry.first.first); });
  }

  /// Equality looks at every attribute of the objects on both sides.
  void compare(const Term& left, const Term& right) {
    const auto isConstant = [](const Term& term) {
      return term->ground && term->arguments.empty() && (term->normal || term->isLiteral());
    };
    if (!isConstant(left) && !isConstant(right)) reviveAllIn(signature_.kindOf(left));
  }

  /// Visits what a value depends on, apart from what goes into dead attributes.
  void forEachLivePart(const Term& term, const std::function<void(const Term&)>& visit) const {
    visit(term);
    for (std::size_t index = 0; index < term->arguments.size(); ++index) {
      if (!dead_.contains({term->symbol, index})) forEachLivePart(term->arguments[index], visit);
    }
  }

  void revive(const Statement& statement) {
    std::set<Term, TermLess> bound;
    std::set<Term, TermLess> live;
    std::vector<std::pair<Field, Term>> sources;
    std::vector<std::pair<Term, Term>> comparisons;
    for (const Condition& condition : statement.conditions) {
      if (condition.kind == Condition::Kind::Equal) comparisons.emplace_back(condition.subject, condition.other);
    }
    const auto visitPattern = [&](const Term& part) {
      if (part->isVariable() && !bound.insert(part).second) comparisons.emplace_back(*live.insert(part).first, part);
      for (std::size_t index = 2; isRecord(part) && index < part->arguments.size(); ++index)
        sources.emplace_back(Field{part->symbol, index}, part->arguments[index]);
    };
    const auto visitValue = [&](const Term& part) {
      if (part->isVariable()) live.insert(part);
      const Builtin builtin = part->isApplication() ? signature_[part->symbol].builtin : Builtin::None;
      if (builtin == Builtin::Equal || builtin == Builtin::NotEqual)
        comparisons.emplace_back(part->arguments[0], part->arguments[1]);
    };
    forEachTerm(statement, [&](const Term& term, bool isPattern) {
      isPattern ? forEachSubterm(term, visitPattern) : forEachLivePart(term, visitValue);
    });
    for (const auto& [left, right] : comparisons) compare(left, right);
    for (const auto& [field, pattern] : sources) {
      if (live.contains(pattern)) dead_.erase(field);
    }
  }

  const Unit& unit_;
  const Signature& signature_;
  std::map<Field, Uses> dead_;
  /// The operators that are known to stand in states.
  std::set<SymbolId> data_;
  std::map<SortId, std::set<SymbolId>> held_;
  /// In the current statement.
  std::map<Field, std::vector<Term>> patternsAt_;
};

}  // namespace

std::vector<DroppedField> findDroppedFields(const Unit& unit) { return FieldAnalysis(unit).result(); }

}  // namespace rtmcc::ir
