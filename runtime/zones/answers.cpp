#include "runtime/zones/answers.h"

#include <gmpxx.h>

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

std::optional<Path> findSought(const Model& model, const Query& query, Team& team, Gauge* gauge) {
  const Problem problem{model, query};
  std::atomic<bool> persists = false;
  std::optional<Path> path = reach(problem, team, [&](Space& space, const State& state) {
    bool found = false;
    space.goals(state, [&](const Constraints&, Ending) { found = true; });
    if (!persists.load(std::memory_order_relaxed) && space.persists(state)) persists = true;
    const ZoneBound bound = gauge != nullptr ? space.zones.at(state.zone, gauge->clock, 0) : unbounded;
    if (bound != unbounded && valueOf(bound) > gauge->largest) gauge->largest = valueOf(bound);
    return found;
  });
  // Under a time bound no run diverges, so what is still open at the bound is no violation.
  if (path || !persists || (query.horizonClock != 0 && query.paths == Paths::Divergent)) return path;
  return findCycle(problem);
}

void answer(const Model& model, const Query& query, Team& team, Result& result) {
  const auto time = [&](std::int64_t units) { return mpq_class(mpq_class(units) / query.scale).get_str(); };
  result.kind = query.aim >= Aim::Tightest ? QueryKind::Tightest : QueryKind::Check;
  result.sampling = query.tick == 0 ? "dense" : "def " + time(query.tick);
  result.paths = query.paths == Paths::All ? "all" : "divergent";
  if (query.horizonClock != 0) result.timeBound = (query.horizon.open ? "< " : "<= ") + time(query.horizon.value);
  if (std::ranges::any_of(query.unread, [](std::uint64_t bits) { return bits != 0; }))
    result.reductions.emplace_back("variables that nothing reads are left out of the states");
  if (query.aim == Aim::Tightest) return answerTightest(model, query, team, result);
  if (query.aim > Aim::Tightest) return answerExtremum(model, query, team, result);
  const std::optional<Path> path = findSought(model, query, team);
  result.verdict = path.has_value() == (query.aim == Aim::Witness) ? Verdict::Holds : Verdict::Violated;
  if (!path) return;
  model.watchdog.excuse();
  reportRun(*path, result);
}

}  // namespace rtmcc::rt::zones
