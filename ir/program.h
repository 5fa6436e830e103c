#pragma once

#include <vector>

#include "ir/unit.h"

namespace rtmcc::ir {

/// Everything that one checker answers.
struct Program {
  std::vector<Unit> units;
};

}  // namespace rtmcc::ir
