#pragma once

#include <string>
#include <vector>

#include "runtime/terms/algebra.h"

namespace rtmcc::rt {

/// A term in the model's own syntax.
std::string toText(const Algebra& algebra, Value term);

/// What changed from one interned term to another, a line each: `name.attribute: old -> new`, `+ added`, `- removed`.
std::vector<std::string> describeChanges(const Algebra& algebra, Value before, Value after);

}  // namespace rtmcc::rt
