#pragma once

#include <functional>

#include "frontend/maude/subject.h"

namespace rtmcc::frontend {

/// Whether a command asks a question, as opposed to setting or showing something.
bool isAnalysisCommand(const std::string& keyword);

/// Whether a command concerns only Maude's interpreter, and so means nothing here.
bool isInterpreterCommand(const StatementSyntax& command);

/// The module that `in NAME :` names, if the command has that.
std::optional<Token> namedModule(const StatementSyntax& command);

struct Command {
  ir::Query query;
  /// Whether the time sampling strategy applies to it.
  bool sampled = true;
};

Command readCommand(const StatementSyntax& command, Subject& subject);

}  // namespace rtmcc::frontend
