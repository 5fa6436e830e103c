#pragma once

#include <optional>

#include "runtime/zones/zone.h"

namespace rtmcc::rt::zones {

/// What one move of a path demands of the clocks. The first leg starts the run, at time 0.
struct Leg {
  std::int64_t tick = 0;
  Constraints guard;
  Resets resets;
  /// Of the state after the move.
  Constraints invariant;
  bool delays = false;
};

/// The time of each leg, in units of `1 / denominator`.
struct Schedule {
  std::vector<std::int64_t> times;
  std::int64_t denominator = 1;
};

/// The earliest times at which the legs can be taken, checked by replaying them; nothing if there are none.
std::optional<Schedule> schedule(const std::vector<Leg>& legs, std::uint32_t dimension);

/// The times at which a leg can be taken.
struct Slack {
  std::int64_t earliest = 0;
  std::optional<std::int64_t> latest;
  bool earliestOpen = false;
  bool latestOpen = false;
};

/// The slack of each leg once some have the times that a schedule gave them, in that schedule's units.
std::vector<Slack> slacksOf(const std::vector<Leg>& legs, std::uint32_t dimension,
                            const std::vector<std::optional<std::int64_t>>& fixed, std::int64_t denominator);

}  // namespace rtmcc::rt::zones
