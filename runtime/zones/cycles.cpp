// Searches for infinite runs. Subsumption can invent a cycle but never hides one, so it is used only to show that
// there is none. Cycles themselves come from the exact graph, where a clock of progress rules out Zeno runs, as in
// Tripakis, Yovine and Bouajjani, "Checking timed Büchi automata emptiness efficiently".
#include <algorithm>

#include "runtime/zones/graph.h"
#include "runtime/zones/reach.h"

namespace rtmcc::rt::zones {
namespace {

/// Any period is right. A short one cuts long waits into many zones, and a long one unrolls short loops.
Problem withProgress(Problem problem) {
  std::vector<std::int64_t> constants;
  for (const Process& process : problem.model.network.processes) {
    for (const Place& place : process.places) {
      for (const ClockLimits& limits : place.limits) constants.push_back(std::max({limits.lower, limits.upper, 1}));
    }
  }
  std::ranges::sort(constants);
  constexpr std::int64_t longest = 10'000;
  problem.period = std::min(constants.empty() ? 1 : constants[constants.size() / 2], longest) * problem.query.scale;
  return problem;
}

}  // namespace

std::optional<Path> findCycle(const Problem& problem, const Means& means) {
  const bool dense = problem.query.reading != Reading::Samples;
  const bool divergent = dense && problem.query.paths == Paths::Divergent;
  const Problem exact = divergent ? withProgress(problem) : problem;
  if (cluster().distributed()) return findCycleAcrossRanks(exact, means);
  if (dense && !Graph(problem, means, {Store::Subsumption::Forward, divergent}).conduct("coarse cycle"))
    return std::nullopt;
  return Graph(exact, means, {}).conduct("cycle");
}

bool growsWithoutBound(const Problem& problem, const Means& means, std::uint32_t clock) {
  stopUnlessOneRank("the test whether a clock grows without bound");
  return Graph(withProgress(problem), means, {Store::Subsumption::None, false, clock})
      .conduct("growth of " + std::to_string(clock))
      .has_value();
}

}  // namespace rtmcc::rt::zones
