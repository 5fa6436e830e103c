// Searches for infinite runs. Subsumption can invent a cycle but never hides one, so it is used only to show that
// there is none. Cycles themselves come from the exact graph, where a clock of progress rules out Zeno runs, as in
// Tripakis, Yovine and Bouajjani, "Checking timed Büchi automata emptiness efficiently".
#include <algorithm>

#include "runtime/zones/graph.h"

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

/// Looks at the graph each time that it has doubled, so that a shallow cycle ends the search early.
std::vector<Graph::Arc> growUntilAccepting(Graph& graph, bool divergent) {
  for (std::size_t size = 64;; size *= 2) {
    const bool complete = graph.grow(size);
    std::vector<Graph::Arc> component = graph.acceptingComponent(divergent);
    if (complete || !component.empty()) return component;
  }
}

}  // namespace

std::optional<Path> findCycle(const Problem& problem) {
  const bool dense = problem.query.reading != Reading::Samples;
  const bool divergent = dense && problem.query.paths == Paths::Divergent;
  if (dense) {
    Graph coarse(problem, Store::Subsumption::Forward);
    if (growUntilAccepting(coarse, divergent).empty()) return std::nullopt;
  }
  const Problem exact = divergent ? withProgress(problem) : problem;
  Graph graph(exact, Store::Subsumption::None);
  const std::vector<Graph::Arc> component = growUntilAccepting(graph, false);
  return component.empty() ? std::nullopt : std::optional(graph.lassoThrough(component));
}

bool growsWithoutBound(const Problem& problem, std::uint32_t clock) {
  const Problem exact = withProgress(problem);
  for (std::size_t size = 1024;; size *= 4) {
    Graph graph(exact, Store::Subsumption::None, clock);
    const bool complete = graph.grow(size);
    graph.keepArcsBeforeGoals();
    if (!graph.acceptingComponent(false).empty()) return true;
    if (complete) return false;
  }
}

}  // namespace rtmcc::rt::zones
