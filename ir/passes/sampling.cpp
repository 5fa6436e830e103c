#include <fmt/core.h>

#include <algorithm>

#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

using Mode = Sampling::Mode;

bool mentionsAny(const Term& term, const std::vector<Term>& variables) {
  return term && std::ranges::any_of(variables, [&](const Term& one) { return occurrences(one, term) > 0; });
}

Condition assign(Term pattern, Term value) {
  return {Condition::Kind::Match, std::move(value), std::move(pattern), {}};
}

std::string describe(const Statement& rule) {
  return rule.label.empty() ? "this tick rule" : fmt::format("the tick rule [{}]", rule.label);
}

class Sampler {
 public:
  explicit Sampler(Unit& unit) : unit_(unit), signature_(unit.theory.signature), words_(signature_) {}

  void run() {
    if (unit_.sampling.mode == Mode::Unsampled || !words_.isTimed()) return;
    std::vector<Statement> rules;
    for (const Statement& written : unit_.theory.rules) {
      for (Statement& rule : separateTicks(written)) {
        if (rule.right->hasTop(required(words_.inTime))) sample(rule);
        rules.push_back(std::move(rule));
      }
    }
    unit_.theory.rules = std::move(rules);
  }

 private:
  /// A right side that only sometimes evaluates to `S in time D` makes an instantaneous rule and a tick rule.
  std::vector<Statement> separateTicks(const Statement& rule) {
    const SortId global = required(signature_.findSort("GlobalSystem"));
    const SymbolId inTime = required(words_.inTime);
    if (rule.left->hasTop(inTime)) {
      throw InputError(rule.location, "a rule cannot read the elapsed time; keep a clock in the state instead");
    }
    bool mayTakeTime = rule.right->sort == signature_.findSort("ClockedSystem");
    forEachSubterm(rule.right, [&](const Term& part) { mayTakeTime = mayTakeTime || part->hasTop(inTime); });
    if (rule.right->hasTop(inTime) || !mayTakeTime || signature_.kindOf(rule.right) != signature_.kindOf(global)) {
      return {rule};
    }
    const Term state = makeVariable("#state", global);
    std::vector<Statement> rules;
    for (const Term& form : {state, signature_.apply(inTime, {state, makeVariable("#time", words_.timeSort())})}) {
      rules.push_back(rule);
      rules.back().conditions.push_back(assign(form, rule.right));
      rules.back().right = form;
    }
    return rules;
  }

  void sample(Statement& rule) {
    rule.duration = rule.right->arguments[1];
    rule.right = rule.right->arguments[0];
    const Term chosen = unboundVariable(rule);
    if (chosen && occurrences(chosen, rule.duration) > 0) {
      choose(rule, chosen);
    } else if (!rule.executable) {
      warn(rule, describe(rule) + " is `nonexec` and has no time variable to sample, so it is never taken");
    }
    if (!rule.sampled || !equal(rule.duration, chosen)) {
      const Term duration = makeVariable("#duration", signature_.kindOf(words_.timeSort()));
      rule.conditions.push_back(assign(duration, rule.duration));
      rule.conditions.push_back(words_.holds(words_.differs(duration, words_.zero())));
      rule.duration = duration;
    }
    if (const Term unbound = rule.executable ? unboundVariable(rule) : nullptr) {
      throw InputError(rule.location,
                       fmt::format("`{}` is used in {} before anything binds it", unbound->name, describe(rule)));
    }
  }

  /// Binds the rule's new time variable, after the conjuncts that do not depend on it and before those that do.
  void choose(Statement& rule, const Term& chosen) {
    rule.executable = unit_.sampling.mode != Mode::Deterministic;
    if (!rule.executable) {
      warn(rule, describe(rule) + " is never taken under `det` sampling; choose `def T`, `max` or `max def T`");
      return;
    }
    std::vector<Condition> before;
    std::vector<Condition> after;
    std::vector<Term> dependent{chosen};
    Term limit;
    for (Condition& condition : words_.conjuncts(rule.conditions)) {
      const Term bound = limit ? nullptr : upperBound(condition, chosen);
      if (bound && !mentionsAny(bound, dependent)) {
        limit = bound;
      } else if (mentionsAny(condition.subject, dependent) || mentionsAny(condition.other, dependent)) {
        if (condition.binds()) std::ranges::copy(variablesOf(condition.other), std::back_inserter(dependent));
        after.push_back(std::move(condition));
      } else {
        (limit ? after : before).push_back(std::move(condition));
      }
    }
    if (!limit && unit_.sampling.mode == Mode::Maximal) {
      throw InputError(rule.location, fmt::format("{0} has no condition `{1} <= ...`, so `max` sampling cannot choose "
                                                  "its duration; use `max def T`",
                                                  describe(rule), chosen->name));
    }
    const Term value = limit ? within(limit, before) : unit_.sampling.step;
    before.push_back(assign(chosen, value));
    before.insert(before.end(), after.begin(), after.end());
    rule.conditions = std::move(before);
    rule.sampled = true;
  }

  /// `U` of a conjunct `R <= U` or `R le U`.
  [[nodiscard]] Term upperBound(const Condition& condition, const Term& chosen) const {
    const Term test = words_.testOf(condition);
    if (!test || !test->isApplication()) return nullptr;
    const std::string& name = signature_[test->symbol].name;
    return (name == "_<=_" || name == "_le_") && equal(test->arguments[0], chosen) ? test->arguments[1] : nullptr;
  }

  /// The duration under an upper limit; appends the conditions under which there is one.
  Term within(const Term& limitTerm, std::vector<Condition>& conditions) const {
    Term limit = makeVariable("#limit", signature_.kindOf(words_.timeSort()));
    const Term& step = unit_.sampling.step;
    conditions.push_back(assign(limit, limitTerm));
    conditions.push_back(words_.holds(words_.onTimes("_lt_", words_.zero(), limit)));
    if (unit_.sampling.mode == Mode::Default) {
      return words_.conditional(words_.onTimes("_le_", step, limit), step, limit);
    }
    if (!words_.infinity) return limit;
    const Term infinity = signature_.apply(*words_.infinity);
    if (unit_.sampling.mode == Mode::MaximalDefault)
      return words_.conditional(words_.equals(limit, infinity), step, limit);
    conditions.push_back(words_.holds(words_.differs(limit, infinity)));
    return limit;
  }

  void warn(const Statement& rule, const std::string& message) {
    for (Query& query : unit_.queries)
      query.warnings.push_back({Diagnostic::Severity::Warning, rule.location, message});
  }

  Unit& unit_;
  const Signature& signature_;
  Vocabulary words_;
};

}  // namespace

void sampleTime(Unit& unit) { Sampler(unit).run(); }

}  // namespace rtmcc::ir
