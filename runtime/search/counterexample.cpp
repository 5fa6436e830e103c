// Puts a counterexample into words.
#include <fmt/core.h>

#include <algorithm>

#include "runtime/search/check.h"
#include "runtime/terms/numbers.h"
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

void reportCounterexample(Session& session, Observer& observer, const Check::Counterexample& counterexample,
                          Result& result) {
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

}  // namespace rtmcc::rt
