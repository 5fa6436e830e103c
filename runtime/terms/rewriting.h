#pragma once

#include <functional>

#include "runtime/terms/context.h"

namespace rtmcc::rt {

/// Adds every one-step rewrite of a normal form to `context.emitted`, outermost first.
void rewriteEverywhere(Context& context, Value term);

/// A normal form with every argument in it replaced, innermost first. The third and later arguments of an associative
/// operator count as its second.
Value mapArguments(Context& context, Value term,
                   const std::function<Value(std::uint32_t symbol, std::size_t index, Value argument)>& replace);

/// The normal form of any ground term.
Value evaluate(Context& context, Value term);

}  // namespace rtmcc::rt
