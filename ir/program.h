#pragma once

#include <memory>
#include <vector>

#include "common/digest.h"
#include "common/mutant.h"
#include "ir/unit.h"

namespace rtmcc::ir {

namespace machine {
struct Machine;
}

/// Everything that one checker answers.
struct Program {
  std::vector<Unit> units;
  /// Timed automata enter at the machine level. There are then no units.
  std::shared_ptr<machine::Machine> machine;
  Mutation mutation;
  Origin origin{};
};

}  // namespace rtmcc::ir
