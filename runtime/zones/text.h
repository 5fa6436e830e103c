#pragma once

#include <gmpxx.h>

#include <string>
#include <vector>

#include "runtime/zones/stepper.h"

// States, steps and times of automata, as the user reads them.
namespace rtmcc::rt::zones {

/// `name = value` for each location and variable that can change.
std::vector<std::string> describe(const Network& network, const Configuration& configuration);
std::string describe(const Network& network, std::span<const Offer> step);
/// The constraints of a zone over the model's own clocks.
std::string describe(const Network& network, const Zones& zones, const Zone& zone);

/// A time that is given in a query's units.
inline std::string timeText(const Query& query, const mpq_class& units) {
  return mpq_class(units / query.scale).get_str();
}

}  // namespace rtmcc::rt::zones
