#pragma once

#include <llvm/IR/Module.h>

#include "ir/program.h"

namespace rtmcc::codegen {

/// Adds a program's functions to a module, and the image through which the runtime finds them.
void fillModule(llvm::Module& module, const ir::Program& program);

}  // namespace rtmcc::codegen
