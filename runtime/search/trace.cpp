#include "runtime/search/trace.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/search/check.h"
#include "runtime/search/trace_details.h"
#include "runtime/terms/numbers.h"
#include "runtime/terms/rewriting.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

std::string describeLoop(const Session& session, std::span<const Station> cycle, const std::string& start) {
  const auto repeats = [](const Station& station) { return !station.arrival.isStep(); };
  if (std::ranges::all_of(cycle.subspan(1), repeats)) {
    return cycle.back().arrival.rule == Edge::deadlock
               ? fmt::format("Time stops at {}: no rule applies.", start)
               : fmt::format("The path ends at {}: the next tick would cross the time bound.", start);
  }
  if (cycle.front().time != cycle.back().time || session.query.zero == 0)
    return fmt::format("The steps after {} repeat for ever.", start);
  return fmt::format("Time stops at {}: the steps after it repeat for ever and take no time.", start);
}

}  // namespace

Value startTime(Session& session) {
  Context& context = session.contexts.front();
  return session.query.zero == 0 ? nothing
                                 : context.intern(evaluate(context, session.algebra.constant(session.query.zero)));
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
  Value time = startTime(session);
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

void report(Session& session, Observer& observer, const Check::Counterexample& counterexample, Result& result) {
  const std::vector<Station>& stations = counterexample.stations;
  Context& context = session.contexts.front();
  std::vector<Position> positions;
  std::vector<std::size_t> steps;
  for (std::size_t index = 0; index < stations.size(); ++index) {
    const Station& station = stations[index];
    steps.push_back(index == 0 ? 0 : steps.back() + (station.arrival.isStep() ? 1 : 0));
    if (index == counterexample.loop) result.loop = steps.back();
    const std::string when =
        station.time == nothing ? "" : fmt::format(" (time {})", toText(session.algebra, station.time));
    positions.push_back({station.observer, index + 1 < stations.size() ? stations[index + 1].observedBefore : nothing,
                         station.valuation, station.time == nothing ? fromInteger(0) : station.time,
                         fmt::format("step {}{}", steps.back(), when)});
  }
  if (counterexample.loop) positions.pop_back();
  result.trace = describe(session, stations);
  result.explanation.clear();
  result.breaches.clear();
  for (const Finding& finding : observer.explain(context, positions, counterexample.loop)) {
    const Value start = positions[finding.opened].time;
    const std::size_t failed = finding.kind == Breach::Kind::NeverMet ? steps.back() : steps[finding.failed];
    const bool closes = finding.bound != nothing && isNumber(start);
    result.explanation.push_back(finding.sentence);
    result.breaches.push_back({finding.kind, finding.demand, steps[finding.opened], failed,
                               result.trace[steps[finding.opened]].time, result.trace[failed].time,
                               closes ? toText(session.algebra, addNumbers(context, start, finding.bound)) : ""});
  }
  if (const auto loop = counterexample.loop)
    result.explanation.push_back(describeLoop(session, std::span(stations).subspan(*loop), positions[*loop].name));
}

void warnAboutSampling(const Session& session, const Space& space, Result& result) {
  Notices all;
  for (const Explorer& explorer : space.explorers) {
    all.changedByTicks |= explorer.notices.changedByTicks;
    all.ruleBesideTick = std::min(all.ruleBesideTick, explorer.notices.ruleBesideTick);
  }
  const std::string risk =
      fmt::format("so `{}` sampling may miss behaviour; `def T` visits more moments", session.algebra.unit.sampling);
  if (all.ruleBesideTick != Edge::deadlock) {
    result.warnings.push_back(fmt::format("the rule [{}] was enabled while time could still pass, {}",
                                          session.algebra.unit.rules[all.ruleBesideTick].label, risk));
  }
  std::vector<std::string> changed;
  for (std::size_t atom = 0; atom < session.query.atoms.size(); ++atom) {
    if ((all.changedByTicks >> atom & 1) != 0) changed.push_back(session.query.atoms[atom].text);
  }
  if (!changed.empty())
    result.warnings.push_back(fmt::format("a tick changed the proposition `{}`, {}", fmt::join(changed, "`, `"), risk));
}

}  // namespace rtmcc::rt
