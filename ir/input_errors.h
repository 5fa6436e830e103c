#pragma once

#include "ir/diagnostic.h"

// What readers need in order to report several errors in one run.
namespace rtmcc::ir {

/// The input is beyond a stated limit. Reading stops at once, as the rest could only cost more.
class LimitError : public InputError {
 public:
  using InputError::InputError;
};

/// The use of something whose own error has been reported. It fails like any error, and prints nothing.
inline InputError followUpError() { return {{}, ""}; }

/// The rest of a location's line, from its column on. It must have a source.
std::string_view textFrom(const Location& location);

}  // namespace rtmcc::ir
