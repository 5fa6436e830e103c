#pragma once

#include "frontend/grammar/antlr_input.h"

namespace rtmcc::frontend {

/// Names Maude's commonest slips in a declaration, a missing period and a missing space, and reads on after it.
Recovery maudeRecovery();

}  // namespace rtmcc::frontend
