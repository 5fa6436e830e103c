// The parts of a state in which a search ends.
#include <algorithm>
#include <utility>

#include "runtime/zones/space.h"

namespace rtmcc::rt::zones {

void Space::findDeadlocks(const State& state, Position& position) {
  Constraints constraints;
  configuration.load(state.key.data());
  configuration.invariant(constraints);
  const bool delays = configuration.allowsDelay();
  Zone present = state.zone;
  if (!zones.constrain(present, constraints)) return;
  Zone future = present;
  if (delays) zones.delay(future);
  zones.constrain(future, constraints);
  std::vector<Zone> stuck{present};
  Zone enabled;
  for (const Step& step : stepper_.steps(state.key.data(), future)) {
    enabled = future;
    if (!stepper_.precondition(step, state.key.data(), constraints) || !zones.constrain(enabled, constraints)) continue;
    if (delays) zones.addPast(enabled);
    const Constraints& alive = position.deadlock[0].emplace_back(zones.constraintsOf(enabled));
    for (const Zone& piece : std::exchange(stuck, {})) zones.subtract(piece, alive, stuck);
    if (stuck.empty()) break;
  }
  if (stuck.empty()) position.deadlock[0] = {{}};
  for (const Zone& piece : stuck) position.deadlock[1].push_back(zones.constraintsOf(piece));
  configuration.load(state.key.data());
}

// A maximal run ends where it can wait for ever, or where it is stuck and has used up the time that is left.
void Space::maximalEnds(const State& state, const GoalVisitor& visit) {
  Constraints invariant;
  Constraints lasting;
  configuration.load(state.key.data());
  configuration.invariant(invariant);
  std::erase_if(invariant, [](Constraint constraint) { return constraint.i == 0; });
  observer_->addInvariant(observed(state), lasting);
  const bool delays = configuration.allowsDelay();
  const bool inStretch = observer_->isInStretch(observed(state));
  const bool wholeDelay = query_.reading == Reading::Steps;
  if (delays && invariant.empty()) {
    if (lasting.empty() && (wholeDelay || inStretch)) visit({}, Ending::WaitsForEver);
    return;
  }
  std::vector<Constraints> ends;
  if (wholeDelay || !delays) ends.emplace_back();
  for (const Constraint wall : wholeDelay || !delays ? Constraints{} : invariant) {
    // Time reaches a closed bound at an instant, and approaches an open one in a stretch.
    if (isStrict(wall.bound) != inStretch) continue;
    Constraints& end = ends.emplace_back();
    if (!inStretch) end.push_back(atLeast(wall.i, valueOf(wall.bound)));
    for (const Constraints& bounds : inStretch ? std::vector{lasting, invariant} : std::vector<Constraints>{}) {
      for (const Constraint other : bounds)
        end.push_back({other.i, wall.i, boundOf(valueOf(other.bound) - valueOf(wall.bound), false)});
    }
  }
  Position position;
  if (!ends.empty()) findDeadlocks(state, position);
  for (const Constraints& stuck : position.deadlock[1]) {
    for (Constraints end : ends) {
      end.insert(end.end(), stuck.begin(), stuck.end());
      if (zones.meets(state.zone, end)) visit(end, Ending::Deadlock);
    }
  }
}

void Space::goals(const State& state, const GoalVisitor& visit) {
  if (query_.reading != Reading::States) {
    if (observer_->isSatisfied(observed(state))) visit({}, Ending::Reached);
    if (maximal_ && !observer_->hasPromises(observed(state)) && persists(state)) maximalEnds(state, visit);
    return;
  }
  Position position{Position::Kind::Start};
  configuration.load(state.key.data());
  if (usesDeadlock_) findDeadlocks(state, position);
  const std::uint64_t blank = 0;
  observer_->read(&blank, position, [&](const Outcome& outcome) {
    if (zones.meets(state.zone, outcome.guard)) visit({outcome.guard.begin(), outcome.guard.end()}, Ending::Reached);
  });
}

}  // namespace rtmcc::rt::zones
