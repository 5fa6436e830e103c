#pragma once

#include <string>
#include <vector>

#include "runtime/terms/algebra.h"

namespace rtmcc::rt {

/// What changed from one interned term to another, a line each: `name.attribute: old -> new`, `+ added`, `- removed`.
std::vector<std::string> describeChanges(const Algebra& algebra, Value before, Value after);

}  // namespace rtmcc::rt
