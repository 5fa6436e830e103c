#pragma once

#include "frontend/grammar/antlr_input.h"
#include "frontend/grammar/words.h"

namespace rtmcc::frontend {

/// Types words for PropertyParser: finds the operators, the periods that end entries, and the fixed words of patterns.
/// `hasEntries` says that they are a file rather than one formula. A missing period is added to `errors`, and supplied.
TypedTokens classifyProperties(const Words& words, bool hasEntries, ir::ErrorList& errors);

}  // namespace rtmcc::frontend
