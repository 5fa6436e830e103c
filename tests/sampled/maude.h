#pragma once

#include <optional>

#include "tests/support/harness.h"

namespace rtmcc::test {

/// What Maude printed for one command.
struct MaudeAnswer {
  /// The term after `result`, if there is one.
  std::string result;
  std::size_t solutions = 0;
  /// Known only for a search that was complete.
  std::optional<std::size_t> states;
};

/// Runs Debian's `maude` on a file. The test fails if Maude cannot read all of it.
std::vector<MaudeAnswer> askMaude(const Workspace& workspace, const std::string& file);

/// Holds a checker's results against Maude's answers for `--emit=maude`, wherever Maude has a command for them.
void confirmWithMaude(const Workspace& workspace, Arguments arguments, const Json& results);

/// A term's tokens in sorted order, without parentheses: Maude orders multisets and brackets terms in its own way.
std::string shapeOf(const std::string& term);

}  // namespace rtmcc::test
