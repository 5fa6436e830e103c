#pragma once

#include "frontend/maude/grammar.h"
#include "frontend/maude/part.h"

namespace rtmcc::frontend {

struct ParsedStatement {
  NamedStatement::Kind kind = NamedStatement::Kind::Equation;
  ir::Statement statement;
};

/// Parses an equation, a membership or a rule, with its label and attributes.
ParsedStatement parseStatement(const Grammar& grammar, const StatementSyntax& syntax);

}  // namespace rtmcc::frontend
