#pragma once

#include <vector>

#include "common/automata.h"
#include "common/digest.h"
#include "common/mutant.h"
#include "runtime/interface/unit_info.h"

namespace rtmcc::rt {

/// The data that a checker has beside its generated functions.
struct Description {
  std::vector<UnitInfo> units;
  /// It has no processes unless the model is made of automata.
  automata::Network network;
  Mutation mutation;
  Origin origin;
  RTMCC_FIELDS(units, network, mutation, origin)
};

}  // namespace rtmcc::rt
