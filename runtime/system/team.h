#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "common/deep_stack.h"

namespace rtmcc::rt {

/// The threads of a search. The calling thread is member 0; the others start when they are first needed.
class Team {
 public:
  explicit Team(unsigned size) : size_(size) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  [[nodiscard]] unsigned size() const { return size_; }
  /// Runs the job on every member and waits for all. Rethrows the first exception.
  void run(const std::function<void(unsigned member)>& job);
  /// Hands out the indices below `count` in stretches, to all members if there are enough to be worth it.
  void forEach(std::size_t count, const std::function<void(unsigned member, std::size_t begin, std::size_t end)>& job);

 private:
  void serve(unsigned member);
  void perform(unsigned member);

  unsigned size_;
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(unsigned)>* job_ = nullptr;
  std::atomic<std::uint64_t> round_ = 0;
  std::atomic<std::size_t> busy_ = 0;
  bool dismissed_ = false;
  std::exception_ptr failure_;
  std::vector<std::unique_ptr<DeepThread>> threads_;
};

}  // namespace rtmcc::rt
