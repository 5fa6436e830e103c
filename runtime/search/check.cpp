#include "runtime/search/check.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/observer/tableau.h"

namespace rtmcc::rt {
namespace {

/// Cycles are sought each time the space has grown by this factor, so all the attempts cost little more than the last.
constexpr std::uint64_t growthBetweenAttempts = 8;

}  // namespace

Check::Check(Session& session, Observer& observer)
    : session_(session), space_(session, &observer), search_(session, space_) {
  CycleFinder cycles(session, observer.requiredMarks());
  std::atomic<Key> violation = 0;
  const BreadthFirst::Visit visit = [&](unsigned member, Key state, std::vector<Edge>& edges) {
    Explorer& explorer = space_.explorers[member];
    const std::size_t first = edges.size();
    explorer.load(state);
    if (explorer.expand(edges).violated) {
      violation = state;
      return false;
    }
    cycles.record(member, state, std::span(edges).subspan(first));
    return true;
  };
  for (std::uint64_t nextAttempt = 1024; !witness_ && !search_.finished();) {
    if (!search_.advance(visit)) {
      witness_ = Lasso{{violation, search_.depth()}, {}};
    } else if (search_.finished() || search_.size() >= nextAttempt) {
      witness_ = cycles.find(search_);
      nextAttempt = search_.size() * growthBetweenAttempts;
    }
  }
}

Check::Counterexample Check::counterexample() {
  if (!witness_) return {};
  const std::vector<Key> prefix = search_.pathsTo(std::array{witness_->entry}).front();
  Counterexample found{stationsOf(session_, space_, prefix, witness_->cycle),
                       witness_->cycle.empty() ? std::nullopt : std::optional(prefix.size() - 1)};
  if (!session_.query.reductions.empty()) restoreRealStates(session_, space_.explorers.front(), found);
  return found;
}

void Check::warn(Result& result) const {
  std::uint64_t reached = 0;
  for (const Explorer& explorer : space_.explorers) reached |= explorer.notices.triggers;
  const std::vector<TriggerInfo>& triggers = session_.query.triggers;
  for (std::size_t index = 0; index < std::min<std::size_t>(triggers.size(), 64); ++index) {
    if ((reached >> index & 1) == 0) {
      result.warnings.push_back(
          fmt::format("the trigger `{}` was never reached, so the property holds vacuously", triggers[index].text));
    }
  }
  warnAboutSampling(session_, space_, result);
}

void answerCheck(Session& session, Result& result) {
  const QueryInfo& query = session.query;
  Threshold unused;
  const std::unique_ptr<Observer> observer = query.clockObserver.step != 0
                                                 ? makeClockObserver(query)
                                                 : std::make_unique<Tableau>(query.tableau, query.paths, unused);
  Check check(session, *observer);
  result.verdict = check.holds() ? Verdict::Holds : Verdict::Violated;
  if (check.holds()) return check.warn(result);
  session.watchdog.excuse();
  report(session, *observer, check.counterexample(), result);
}

}  // namespace rtmcc::rt
