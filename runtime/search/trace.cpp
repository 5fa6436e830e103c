#include "runtime/search/trace.h"

#include <algorithm>

#include "runtime/search/trace_details.h"
#include "runtime/terms/changes.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {

Station firstStation(Session& session) {
  Context& context = session.contexts.front();
  Station station;
  station.state = context.intern(initialTerm(context, session.query));
  station.time = startTime(context, session.query);
  return station;
}

std::vector<Station> stationsOf(Session& session, Space& space, std::span<const Key> states,
                                std::span<const Hop> cycle) {
  std::vector<Hop> hops;
  for (const Key state : states) hops.push_back({state, 0});
  hops.insert(hops.end(), cycle.begin(), cycle.end());
  Explorer& explorer = space.explorers.front();
  Context& context = explorer.context;
  std::vector<Station> stations;
  std::vector<Edge> edges;
  Value time = startTime(context, session.query);
  for (const Hop& hop : hops) {
    Edge arrival;
    if (!stations.empty()) {
      edges.clear();
      explorer.expand(edges);
      const auto found = std::ranges::find_if(
          edges, [&](const Edge& edge) { return edge.target == hop.target && (hop.marks & ~edge.marks) == 0; });
      if (found == edges.end()) throw std::logic_error("a step of a path cannot be found again");
      arrival = *found;
    }
    if (arrival.duration != nothing)
      time = context.intern(context.call(session.algebra.function(session.query.advance), {time, arrival.duration}));
    explorer.load(hop.target);
    stations.push_back({context.intern(explorer.term()), arrival, time, explorer.observerState(),
                        explorer.observerState(arrival.observed), explorer.valuation(), explorer.modelKey()});
  }
  return stations;
}

std::vector<TraceStep> describe(const Session& session, std::span<const Station> stations) {
  const Algebra& algebra = session.algebra;
  const bool draws = session.options.drawsTraces();
  std::vector<Station> shown;
  std::vector<TraceStep> steps;
  for (const Station& station : stations) {
    // A single run that was interrupted still shows its way.
    if (!session.options.simulate && !session.options.step) session.watchdog.check();
    if (!station.arrival.isStep()) continue;
    TraceStep& step = steps.emplace_back();
    step.time = station.time == nothing ? "0" : toText(algebra, station.time);
    if (shown.empty() || session.options.json || draws) step.state = toText(algebra, station.state);
    if (!shown.empty()) {
      const RuleInfo& rule = algebra.unit.rules[station.arrival.rule];
      step.rule = rule.label;
      step.changes = describeChanges(algebra, shown.back().state, station.state);
      if (draws) step.sources = {rule.source};
    }
    shown.push_back(station);
  }
  if (draws) {
    addSamples(session, shown, steps);
    addMessages(algebra, shown, steps);
  }
  return steps;
}

}  // namespace rtmcc::rt
