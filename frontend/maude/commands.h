#pragma once

#include <functional>

#include "frontend/maude/subject.h"

namespace rtmcc::frontend {

/// The module that `in NAME :` names, if the command has that.
std::optional<Token> namedModule(const StatementSyntax& command);

struct Command {
  ir::Query query;
  /// Whether the time sampling strategy applies to it.
  bool sampled = true;
};

Command readCommand(const StatementSyntax& command, Subject& subject);

}  // namespace rtmcc::frontend
