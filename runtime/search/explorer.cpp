#include "runtime/search/explorer.h"

#include <algorithm>

#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {

Value initialTerm(Context& context, const QueryInfo& query) {
  const Value written = context.algebra.constant(query.initial);
  return query.initialIsNormal ? written : evaluate(context, written);
}

Value startTime(Context& context, const QueryInfo& query) {
  return query.zero == 0 ? nothing : context.intern(evaluate(context, context.algebra.constant(query.zero)));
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
      cursor_(keys),
      shortcuts_(keys, *stepper_),
      allAtoms_(query.atoms.empty() ? 0 : ~Valuation{0} >> (64 - query.atoms.size())) {}

Key Explorer::start() {
  context.reset();
  keys_.code(ObserverSlot, observer_ != nullptr ? observer_->initial(context) : nothing);
  keys_.code(TimeSlot, query_.timed ? startTime(context, query_) : nothing);
  for (std::size_t slot = WholeSlot; slot < keys_.slots(); ++slot) keys_.code(slot, nothing);
  load(0);
  Change* const changes = steps_.reserve(keys_.slots());
  Renaming renaming;
  return cursor_.with({changes, stepper_->encode(representative(initialTerm(context, query_), &renaming), changes)});
}

void Explorer::learnReaction(Code state, Valuation valuation, Reaction& reaction) {
  std::vector<Observer::Move> moves;
  const bool violated = observer_ != nullptr && observer_->read(context, observerState(state), valuation, moves);
  if (observer_ == nullptr) moves.emplace_back();
  reaction = {valuation, state, violated, {}};
  for (const Observer::Move& move : moves)
    reaction.moves.push_back({keys_.code(ObserverSlot, move.state), move.marks,
                              observer_ != nullptr ? observer_->marksOfTick(move.marks) : 0});
  for (std::size_t index = 0; index < std::min<std::size_t>(query_.triggers.size(), 64); ++index) {
    notices.triggers |= context.call(context.algebra.function(query_.triggers[index].test), {valuation}) << index;
  }
}

void Explorer::learnDelay(FixedSlot slot, Code from, Value duration, Delay& known) {
  const Value before = keys_.value(slot, from);
  const Value after =
      slot == TimeSlot ? timeAfter(context, query_, before, duration) : observer_->wait(context, before, duration);
  known = {duration, from, after == nothing ? none : keys_.code(slot, after)};
}

[[gnu::flatten]] inline void Explorer::addEdges(const Reaction& reaction, const Steps::Step& step,
                                                std::span<const Change> changes, Code time, std::vector<Edge>& edges) {
  const bool ticks = step.duration != nothing && observer_ != nullptr;
  const std::span<const Code> codes = cursor_.codes();
  for (const Move& move : reaction.moves) {
    const Code observed = ticks ? delay(ObserverSlot, move.observed, step.duration) : move.observed;
    if (observed == none) continue;
    const bool same = observed == codes[ObserverSlot] && time == codes[TimeSlot];
    const Key target = same ? cursor_.with(changes)
                            : cursor_.with(changes, std::array{Change{ObserverSlot, observed}, Change{TimeSlot, time}});
    edges.push_back({target, step.duration, ticks ? move.marksOfTick : move.marks, step.rule, move.observed});
  }
}

void Explorer::noticeSampling(Valuation valuation, std::span<const Change> tick, Code time) {
  for (const Steps::Step& step : steps_.steps()) {
    if (step.duration == nothing) notices.ruleBesideTick = std::min(notices.ruleBesideTick, step.rule);
  }
  if (ticksChangedAll()) return;
  codes_.assign(cursor_.codes().begin(), cursor_.codes().end());
  for (const Change& change : tick) codes_[change.slot] = change.code;
  codes_[TimeSlot] = time;
  stepper_->load(codes_);
  notices.changedByTicks |= valuation ^ stepper_->valuation();
  stepper_->load(cursor_.codes());
}

Explorer::Expansion Explorer::expand(std::vector<Edge>& edges) {
  const Valuation truth = valuation();
  const Reaction& reaction = react(cursor_.codes()[ObserverSlot], truth);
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
    if (step.duration != nothing && samplesMaximally(step.rule)) noticeSampling(truth, changes, time);
  }
  expansion.deadlocked = steps_.steps().empty();
  if (observer_ != nullptr && expansion.deadlocked && query_.paths == Paths::All)
    addEdges(reaction, {Edge::deadlock}, {}, now, edges);
  if (expansion.cut && query_.crossing == Crossing::SelfLoop) addEdges(reaction, {Edge::atBound}, {}, now, edges);
  return expansion;
}

inline bool Explorer::addKnownTick(Key key, const Shortcuts::Step& step, const Move& move, std::vector<Edge>& edges) {
  Key target = key ^ step.flip;
  if (query_.timed) {
    const Code time = delay(TimeSlot, keys_.codeIn(key, TimeSlot), step.duration);
    if (time == none) return query_.crossing != Crossing::SelfLoop;
    if (!keys_.replace(target, {TimeSlot, time})) return false;
  }
  if (samplesMaximally(step.rule)) {
    for (const Shortcuts::Step& other : shortcuts_.steps()) {
      if (other.duration == nothing) notices.ruleBesideTick = std::min(notices.ruleBesideTick, other.rule);
    }
    const std::optional<Valuation> after = ticksChangedAll() ? 0 : shortcuts_.valuationOf(key ^ step.flip);
    if (!after) return false;
    notices.changedByTicks |= shortcuts_.valuation() ^ *after;
  }
  const Code observed = delay(ObserverSlot, move.observed, step.duration);
  if (observed == none) return true;
  if (!keys_.replace(target, {ObserverSlot, observed})) return false;
  edges.push_back({target, step.duration, move.marksOfTick, step.rule, move.observed});
  return true;
}

[[gnu::flatten]] inline bool Explorer::addKnownEdges(Key key, const Reaction& reaction, std::vector<Edge>& edges) {
  for (const Move& move : reaction.moves) {
    Key moved = key;
    if (shortcuts_.steps().empty() || !keys_.replace(moved, {ObserverSlot, move.observed})) return false;
    for (const Shortcuts::Step& step : shortcuts_.steps()) {
      if (step.duration == nothing) {
        edges.push_back({moved ^ step.flip, nothing, move.marks, step.rule, move.observed});
      } else if (!addKnownTick(key, step, move, edges)) {
        return false;
      }
    }
  }
  return true;
}

bool Explorer::expand(Key key, std::vector<Edge>& edges) {
  const bool tabulates = shortcuts_.inUse() && observer_ != nullptr;
  const bool known = tabulates && shortcuts_.lookUp(key);
  if (known) {
    context.reset();
    const std::size_t first = edges.size();
    const Reaction& reaction = react(keys_.codeIn(key, ObserverSlot), shortcuts_.valuation());
    if (reaction.violated || addKnownEdges(key, reaction, edges)) return reaction.violated;
    edges.resize(first);
  }
  load(key);
  steps_.wantsCauses = tabulates && !known;
  steps_.causes.clear();
  steps_.rewind(0);
  const Expansion expansion = expand(edges);
  // Without steps there is nothing to learn, or else the observer did not ask for them.
  if (std::exchange(steps_.wantsCauses, false) && !steps_.steps().empty()) shortcuts_.learn(key, valuation(), steps_);
  return expansion.violated;
}

}  // namespace rtmcc::rt
