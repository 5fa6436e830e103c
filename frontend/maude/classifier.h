#pragma once

#include <vector>

#include "frontend/grammar/antlr_input.h"
#include "frontend/grammar/words.h"

namespace rtmcc::frontend {

struct ClassifiedFile {
  std::vector<TypedToken> tokens;
  bool quits = false;
};

/// Types a file's words for MaudeParser: finds the periods that end statements and the words that are keywords.
/// Reading stops at `eof` or `quit`.
ClassifiedFile classifyMaude(const Words& words);

}  // namespace rtmcc::frontend
