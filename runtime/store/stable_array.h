#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <mutex>

#include "runtime/system/pages.h"

namespace rtmcc::rt {

/// An array of words that grows without moving, in segments that double, so threads may append while others read.
class StableArray {
 public:
  [[nodiscard]] std::uint64_t operator[](std::uint64_t index) const {
    const unsigned segment = segmentOf(index);
    return starts_[segment].load(std::memory_order_acquire)[index - firstOf(segment)];
  }

  void set(std::uint64_t index, std::uint64_t word) {
    const unsigned segment = segmentOf(index);
    std::uint64_t* start = starts_[segment].load(std::memory_order_acquire);
    (start != nullptr ? start : open(segment))[index - firstOf(segment)] = word;
  }

 private:
  static constexpr unsigned firstBits = 9;
  static constexpr unsigned segmentCount = 40;

  static unsigned segmentOf(std::uint64_t index) {
    return static_cast<unsigned>(std::bit_width((index >> firstBits) + 1)) - 1;
  }
  static std::uint64_t firstOf(unsigned segment) { return ((std::uint64_t{1} << segment) - 1) << firstBits; }

  std::uint64_t* open(unsigned segment) {
    const std::lock_guard lock(mutex_);
    if (pages_[segment].size() == 0) pages_[segment] = Pages(sizeof(std::uint64_t) << (segment + firstBits));
    starts_[segment].store(pages_[segment].as<std::uint64_t>(), std::memory_order_release);
    return pages_[segment].as<std::uint64_t>();
  }

  std::array<std::atomic<std::uint64_t*>, segmentCount> starts_{};
  std::array<Pages, segmentCount> pages_;
  std::mutex mutex_;
};

}  // namespace rtmcc::rt
