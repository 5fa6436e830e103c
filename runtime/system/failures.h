#pragma once

#include <new>
#include <optional>
#include <stdexcept>
#include <string>

namespace rtmcc::rt {

/// A search had to stop before it was complete; `what` is the reason.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The command line asks for something that cannot be done.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr const char* outOfMemory = "out of memory";

/// Does some work, and returns the reason if a limit or a signal stopped it.
template <class Work>
std::optional<std::string> whyStopped(const Work& work) {
  try {
    work();
  } catch (const Stopped& stop) {
    return stop.what();
  } catch (const std::bad_alloc&) {
    return outOfMemory;
  }
  return std::nullopt;
}

}  // namespace rtmcc::rt
