#pragma once

#include <span>
#include <vector>

#include "runtime/search/cycles.h"

namespace rtmcc::rt {

/// A state of a path, with the step that reached it. Its terms are interned.
struct Station {
  Value state = nothing;
  /// The first station has no step.
  Edge arrival;
  /// The sum of the durations so far; `nothing` in a model without time.
  Value time = nothing;
  Value observer = nothing;
  /// The observer after it read the station before.
  Value observedBefore = nothing;
  Valuation valuation = 0;
  Key modelKey = 0;
};

/// A query's initial state. Only the model's side is set.
Station firstStation(Session& session);

/// The stations along some states, and then along a cycle from the last of them.
std::vector<Station> stationsOf(Session& session, Space& space, std::span<const Key> states,
                                std::span<const Hop> cycle = {});

/// The steps of a path as the user sees them, without those that only repeat a state.
std::vector<TraceStep> describe(const Session& session, std::span<const Station> stations);

}  // namespace rtmcc::rt
