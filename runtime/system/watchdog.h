#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "runtime/system/failures.h"

namespace rtmcc::rt {

/// Watches time, resident memory and signals from a thread of its own, and shows progress on a terminal.
class Watchdog {
 public:
  /// Without a memory limit, it has the default one.
  Watchdog(std::optional<std::uint64_t> memoryLimit, std::optional<double> seconds);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// Starts on another query. A full memory is forgotten; a signal and the time limit are not.
  void begin(const std::string& name);
  /// The verdict is known, so only a signal may stop the building of its trace.
  void excuse() { excused_ = true; }
  void end();

  /// Throws Stopped if the search must stop.
  void check() const {
    if (reason_.load(std::memory_order_relaxed) != Reason::None) fail();
  }
  /// Throws Stopped unless this much more memory may be used.
  void requireRoom(std::uint64_t bytes);

  /// The figures so far, which searches keep up to date.
  std::atomic<std::uint64_t> states = 0;
  std::atomic<std::uint64_t> transitions = 0;
  std::atomic<std::uint64_t> depth = 0;

 private:
  enum class Reason : std::uint8_t { None, Memory, Time, Signal };
  using Clock = std::chrono::steady_clock;

  void fail() const;
  void watch();
  void inspect();
  void showProgress(std::uint64_t resident);

  std::uint64_t memoryLimit_;
  std::optional<double> seconds_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point lastShown_ = start_;
  std::atomic<Reason> reason_ = Reason::None;
  std::atomic<bool> excused_ = false;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::string name_;
  bool shown_ = false;
  bool finished_ = false;
  std::thread thread_;
};

}  // namespace rtmcc::rt
