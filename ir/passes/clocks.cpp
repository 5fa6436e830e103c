#include <algorithm>

#include "ir/passes/passes.h"

namespace rtmcc::ir {
namespace {

constexpr std::uint32_t violation = ClockObserver::violation;

/// `[0,b]` or `[0,b)` with a number for b.
bool isDeadline(const Interval& interval) {
  return interval.startsAtZero() && interval.upper.kind == BoundKind::Finite;
}

/// The body of `[] body`, as the disjunction of a state formula and some temporal formulas.
struct Body {
  Formula excuse;
  std::vector<Formula> demands;
};

Body splitBody(const Formula& body) {
  std::vector<Formula> excuses;
  std::vector<Formula> demands;
  for (const Formula& part : body->modality == Modality::Or ? body->operands : std::vector{body}) {
    (isStateFormula(part) ? excuses : demands).push_back(part);
  }
  return {disjunction(excuses), demands};
}

ClockObserver invariant(const Body& body) {
  return {"invariant", {"watching"}, {{0, negation(body.excuse), {}, false, violation, false}}, {}, body.excuse};
}

/// The clock runs from the oldest unanswered trigger: an answer in time for that one is in time for the later ones.
std::optional<ClockObserver> response(const Body& body) {
  const auto isResponse = [](const Formula& demand) {
    return isEventually(demand) && isDeadline(demand->interval) && isStateFormula(demand->operands[1]);
  };
  if (!std::ranges::all_of(body.demands, isResponse)) return std::nullopt;
  ClockObserver observer{body.demands.size() == 1 ? "bounded response" : "generalised response",
                         {"idle", "waiting"},
                         {},
                         1,
                         disjunction(body.demands)};
  std::vector<Formula> answers{body.excuse};
  Bound last = body.demands.front()->interval.upper;
  for (const Formula& demand : body.demands) {
    const Bound& bound = demand->interval.upper;
    answers.push_back(demand->operands[1]);
    observer.edges.push_back({1, demand->operands[1], bound, false, 0, true});
    if (bound.value > last.value || (bound.value == last.value && !bound.open)) last = bound;
  }
  observer.edges.push_back({1, constant(true), last, true, violation, false});
  observer.edges.insert(observer.edges.begin(), {0, negation(disjunction(answers)), {}, false, 1, true});
  return observer;
}

/// The clock runs from the latest trigger, whose window ends last.
std::optional<ClockObserver> boundedSafety(const Body& body) {
  const Formula& demand = body.demands.front();
  if (!isAlways(demand) || !isDeadline(demand->interval) || !isStateFormula(demand->operands[1])) return std::nullopt;
  const Formula trigger = negation(body.excuse);
  const Formula breach = negation(demand->operands[1]);
  const Bound& bound = demand->interval.upper;
  return ClockObserver{"time-bounded safety",
                       {"idle", "guarding"},
                       {{0, conjunction({trigger, breach}), {}, false, violation, true},
                        {0, trigger, {}, false, 1, true},
                        {1, breach, bound, false, violation, false},
                        {1, conjunction({trigger, breach}), {}, false, violation, true},
                        {1, trigger, {}, false, 1, true},
                        {1, constant(true), bound, true, 0, true}},
                       {},
                       demand};
}

/// The clock runs from the first state of a gap between two stretches.
std::optional<ClockObserver> separation(const Formula& formula, const Body& body) {
  if (body.demands.front()->modality != Modality::Release) return std::nullopt;
  const Formula& gap = body.demands.front()->operands[0];
  if (!isAlways(gap) || !isDeadline(gap->interval) || !isStateFormula(gap->operands[1])) return std::nullopt;
  const Formula& outside = gap->operands[1];
  const Formula inside = negation(outside);
  if (!equal(formula, always(implication(inside, weakUntil(inside, gap))))) return std::nullopt;
  const Bound& bound = gap->interval.upper;
  return ClockObserver{"minimum separation",
                       {"idle", "inside", "gap"},
                       {{0, inside, {}, false, 1, true},
                        {1, outside, {}, false, 2, true},
                        {1, inside, {}, false, 1, true},
                        {2, inside, bound, false, violation, false},
                        {2, inside, {}, false, 1, true},
                        {2, constant(true), bound, true, 0, true}},
                       {},
                       gap};
}

std::optional<ClockObserver> oneClock(const Formula& formula) {
  if (!isAlways(formula) || !formula->interval.isEverything()) return std::nullopt;
  const Body body = splitBody(formula->operands[1]);
  if (body.demands.empty()) return invariant(body);
  if (auto observer = response(body)) return observer;
  if (body.demands.size() > 1) return std::nullopt;
  if (auto observer = boundedSafety(body)) return observer;
  return separation(formula, body);
}

/// Notes, for each `?` in a formula, whether a larger value makes the formula weaker.
void collectDirections(const Formula& formula, std::vector<bool>& weakens) {
  const bool existential = formula->modality == Modality::Until || formula->modality == Modality::Once;
  if (formula->interval.upper.kind == BoundKind::Parameter) weakens.push_back(existential);
  if (formula->interval.lower.kind == BoundKind::Parameter) weakens.push_back(!existential);
  for (const Formula& operand : formula->operands) collectDirections(operand, weakens);
}

/// What a formula tends to as its `?` grows. It bounds every instance, from the weak side or from the strong one.
Formula limitOf(const Formula& formula, bool weakens) {
  if (isStateFormula(formula)) return formula;
  const Modality modality = formula->modality;
  if (modality == Modality::Release || modality == Modality::Historically)
    return negation(limitOf(negation(formula), weakens));
  std::vector<Formula> operands;
  for (const Formula& operand : formula->operands) operands.push_back(limitOf(operand, weakens));
  if (modality == Modality::And) return conjunction(operands);
  if (modality == Modality::Or) return disjunction(operands);
  Interval interval = formula->interval;
  if (interval.lower.kind == BoundKind::Parameter) {
    if (interval.upper.kind != BoundKind::Infinite || (modality == Modality::Once && weakens)) return constant(false);
    if (modality == Modality::Once) {
      interval.lower.kind = BoundKind::Infinite;  // The observer reads this as "any finite time".
      return temporal(modality, interval, std::move(operands));
    }
    Interval later;
    later.lower.open = true;
    return conjunction({always(operands[0]), always(eventually(operands[1], later))});
  }
  if (interval.upper.kind == BoundKind::Parameter) interval.upper = Interval{}.upper;
  return temporal(modality, interval, std::move(operands));
}

TableauObserver tableau(const Query& query) {
  TableauObserver observer{negation(query.formula), false, nullptr};
  if (query.kind != QueryKind::Tightest) return observer;
  std::vector<bool> weakens;
  collectDirections(query.formula, weakens);
  if (weakens.empty()) throw InputError(query.location, "the formula does not depend on its `?`");
  if (std::ranges::count(weakens, !weakens.front()) > 0) {
    throw InputError(query.location, "`?` under `<->` has no tightest value: it both weakens and strengthens");
  }
  observer.weakens = weakens.front();
  observer.negatedLimit = negation(limitOf(query.formula, observer.weakens));
  return observer;
}

}  // namespace

void addClocks(Unit& unit) {
  for (Query& query : unit.queries) {
    if (!query.formula) continue;
    if (auto observer = query.kind == QueryKind::Check ? oneClock(query.formula) : std::nullopt) {
      query.observer = std::move(*observer);
    } else {
      query.observer = tableau(query);
    }
  }
}

}  // namespace rtmcc::ir
