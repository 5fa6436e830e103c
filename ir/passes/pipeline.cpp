#include <array>

#include "ir/passes/passes.h"
#include "ir/verifier.h"

namespace rtmcc::ir {

std::span<const Pass> passes() {
  static constexpr auto all = std::to_array<Pass>({
      {"sampling", sampleTime},
      {"time-bound", boundTime},
      {"atoms", defineAtoms},
      {"clocks", addClocks},
      {"objects", packObjects},
      {"frames", dropFrames},
      {"constants", foldConstants},
      {"prune", prune},
      {"folds", findFolds},
      {"layout", layOutStates},
      {"components", findComponents},
      {"reductions", findReductions},
  });
  return all;
}

void runPasses(Program& program, std::string_view last) {
  for (const Pass& pass : passes()) {
    for (Unit& unit : program.units) {
      pass.run(unit);
      verify(unit, pass.name);
    }
    if (pass.name == last) return;
  }
}

}  // namespace rtmcc::ir
