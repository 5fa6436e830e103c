#include "runtime/zones/space.h"

#include <algorithm>
#include <cstring>

#include "common/failure.h"

namespace rtmcc::rt::zones {

using Kind = Position::Kind;

std::unique_ptr<Observer> makeObserver(const Problem& problem, Configuration& configuration) {
  return problem.query.reading == Reading::Samples
             ? makeSampledObserver(problem.query, configuration, *problem.sampledStates)
             : makeDenseObserver(problem.query, configuration);
}

Space::Space(const Problem& problem)
    : zones(problem.query.dimension, problem.query.kernels),
      configuration(problem.model, problem.query.scale, problem.query.dimension),
      problem_(problem),
      query_(problem.query),
      modelWords_(problem.model.network.words),
      stepper_(problem.model.network, configuration, zones),
      observer_(makeObserver(problem, configuration)),
      idler_(makeDenseObserver(query_, configuration)),
      usesDeadlock_(std::ranges::count(query_.atoms, AtomKind::Deadlock, &Atom::kind) > 0),
      maximal_(query_.paths == Paths::All &&
               (query_.reading == Reading::Steps || query_.reading == Reading::Segments)) {
  move_.target.key.resize(modelWords_ + (query_.reading == Reading::States ? 0 : observer_->words()));
  for (const Node& node : query_.nodes)
    static_cast<void>(configuration.fitted(std::max(node.lower.value, node.upper.value)));
}

bool Space::persists(const State& state) const {
  return query_.reading == Reading::States ? problem_.period != 0 : observer_->persists(observed(state));
}

bool Space::idles(const std::uint64_t* observer) {
  return query_.reading == Reading::Segments && !maximal_ && idler_->canIdle(observer) && configuration.allowsDelay();
}

void Space::findLimits(const std::uint64_t* key) {
  zones.clear(limits_);
  // Extra+LU keeps what can happen, but not what cannot, so a search for dead ends needs both limits alike.
  configuration.raiseLimits(limits_, usesDeadlock_ || maximal_ || query_.reading == Reading::Samples);
  for (const ClockLimits& limit : query_.limits)
    limits_.raise(limit.clock, configuration.scaledLimit(limit.lower), configuration.scaledLimit(limit.upper));
  if (query_.horizonClock != 0) limits_.raise(query_.horizonClock, -1, configuration.fitted(query_.horizon.value));
  const bool observes = query_.reading != Reading::States;
  if (problem_.period != 0 && (!observes || observer_->persists(key + modelWords_)))
    limits_.raise(query_.progressClock, configuration.fitted(problem_.period), -1);
  if (!observes) return;
  observer_->raiseLimits(key + modelWords_, limits_);
  if (observer_->isInStretch(key + modelWords_) || idles(key + modelWords_)) limits_.raise(query_.delayClock, 0, -1);
}

void Space::unpack(const std::uint64_t* key, const std::uint8_t* zone, State& state) {
  state.key.assign(key, key + words());
  configuration.load(key);
  findLimits(key);
  zones.unpack(zone, limits_, state.zone);
}

void Space::save(const std::uint64_t* key, std::span<const std::uint8_t> zone, std::uint32_t width, Sink& sink) const {
  sink.putAll({key, modelWords_});
  if (words() > modelWords_) observer_->save(key + modelWords_, sink);
  sink.put(zone.size() + width);
  sink.putBytes(zone.data(), zone.size());
}

void Space::load(Source& source, Move& move) {
  move.target.key.resize(words());
  source.getBytes(move.target.key.data(), modelWords_ * sizeof(std::uint64_t));
  if (words() > modelWords_) observer_->load(source, move.target.key.data() + modelWords_);
  const std::uint64_t form = source.get();
  move.packed.width = form % PackedZone::chunk;
  move.packed.bytes.resize(form - move.packed.width);
  source.getBytes(move.packed.bytes.data(), move.packed.bytes.size());
}

void Space::arrive(const State& source) {
  Zone& zone = move_.target.zone;
  zone = source.zone;
  if (move_.tick != 0) zones.advance(zone, move_.tick);
  if (!zones.constrain(zone, move_.guard)) return;
  for (const Reset reset : move_.resets) zones.reset(zone, reset);
  for (const Constraint constraint : move_.invariant) {
    // A delay cannot repair an upper bound, so those may wait until after it.
    if (constraint.i == 0 && !zones.constrain(zone, constraint)) return;
  }
  if (move_.delays) zones.delay(zone);
  if (!zones.constrain(zone, move_.invariant)) return;
  findLimits(move_.target.key.data());
  zones.extrapolate(zone, limits_);
  zones.pack(zone, limits_, move_.packed);
  (*visit_)(move_);
}

void Space::observe(const State& source, Kind kind) {
  if (!configuration.invariant(move_.invariant)) return;
  if (query_.reading == Reading::Samples && !arrived_) {
    // Whether the model is stuck depends on neither the observer nor the time bound.
    Zone zone = source.zone;
    Constraints needed = move_.guard;
    zones.advance(zone, move_.tick);
    arrived_ = addPrecondition(needed, move_.invariant, move_.resets) && zones.meets(zone, needed);
  }
  if (query_.horizonClock != 0)
    move_.invariant.push_back(atMost(query_.horizonClock, query_.horizon.value, query_.horizon.open));
  configuration.save(move_.target.key.data());
  for (std::uint32_t word = 0; word < modelWords_; ++word) move_.target.key[word] &= ~query_.unread[word];
  move_.delays = query_.reading <= Reading::Steps ? configuration.allowsDelay() : kind == Kind::Stretch;
  if (query_.reading == Reading::States) return arrive(source);
  // The clock of progress was not kept so far.
  if (problem_.period != 0 && !persists(source)) move_.resets.push_back({query_.progressClock, 0});
  const std::array sizes{move_.guard.size(), move_.resets.size(), move_.invariant.size()};
  const std::uint64_t stalls = move_.pending & Move::stalls;
  observer_->read(observed(source), {kind, move_.step}, [&](const Outcome& outcome) {
    if (skipsIdling_ && outcome.resets.empty() && std::memcmp(outcome.state, observed(source), query_.slots) == 0)
      return;
    move_.guard.resize(sizes[0]);
    move_.resets.resize(sizes[1]);
    move_.invariant.resize(sizes[2]);
    if (!addPrecondition(move_.guard, outcome.guard, move_.resets)) return;
    move_.resets.insert(move_.resets.end(), outcome.resets.begin(), outcome.resets.end());
    std::copy_n(outcome.state, observer_->words(), &move_.target.key[modelWords_]);
    observer_->addInvariant(outcome.state, move_.invariant);
    move_.pending = stalls | outcome.promises;
    if (query_.reading == Reading::Segments && kind != Kind::Stretch) {
      move_.delays = idles(outcome.state);
      if (move_.delays) move_.resets.push_back({query_.delayClock, 0});
    }
    arrive(source);
  });
}

void Space::start(const Visitor& visit) {
  visit_ = &visit;
  configuration.loadInitial();
  arrived_ = false;
  const State origin{std::vector<std::uint64_t>(words()), zones.origin()};
  configuration.forEachStart([&] { startFrom(origin); });
  if (!arrived_) failAtStart();
}

void Space::startFrom(const State& origin) {
  if (!configuration.invariant(move_.invariant) || !zones.meets(origin.zone, move_.invariant)) return;
  arrived_ = true;
  move_.step = {};
  move_.tick = 0;
  move_.guard.clear();
  move_.resets.clear();
  observe(origin, Kind::Start);
}

void Space::stay(const State& state) {
  configuration.load(state.key.data());
  move_.step = {};
  move_.tick = 0;
  move_.guard.clear();
  move_.resets.clear();
  move_.pending = Move::stalls;
}

void Space::takeSteps(const State& state) {
  for (const Step& step : stepper_.steps(state.key.data(), state.zone)) {
    if (!stepper_.fire(step, state.key.data())) continue;
    move_.step = stepper_.offersOf(step);
    move_.tick = 0;
    move_.guard.assign(stepper_.guardOf(step).begin(), stepper_.guardOf(step).end());
    move_.stepConstraints = std::ssize(move_.guard);
    move_.resets = configuration.resets;
    move_.pending = query_.paths == Paths::All && query_.reading != Reading::States ? 0 : Move::stalls;
    observe(state, Kind::Instant);
  }
}

// Ends a stretch, or lets the observer read a state again. Without a period, any such move may be progress.
void Space::passTime(const State& state) {
  const bool inStretch = query_.reading == Reading::Segments;
  const bool measures = problem_.period != 0 && persists(state);
  for (const bool progresses : {false, true}) {
    if (progresses ? !measures : measures && !inStretch) continue;
    stay(state);
    if (inStretch) move_.guard.push_back(atLeast(query_.delayClock, 0, true));
    if (progresses) {
      move_.guard.push_back(atLeast(query_.progressClock, problem_.period));
      move_.resets.push_back({query_.progressClock, 0});
    }
    if (progresses || (problem_.period == 0 && !maximal_ && configuration.allowsDelay())) move_.pending = 0;
    observe(state, Kind::Instant);
  }
}

void Space::sample(const State& state) {
  stay(state);
  if (configuration.allowsDelay()) {
    move_.tick = query_.tick;
    move_.pending = 0;
    observe(state, Kind::Sample);
  }
  if (arrived_ || query_.paths != Paths::All) return;
  // A deadlocked state repeats in zero time.
  stay(state);
  move_.pending = 0;
  observe(state, Kind::Instant);
}

void Space::successors(const State& state, const Visitor& visit) {
  visit_ = &visit;
  arrived_ = false;
  if (query_.reading == Reading::Segments && observer_->isInStretch(observed(state))) return passTime(state);
  takeSteps(state);
  if (query_.reading == Reading::Samples) return sample(state);
  if (query_.reading != Reading::Segments) {
    if (!maximal_ && persists(state)) passTime(state);
    return;
  }
  stay(state);
  move_.resets.push_back({query_.delayClock, 0});
  const bool idle = idles(observed(state));
  skipsIdling_ = idle;
  if (configuration.allowsDelay()) observe(state, Kind::Stretch);
  // A cycle needs its moves of progress, even ones that change nothing.
  skipsIdling_ = idle && !persists(state);
  if (idle) passTime(state);
  skipsIdling_ = false;
}

}  // namespace rtmcc::rt::zones
