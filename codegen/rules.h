#pragma once

#include "codegen/emitter.h"

namespace rtmcc::codegen {

/// Gives the runtime the rules of a unit.
void exportRules(Functions& functions);

/// For each pattern, a function that says whether a term matches it.
std::vector<rt::FunctionIndex> exportFilters(Functions& functions, const std::string& name,
                                             const std::vector<ir::Term>& patterns);

/// Matches one pattern against each parameter, and emits the result for each solution of the rule's conditions.
void writeTupleRule(Emitter& out, const std::vector<ir::Term>& patterns, const ir::Statement& rule,
                    const ir::Term& result, std::size_t index);

}  // namespace rtmcc::codegen
