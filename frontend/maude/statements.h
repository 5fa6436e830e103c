#pragma once

#include <vector>

#include "frontend/maude/grammar.h"
#include "frontend/maude/part.h"

namespace rtmcc::frontend {

struct ParsedStatement {
  NamedStatement::Kind kind = NamedStatement::Kind::Equation;
  ir::Statement statement;
};

/// Parses an equation, a membership or a rule. `=`, `=>`, `:`, `if` and `/\` may be tokens of the user's operators
/// too, so every place at which they could divide the statement is tried.
ParsedStatement parseStatement(const Grammar& grammar, const StatementSyntax& syntax);

/// Parses the conjuncts after `if` or `such that`.
std::vector<ir::Condition> parseConditions(const Grammar& grammar, Tokens tokens);

}  // namespace rtmcc::frontend
