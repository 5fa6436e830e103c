#include "runtime/search/goal.h"

#include <algorithm>
#include <utility>

#include "runtime/search/trace.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {

void Hit::save(StateWriter& writer) const {
  writer.put(where.state);
  writer.sink.put(where.depth);
  writer.sink.put(returns ? 1 : 0);
  for (const Value term : {state, time, bindings}) writer.terms.put(term);
  savePath(writer, path);
}

Hit Hit::load(StateReader& reader) {
  return {{reader.get(), reader.source.get()},
          reader.source.get() != 0,
          reader.getTerm(),
          reader.getTerm(),
          reader.getTerm(),
          loadPath(reader)};
}

bool matchGoal(const QueryInfo& query, Explorer& explorer, BreadthFirst::Target where, std::vector<Hit>& hits) {
  Context& context = explorer.context;
  const Value time = explorer.time();
  if (query.reached != 0 && !context.test(context.algebra.function(query.reached), {time})) return false;
  context.call(context.algebra.function(query.goal), {explorer.term(), time});
  const std::size_t first = hits.size();
  for (const Emitted& match : std::exchange(context.emitted, {})) {
    const Value bindings = context.intern(match.term);
    if (std::ranges::count(std::span(hits).subspan(first), bindings, &Hit::bindings) == 0)
      hits.push_back({where, false, context.intern(explorer.term()), time, bindings});
  }
  return hits.size() > first;
}

bool precedes(Session& session, Value time, Value other) {
  return time != other &&
         session.contexts.front().test(session.algebra.function(session.query.precedes), {time, other});
}

Solution solutionOf(Session& session, Space& space, const Hit& hit) {
  Solution solution;
  solution.state = toText(session.algebra, hit.state);
  if (hit.time != nothing) solution.time = toText(session.algebra, hit.time);
  for (std::size_t index = 0; index < session.query.shown.size(); ++index) {
    solution.bindings.emplace_back(session.query.shown[index],
                                   toText(session.algebra, session.algebra.arguments(hit.bindings)[index]));
  }
  if (!hit.path.empty()) solution.trace = describe(session, stationsOf(session, space, hit.path));
  return solution;
}

}  // namespace rtmcc::rt
