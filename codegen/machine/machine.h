#pragma once

#include <llvm/IR/Module.h>

#include <vector>

#include "ir/machine/machine.h"

namespace rtmcc::codegen {

/// Appends a machine's functions to a table that holds only its null entry. Returns the network that refers to them.
automata::Network exportMachine(llvm::Module& module, const ir::machine::Machine& machine,
                                std::vector<llvm::Constant*>& table);

/// Appends the zone kernels for one dimension.
void exportKernels(llvm::Module& module, std::uint32_t dimension, std::vector<llvm::Constant*>& table);

}  // namespace rtmcc::codegen
