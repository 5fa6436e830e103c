#pragma once

#include <optional>
#include <vector>

#include "frontend/source.h"
#include "frontend/token.h"

namespace rtmcc::frontend {

/// A source as Maude's tokens, without its comments.
struct Words {
  std::vector<Token> tokens;
  /// Just past the last token.
  ir::Location end;
  /// A comment that is never closed. It is an error only if the reader gets that far.
  std::optional<ir::Location> openComment;

  void requireClosedComments() const {
    if (openComment) throw ir::InputError(*openComment, "this comment starts with `(`, and no `)` closes it");
  }
};

Words splitWords(const SourcePtr& source);

/// The error for a keyword that stands inside the statement before its own.
inline ir::InputError missingPeriod(const Token& keyword) {
  return {keyword.location, "a period is missing before `" + keyword.text + "`"};
}

}  // namespace rtmcc::frontend
