#pragma once

#include <optional>

#include "frontend/token.h"

namespace rtmcc::frontend {

struct Recovery;

/// Names Maude's commonest slips in a declaration, a missing period and a missing space, and reads on after it.
Recovery maudeRecovery();

/// The error for a word such as `.op`; nothing for any other.
std::optional<ir::InputError> periodWithoutSpace(const Token& word);

/// Throws if a word begins the next declaration, where this one has not ended.
void requireNoKeyword(const Token& word);

}  // namespace rtmcc::frontend
