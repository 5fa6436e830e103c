#pragma once

#include <vector>

#include "runtime/interface/unit_info.h"

namespace rtmcc::rt {

/// The data that a checker has beside its generated functions.
struct Description {
  std::vector<UnitInfo> units;
  RTMCC_FIELDS(units)
};

}  // namespace rtmcc::rt
