#pragma once

#include <string>

#include "runtime/terms/algebra.h"

namespace rtmcc::rt {

/// A term in the model's own syntax.
std::string toText(const Algebra& algebra, Value term);

/// The same, cut short at about this many bytes.
std::string shortText(const Algebra& algebra, Value term, std::size_t longest);

}  // namespace rtmcc::rt
