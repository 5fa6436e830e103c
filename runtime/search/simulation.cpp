#include <algorithm>

#include "runtime/search/trace.h"
#include "runtime/terms/rewriting.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {

// Among the steps on offer, the rule that has waited longest goes first. `rew` looks only at the outermost place.
void answerRewrite(Session& session, Result& result) {
  const QueryInfo& query = session.query;
  Context& context = session.contexts.front();
  std::vector<Station> stations{firstStation(session)};
  std::vector<std::uint64_t> lastUsed(session.algebra.unit.rules.size());
  for (std::uint64_t step = 1; query.kind != QueryKind::Reduce && step <= query.depthLimit; ++step) {
    session.watchdog.check();
    context.reset();
    context.emitted.clear();
    Station next = stations.back();
    const auto timeOf = [&](const Emitted& one) {
      return one.duration == nothing ? next.time : timeAfter(context, query, next.time, one.duration);
    };
    rewriteEverywhere(context, next.state);
    std::vector<Emitted> offers = context.emitted;
    std::erase_if(offers, [&](const Emitted& one) { return one.duration != nothing && timeOf(one) == nothing; });
    if (offers.empty()) break;
    if (query.kind == QueryKind::Rewrite)
      std::erase_if(offers, [place = offers.front().place](const Emitted& one) { return one.place != place; });
    const Emitted chosen = std::ranges::min(offers, {}, [&](const Emitted& one) { return lastUsed[one.rule]; });
    lastUsed[chosen.rule] = step;
    next.time = timeOf(chosen);
    next.state = context.intern(chosen.term);
    next.arrival.rule = chosen.rule;
    next.arrival.duration = context.intern(chosen.duration);
    if (!session.options.showPaths) stations.clear();
    stations.push_back(next);
    session.watchdog.transitions = step;
  }
  session.watchdog.states = session.watchdog.transitions + 1;
  Solution& solution = result.solutions.emplace_back();
  solution.state = toText(session.algebra, stations.back().state);
  if (query.timed) solution.time = toText(session.algebra, stations.back().time);
  if (session.options.showPaths && query.kind != QueryKind::Reduce) solution.trace = describe(session, stations);
  result.verdict = Verdict::Answered;
}

}  // namespace rtmcc::rt
