#pragma once

#include <cstdint>
#include <stdexcept>

namespace rtmcc {

/// The exit codes of the compiler and of every checker.
enum class ExitCode : std::uint8_t { Success = 0, Violated = 1, BadInput = 2, Inconclusive = 3, Failure = 4 };

/// The model failed while it was evaluated, at compile time or at run time.
class ModelFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace rtmcc
