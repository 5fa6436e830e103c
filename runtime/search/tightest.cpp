
#include <algorithm>
#include <set>

#include "runtime/observer/tableau.h"
#include "runtime/report/wording.h"
#include "runtime/search/check.h"
#include "runtime/terms/numbers.h"

namespace rtmcc::rt {
namespace {

/// Finds where the verdict flips as `?` grows. A run depends on the threshold only through its comparisons with ages,
/// so each run settles the whole gap between the two ages that came closest. There are finitely many ages below any
/// number, which makes the bisection exact.
class BoundSearch {
 public:
  BoundSearch(Session& session, Journal& journal, Result& result)
      : session_(session),
        journal_(journal),
        query_(session.query),
        context_(session.contexts.front()),
        result_(result) {}

  void run() {
    result_.verdict = Verdict::Inconclusive;
    Threshold unused;
    // The limit is weaker than every instance of a formula that weakens, and stronger than every one of the others.
    if (check(query_.limit, unused, " limit") != query_.weakens) return unbounded();
    if (isHigh(0, true)) return flat();
    for (int doublings = 0; !high_; ++doublings) {
      if (!low_ || (query_.weakens && pumps_)) return unbounded();
      if (doublings == 200) throw Stopped("no bound up to 2^200 steps changes the verdict");
      isHigh(doublings == 0 ? *low_ : *low_ * 2, false);
    }
    // The largest age that a run admitted is often the answer, so every other run tries just below it.
    for (bool guess = true; low_ && *low_ < *high_; guess = !guess) {
      guess ? isHigh(*high_, true) : isHigh((*low_ + *high_) / 2, false);
    }
    answer(*high_);
  }

 private:
  [[nodiscard]] mpq_class exact(Value number) const { return std::get<mpq_class>(toLiteral(session_.algebra, number)); }

  /// Runs one check and keeps its counterexample: the latest is always the one nearest to the answer.
  bool check(const std::vector<FormulaInfo>& formulas, Threshold& threshold, const std::string& variant) {
    Tableau tableau(formulas, query_.paths, threshold);
    Check one(session_, journal_, tableau, threshold);
    if (one.holds(variant, [] {})) {
      result_.warnings.clear();
      one.warn(result_);
      return true;
    }
    const Check::Counterexample counterexample = one.counterexample();
    result_.loop.reset();
    reportCounterexample(session_, tableau, counterexample, result_);
    pumps_ = &formulas != &query_.limit && !high_ && canBeStretched(tableau, counterexample.stations, threshold);
    return false;
  }

  /// Whether every window of a counterexample that depends on `?` must contain a cycle that takes time. Repeating those
  /// cycles then gives a counterexample for any larger value.
  bool canBeStretched(const Tableau& tableau, const std::vector<Station>& stations, const Threshold& threshold) {
    if (threshold.largestAdmitted == nothing || query_.timed) return false;
    std::set<std::pair<Key, Value>> distinct;
    mpq_class longest = 0;
    for (const Station& station : stations) {
      distinct.emplace(station.modelKey, tableau.withoutParameter(context_, station.observer));
      if (isNumber(station.arrival.duration)) longest = std::max(longest, exact(station.arrival.duration));
    }
    return exact(threshold.largestAdmitted) > longest * (distinct.size() + 1);
  }

  /// Whether the verdict at a threshold is the one that large values have. Narrows the bracket around the answer.
  bool isHigh(const mpq_class& value, bool strict) {
    Threshold threshold(context_.intern(fromLiteral(context_, value)), strict);
    const bool high = check(query_.tableau, threshold, (strict ? " < " : " <= ") + value.get_str()) == query_.weakens;
    if (high) high_ = threshold.largestAdmitted == nothing ? 0 : exact(threshold.largestAdmitted);
    if (!high)
      low_ = threshold.smallestRefused == nothing ? std::nullopt : std::optional(exact(threshold.smallestRefused));
    return high;
  }

  void unbounded() {
    if (query_.weakens) result_.warnings.clear();
    conclusion_.unbounded();
  }

  /// Even a window that is empty, or that starts at once, has the verdict of large values.
  void flat() {
    if (!query_.weakens) return conclusion_.noValue();
    result_.trace.clear();
    result_.explanation.clear();
    conclusion_.everyValue();
  }

  void answer(const mpq_class& value) {
    // The verdict flips between `age < value` and `age <= value`; the user's bracket says which of the two is meant.
    bool inclusive = false;
    for (const FormulaInfo& formula : query_.tableau) {
      if (formula.upper.kind == BoundKind::Parameter) inclusive = !formula.upper.open;
      if (formula.lower.kind == BoundKind::Parameter) inclusive = formula.lower.open;
    }
    const bool attained = inclusive == query_.weakens;
    conclusion_.flipsAt(
        value.get_str(), attained,
        attained ? " The path shows it failing just beyond that." : " The path shows it failing at that value.");
  }

  Session& session_;
  Journal& journal_;
  const QueryInfo& query_;
  Context& context_;
  Result& result_;
  BoundAnswer conclusion_{result_, query_.weakens};
  /// Thresholds that refuse `low_` have the verdict of small values; those that admit `high_` have the other.
  std::optional<mpq_class> low_;
  std::optional<mpq_class> high_;
  bool pumps_ = false;
};

}  // namespace

void answerTightest(Session& session, Journal& journal, Result& result) { BoundSearch(session, journal, result).run(); }

}  // namespace rtmcc::rt
