#pragma once

#include "codegen/functions.h"

namespace rtmcc::codegen {

/// From a term to the same term with the least sort that memberships give it.
llvm::Function* membershipFunction(Functions& functions, ir::SymbolId id);

/// From a literal to the number of its sort. Some membership must apply to literals.
llvm::Function* literalSortFunction(Functions& functions);

}  // namespace rtmcc::codegen
