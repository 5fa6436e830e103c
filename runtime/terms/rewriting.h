#pragma once

#include "runtime/terms/context.h"

namespace rtmcc::rt {

/// Adds every one-step rewrite of a normal form to `context.emitted`, outermost first.
void rewriteEverywhere(Context& context, Value term);

/// The normal form of any ground term.
Value evaluate(Context& context, Value term);

}  // namespace rtmcc::rt
