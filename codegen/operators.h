#pragma once

#include "codegen/matching.h"

namespace rtmcc::codegen {

/// From an operator's arguments to a normal form: its axioms, its primitive, its equations in order, else its own term.
llvm::Function* operatorFunction(Functions& functions, ir::SymbolId id);

/// From a literal to the number of its sort, memberships included.
llvm::Function* literalSortFunction(Functions& functions);

/// Gives the runtime the functions of an operator that a run can build.
void exportOperator(Functions& functions, ir::SymbolId id);

/// Gives the runtime the rules of a unit, and the functions of its queries.
void exportRules(Functions& functions);
void exportQueries(Functions& functions);

/// Writes one attempt at a statement. `body` matches, and ends its code with a jump or a return; a failure goes on
/// after.
void attempt(Emitter& out, const std::function<void(Matching&)>& body);

/// Matches a statement's left side against a whole term, or against a part if `collection` is given, tests its
/// conditions, and returns the term with the right side in place of what matched. `reduces` is for an equation.
Word rewriteWith(Emitter& out, Matching& matching, const ir::Statement& statement, Word subject,
                 std::optional<ir::SymbolId> collection, bool reduces);

/// For each pattern, a function that says whether a term matches it.
std::vector<rt::FunctionIndex> exportFilters(Functions& functions, const std::string& name,
                                             const std::vector<ir::Term>& patterns);

/// Matches one pattern against each parameter, and emits the result for each solution of the rule's conditions.
void writeTupleRule(Emitter& out, const std::vector<ir::Term>& patterns, const ir::Statement& rule,
                    const ir::Term& result, std::size_t index);

}  // namespace rtmcc::codegen
