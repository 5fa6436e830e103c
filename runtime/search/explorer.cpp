#include "runtime/search/explorer.h"

#include <algorithm>
#include <bit>

#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {

Value initialTerm(Context& context, const QueryInfo& query) {
  const Value written = context.algebra.constant(query.initial);
  return query.initialIsNormal ? written : evaluate(context, written);
}

Value timeAfter(Context& context, const QueryInfo& query, Value time, Value duration) {
  const Value later = context.call(context.algebra.function(query.advance), {time, duration});
  return query.within == 0 || context.test(context.algebra.function(query.within), {later}) ? context.intern(later)
                                                                                            : nothing;
}

Explorer::Explorer(Context& threadContext, StateKeys& keys, const QueryInfo& query, Observer* observer)
    : context(threadContext),
      keys_(keys),
      query_(query),
      observer_(observer),
      stepper_(makeStepper(context, keys, query)),
      cursor_(keys) {}

Key Explorer::start() {
  context.reset();
  keys_.code(ObserverSlot, observer_ != nullptr ? observer_->initial(context) : nothing);
  keys_.code(TimeSlot,
             query_.timed ? context.intern(evaluate(context, context.algebra.constant(query_.zero))) : nothing);
  for (std::size_t slot = WholeSlot; slot < keys_.slots(); ++slot) keys_.code(slot, nothing);
  load(0);
  Change* const changes = steps_.reserve(keys_.slots());
  Renaming renaming;
  return cursor_.with({changes, stepper_->encode(representative(initialTerm(context, query_), &renaming), changes)});
}

const Explorer::Reaction& Explorer::react(Valuation valuation) {
  const Code state = cursor_.codes()[ObserverSlot];
  Reaction& reaction = reactions_[mix(valuation ^ (Valuation{state} << 24)) >> (64 - cacheBits)];
  if (reaction.state == state && reaction.valuation == valuation) return reaction;
  std::vector<Observer::Move> moves;
  const bool violated = observer_ != nullptr && observer_->read(context, observerState(state), valuation, moves);
  if (observer_ == nullptr) moves.emplace_back();
  reaction = {valuation, state, violated, {}};
  for (const Observer::Move& move : moves) reaction.moves.push_back({keys_.code(ObserverSlot, move.state), move.marks});
  for (std::size_t index = 0; index < std::min<std::size_t>(query_.triggers.size(), 64); ++index) {
    notices.triggers |= context.call(context.algebra.function(query_.triggers[index].test), {valuation}) << index;
  }
  return reaction;
}

Code Explorer::delay(FixedSlot slot, Code from, Value duration) {
  Delay& known = delays_[slot][mix(duration + (Value{from} << 32)) >> (64 - cacheBits)];
  if (known.from == from && known.duration == duration) return known.to;
  const Value before = keys_.value(slot, from);
  const Value after =
      slot == TimeSlot ? timeAfter(context, query_, before, duration) : observer_->wait(context, before, duration);
  known = {duration, from, after == nothing ? none : keys_.code(slot, after)};
  return known.to;
}

inline void Explorer::addEdges(const Reaction& reaction, const Steps::Step& step, std::span<const Change> changes,
                               Code time, std::vector<Edge>& edges) {
  const bool ticks = step.duration != nothing && observer_ != nullptr;
  const std::span<const Code> codes = cursor_.codes();
  for (const Move& move : reaction.moves) {
    const Code observed = ticks ? delay(ObserverSlot, move.observed, step.duration) : move.observed;
    if (observed == none) continue;
    const bool same = observed == codes[ObserverSlot] && time == codes[TimeSlot];
    const Key target = same ? cursor_.with(changes)
                            : cursor_.with(changes, std::array{Change{ObserverSlot, observed}, Change{TimeSlot, time}});
    edges.push_back(
        {target, step.duration, ticks ? observer_->marksOfTick(move.marks) : move.marks, step.rule, move.observed});
  }
}

void Explorer::noticeSampling(Valuation valuation, std::span<const Change> tick, Code time) {
  for (const Steps::Step& step : steps_.steps()) {
    if (step.duration == nothing) notices.ruleBesideTick = std::min(notices.ruleBesideTick, step.rule);
  }
  if (static_cast<std::size_t>(std::popcount(notices.changedByTicks)) == query_.atoms.size()) return;
  codes_.assign(cursor_.codes().begin(), cursor_.codes().end());
  for (const Change& change : tick) codes_[change.slot] = change.code;
  codes_[TimeSlot] = time;
  stepper_->load(codes_);
  notices.changedByTicks |= valuation ^ stepper_->valuation();
  stepper_->load(cursor_.codes());
}

Explorer::Expansion Explorer::expand(std::vector<Edge>& edges) {
  const Valuation truth = valuation();
  const Reaction& reaction = react(truth);
  Expansion expansion;
  expansion.violated = reaction.violated;
  if (reaction.violated || reaction.moves.empty()) return expansion;
  steps_.rewind(0);
  stepper_->addSteps(steps_);
  const Code now = cursor_.codes()[TimeSlot];
  for (const Steps::Step& step : steps_.steps()) {
    const std::span<const Change> changes = steps_.changes(step);
    const Code time = step.duration != nothing && query_.timed ? delay(TimeSlot, now, step.duration) : now;
    expansion.cut = expansion.cut || time == none;
    if (time == none) continue;
    addEdges(reaction, step, changes, time, edges);
    if (step.duration != nothing && context.algebra.unit.maximalSampling &&
        context.algebra.unit.rules[step.rule].sampled)
      noticeSampling(truth, changes, time);
  }
  expansion.deadlocked = steps_.steps().empty();
  if (observer_ != nullptr && expansion.deadlocked && query_.paths == Paths::All)
    addEdges(reaction, {Edge::deadlock}, {}, now, edges);
  if (expansion.cut && query_.crossing == Crossing::SelfLoop) addEdges(reaction, {Edge::atBound}, {}, now, edges);
  return expansion;
}

}  // namespace rtmcc::rt
