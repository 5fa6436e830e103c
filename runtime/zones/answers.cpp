#include "runtime/zones/answers.h"

#include <algorithm>

namespace rtmcc::rt::zones {

std::int64_t largestConstant(const Network& network) {
  std::int32_t largest = 1;
  for (const Process& process : network.processes) {
    for (const Place& place : process.places) {
      for (const ClockLimits& limits : place.limits) largest = std::max({largest, limits.lower, limits.upper});
    }
  }
  return largest;
}

std::optional<Path> findSought(const Model& model, const Query& query, const Means& means, Gauge* gauge) {
  const Problem problem{model, query};
  enum : std::uint8_t { Persists, Largest };
  Peaks peaks;
  std::optional<Path> path = reach(problem, means, "reach", peaks, [&](Space& space, const State& state) {
    bool found = false;
    space.goals(state, [&](const Constraints&, Ending) { found = true; });
    if (peaks.values[Persists] == Peaks::none && space.persists(state)) peaks.raise(Persists, 1);
    const ZoneBound bound = gauge != nullptr ? space.zones.at(state.zone, gauge->clock, 0) : unbounded;
    if (bound != unbounded) peaks.raise(Largest, valueOf(bound));
    return found;
  });
  const bool persists = peaks.values[Persists] != Peaks::none;
  if (gauge != nullptr) gauge->largest = std::max(gauge->largest, peaks.values[Largest].load());
  // Under a time bound no run diverges, so what is still open at the bound is no violation.
  if (path || !persists || (query.horizonClock != 0 && query.paths == Paths::Divergent)) return path;
  return findCycle(problem, means);
}

void answer(const Model& model, const Query& query, const Means& means, Result& result) {
  result.kind = query.aim >= Aim::Tightest ? QueryKind::Tightest : QueryKind::Check;
  result.paths = nameOf(query.paths);
  if (std::ranges::any_of(query.unread, [](std::uint64_t bits) { return bits != 0; }))
    result.reductions.emplace_back("variables that nothing reads are left out of the states");
  if (query.aim == Aim::Tightest) return answerTightest(model, query, means, result);
  if (query.aim > Aim::Tightest) return answerExtremum(model, query, means, result);
  const std::optional<Path> path = findSought(model, query, means);
  result.verdict = path.has_value() == (query.aim == Aim::Witness) ? Verdict::Holds : Verdict::Violated;
  if (!path) return;
  model.watchdog.excuse();
  reportRun(*path, result);
}

}  // namespace rtmcc::rt::zones
