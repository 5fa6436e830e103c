#pragma once

#include <vector>

#include "frontend/grammar/antlr_input.h"
#include "frontend/grammar/words.h"

namespace rtmcc::frontend {

struct ClassifiedFile {
  std::vector<TypedToken> tokens;
  bool quits = false;
  /// A faulty declaration is left out, which what follows may need.
  bool incomplete = false;
};

/// Types a file's words for MaudeParser: finds the periods that end statements and the words that are keywords.
/// Reading stops at `eof` or `quit`. Faulty declarations and statements are left out, and added to `errors`.
ClassifiedFile classifyMaude(const Words& words, ir::ErrorList& errors);

}  // namespace rtmcc::frontend
