#include <algorithm>
#include <map>
#include <utility>

#include "runtime/search/check.h"
#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {

// The real path is followed step by step, together with the renaming that maps its state to the stored one.
void restoreRealStates(Session& session, Explorer& explorer, Check::Counterexample& counterexample) {
  Context& context = explorer.context;
  std::vector<Station>& stations = counterexample.stations;
  const std::vector<Station> stored = stations;
  Renaming renaming;
  context.reset();
  stations.resize(1);
  stations[0].state = context.intern(initialTerm(context, session.query));
  explorer.representative(stations[0].state, &renaming);

  const auto follow = [&](Station next) {
    session.watchdog.check();
    context.reset();
    const Value wanted = std::exchange(next.state, stations.back().state);
    const Edge& edge = next.arrival;
    next.time = edge.duration == nothing ? stations.back().time
                                         : context.intern(context.call(session.algebra.function(session.query.advance),
                                                                       {stations.back().time, edge.duration}));
    if (!edge.isStep()) return stations.push_back(next);
    rewriteEverywhere(context, next.state);
    for (const Emitted& step : std::exchange(context.emitted, {})) {
      Renaming extended = renaming;
      if (step.rule != edge.rule || context.intern(step.duration) != edge.duration ||
          explorer.representative(step.term, &extended) != wanted)
        continue;
      renaming = extended;
      next.state = context.intern(step.term);
      return stations.push_back(next);
    }
    throw std::logic_error("a reduced counterexample has no real counterpart; try --no-reduce");
  };

  const std::size_t entry = counterexample.loop.value_or(stored.size() - 1);
  std::ranges::for_each(std::span(stored).subspan(1, entry), follow);
  if (!counterexample.loop) return;
  // One round of the stored cycle may swap the real objects' roles, so it is repeated until they are back.
  std::map<Value, std::size_t> rounds;
  while (true) {
    const auto [round, isNew] =
        rounds.emplace(explorer.representative(stations.back().state, nullptr), stations.size() - 1);
    counterexample.loop = round->second;
    if (!isNew) return;
    std::ranges::for_each(std::span(stored).subspan(entry + 1), follow);
  }
}

}  // namespace rtmcc::rt
