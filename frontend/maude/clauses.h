#pragma once

#include <string>
#include <vector>

#include "frontend/maude/grammar.h"
#include "ir/theory.h"

// Divides a statement into its terms. `=`, `=>`, `:`, `if` and `/\` may be tokens of the user's operators too, so every
// place at which they could divide it is tried.
namespace rtmcc::frontend {

/// Parses the two sides around a divider, and then the condition.
ir::Statement parseClauses(const Grammar& grammar, Tokens tokens, const std::string& divider, bool conditional);

/// Parses the conjuncts after `if` or `such that`.
std::vector<ir::Condition> parseConditions(const Grammar& grammar, Tokens tokens);

}  // namespace rtmcc::frontend
