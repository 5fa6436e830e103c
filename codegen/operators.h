#pragma once

#include "codegen/matching.h"

namespace rtmcc::codegen {

/// From an operator's arguments to a normal form: its axioms, its primitive, its equations in order, else its own term.
llvm::Function* operatorFunction(Functions& functions, ir::SymbolId id);

/// Gives the runtime the functions of an operator that a run can build.
void exportOperator(Functions& functions, ir::SymbolId id);

/// Matches a statement's left side against a whole term, or against a part if `collection` is given, tests its
/// conditions, and returns the term with the right side in place of what matched. `reduces` is for an equation.
Word rewriteWith(Emitter& out, Matching& matching, const ir::Statement& statement, Word subject,
                 std::optional<ir::SymbolId> collection, bool reduces);

}  // namespace rtmcc::codegen
