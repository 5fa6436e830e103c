#include "runtime/zones/configuration.h"

#include <algorithm>

#include "common/failure.h"

namespace rtmcc::rt {

void rtmcc_machine_fail(MachineFrame* frame, std::int64_t message, std::int64_t value) {
  static_cast<zones::Configuration*>(frame)->fail(message, value);
}

void rtmcc_machine_reset(MachineFrame* frame, std::int64_t clock, std::int64_t value) {
  static_cast<zones::Configuration*>(frame)->reset(clock, value);
}

void rtmcc_machine_poll(MachineFrame* frame) { static_cast<zones::Configuration*>(frame)->poll(); }

namespace zones {

Configuration::Configuration(const Model& model, std::int64_t scale, std::uint32_t dimension)
    : model_(model),
      network_(model.network),
      scale_(scale),
      largest_(largestTime(dimension)),
      pack_(generated<PackFunction>(network_.pack)),
      unpack_(generated<UnpackFunction>(network_.unpack)),
      hasUrgentChannels_(std::ranges::any_of(network_.channels, &Channel::urgent)),
      fuel_(model.fuel) {
  loadInitial();
}

void Configuration::loadInitial() {
  memory_.clear();
  for (const Cell& cell : network_.cells) memory_.push_back(cell.initial);
}

void Configuration::forEachStart(const std::function<void()>& visit, std::size_t process) {
  if (process == network_.processes.size()) return visit();
  for (const std::uint32_t place : network_.processes[process].initial) {
    moveTo(network_.processes[process], place);
    forEachStart(visit, process + 1);
  }
}

void failAtStart() { throw ModelFailure("error: the initial state violates an invariant"); }

std::int32_t Configuration::fitted(std::int64_t time) const {
  if (std::abs(time) > largest_) throw Stopped("a clock is compared with a number that is too large for a zone");
  return static_cast<std::int32_t>(time);
}

Constraint Configuration::constraint(const Comparison& comparison) {
  const std::int32_t time = fitted(std::max(value(comparison.bound), -1) * scale_);
  return comparison.upper ? atMost(comparison.clock, time, comparison.strict)
                          : atLeast(comparison.clock, time, comparison.strict);
}

bool Configuration::admits(const Condition& condition, Constraints& into) {
  if (value(condition.test) == 0) return false;
  for (const Comparison& comparison : condition.comparisons) {
    if (value(comparison.when) != 0) into.push_back(constraint(comparison));
  }
  return true;
}

bool Configuration::invariant(Constraints& into) {
  into.clear();
  return std::ranges::all_of(network_.processes,
                             [&](const Process& process) { return admits(placeOf(process).invariant, into); });
}

bool Configuration::allowsDelay() {
  for (const Process& process : network_.processes) {
    if (placeOf(process).urgent || placeOf(process).committed) return false;
  }
  return !hasUrgentChannels_ || !urgentStepIsEnabled();
}

bool Configuration::urgentStepIsEnabled() {
  urgent_.clear();
  for (const Process& process : network_.processes) {
    for (const Edge& edge : placeOf(process).edges) {
      if (edge.role == Role::Internal ||
          (edge.channel.function == 0 && !network_.channels[edge.channel.constant].urgent) ||
          value(edge.guard.test) == 0) {
        continue;
      }
      const std::int32_t channel = value(edge.channel);
      if (!network_.channels[channel].urgent) continue;
      if (edge.role == Role::Send && network_.channels[channel].broadcast) return true;
      for (const UrgentOffer& other : urgent_) {
        if (other.channel == channel && other.process != &process && other.role != edge.role) return true;
      }
      urgent_.push_back({channel, &process, edge.role});
    }
  }
  return false;
}

void Configuration::raiseLimits(Limits& limits, bool twoSided) const {
  for (const Process& process : network_.processes) {
    for (const ClockLimits& local : placeOf(process).limits) {
      const std::int32_t both = twoSided ? std::max(local.lower, local.upper) : -1;
      limits.raise(local.clock, scaledLimit(std::max(local.lower, both)), scaledLimit(std::max(local.upper, both)));
    }
  }
}

void Configuration::fail(std::int64_t message, std::int64_t offending) const {
  const Failure& failure = network_.failures[message];
  throw ModelFailure(failure.place + ": error: " + failure.about(offending));
}

void Configuration::poll() {
  model_.watchdog.check();
  if (fuel_-- == 0)
    throw ModelFailure("error: a loop of the model does not end; --max-rewrites sets how long it may run");
}

}  // namespace zones
}  // namespace rtmcc::rt
