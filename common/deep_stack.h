#pragma once

#include <pthread.h>

#include <cstdint>
#include <exception>
#include <functional>

namespace rtmcc {

/// A thread whose stack is large enough for deeply recursive equations. Untouched pages cost no memory.
class DeepThread {
 public:
  explicit DeepThread(std::function<void()> work);
  DeepThread(const DeepThread&) = delete;
  DeepThread& operator=(const DeepThread&) = delete;
  ~DeepThread();

  /// Waits for the work, and rethrows what it threw.
  void join();

 private:
  std::function<void()> work_;
  std::exception_ptr failure_;
  pthread_t thread_{};
  bool running_ = false;
};

/// The address below which the calling thread must stop recursing; it leaves room to report the failure.
std::uintptr_t stackLimit();

}  // namespace rtmcc
