#include <fmt/format.h>

#include <map>

#include "runtime/explore/explore.h"
#include "runtime/explore/walk.h"
#include "runtime/report/escapes.h"
#include "runtime/terms/text.h"
#include "runtime/zones/narrator.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt {
namespace {

/// Numbers states as they are met, and writes them and the steps between them.
template <class Identity, class State>
class Drawing {
 public:
  static constexpr std::size_t mostStates = 2000;

  /// Without a source, the state is an initial one.
  void add(std::optional<std::size_t> source, const std::string& step, bool isDelay, const Identity& identity,
           const State& state) {
    const auto [entry, isNew] = numbers_.try_emplace(identity, states_.size());
    if (isNew && states_.size() == mostStates)
      throw Stopped(fmt::format("the model has more than {} states; try a smaller instance", mostStates));
    if (isNew) states_.push_back(state);
    steps_ += source ? fmt::format("  n{} -> n{} [label={}{}];\n", *source, entry->second, dotLabel(step),
                                   isDelay ? ", style=dashed" : "")
                     : fmt::format("  n{} [peripheries=2];\n", entry->second);
  }

  /// `expand` adds the steps from a state, and returns its label.
  std::string finish(const std::function<std::string(std::size_t, const State&)>& expand) {
    std::string text = "digraph states {\n  node [shape=box];\n";
    for (std::size_t index = 0; index < states_.size(); ++index)
      text += fmt::format("  n{} [label={}];\n", index, dotLabel(expand(index, states_[index])));
    return text + steps_ + "}\n";
  }

 private:
  std::map<Identity, std::size_t> numbers_;
  std::deque<State> states_;
  std::string steps_;
};

/// Breaks a long line at spaces, so that a box is not a strip.
std::string wrapped(std::string text) {
  constexpr std::size_t width = 48;
  for (std::size_t at = text.find(' ', width); at != std::string::npos; at = text.find(' ', at + width))
    text[at] = '\n';
  return text;
}

std::string termGraph(Session& session) {
  const Algebra& algebra = session.algebra;
  const bool timed = session.query.timed;
  Drawing<std::pair<Value, Value>, Station> drawing;
  const Station first = firstStation(session);
  drawing.add(std::nullopt, "", false, {first.state, timed ? first.time : nothing}, first);
  return drawing.finish([&](std::size_t index, const Station& station) {
    session.watchdog.check();
    for (const Station& next : stationsAfter(session, station)) {
      const bool isTick = next.arrival.duration != nothing;
      const std::string& rule = algebra.unit.rules[next.arrival.rule].label;
      drawing.add(index, isTick ? rule + " " + toText(algebra, next.arrival.duration) : rule, isTick,
                  {next.state, timed ? next.time : nothing}, next);
    }
    return wrapped(toText(algebra, station.state)) + (timed ? "\nin time " + toText(algebra, station.time) : "");
  });
}

/// The model's own zones, extrapolated, and merged only when equal.
std::string zoneGraph(const zones::Model& model, const automata::Query& blank) {
  const zones::Problem problem{model, blank};
  zones::Space space(problem);
  Drawing<std::pair<std::vector<std::uint64_t>, zones::Zone>, zones::State> drawing;
  const auto adder = [&](std::optional<std::size_t> source) {
    return [&, source](const zones::Move& move) {
      drawing.add(source, describe(model.network, move.step), false, {move.target.key, move.target.zone}, move.target);
    };
  };
  space.start(adder(std::nullopt));
  return drawing.finish([&](std::size_t index, const zones::State& state) {
    model.watchdog.check();
    space.successors(state, adder(index));
    space.configuration.load(state.key.data());
    return wrapped(fmt::format("{}", fmt::join(describe(model.network, space.configuration), ", "))) + "\n" +
           wrapped(describe(model.network, space.zones, state.zone));
  });
}

}  // namespace

std::string stateGraph(const Options& options, const Description& description) {
  automata::Query blank;
  const Task task = walkableTasks(description, options, blank).front();
  Watchdog watchdog(options.memory, options.seconds);
  if (task.query == nullptr) return zoneGraph({description.network, watchdog, options.maxRewrites}, blank);
  Team team(1);
  Session session(*task.unit, *task.query, rtmcc_image.functions, options, team, watchdog);
  return termGraph(session);
}

}  // namespace rtmcc::rt
