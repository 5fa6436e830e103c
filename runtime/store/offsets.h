#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <ranges>
#include <vector>

namespace rtmcc::rt {

/// Numbers that never decrease, in four bytes each. A deep and narrow search has as many levels as states.
class Offsets {
 public:
  void add(std::uint64_t offset) {
    while (carries_.size() < offset >> 32) carries_.push_back(lows_.size());
    lows_.push_back(static_cast<std::uint32_t>(offset));
    last_ = offset;
  }

  [[nodiscard]] std::size_t size() const { return lows_.size(); }
  [[nodiscard]] std::uint64_t bytes() const { return size() * sizeof(std::uint32_t); }
  [[nodiscard]] std::uint64_t back() const { return last_; }
  [[nodiscard]] std::uint64_t operator[](std::size_t index) const {
    return static_cast<std::uint64_t>(std::ranges::upper_bound(carries_, index) - carries_.begin()) << 32 |
           lows_[index];
  }
  /// How many are at most this.
  [[nodiscard]] std::size_t countUpTo(std::uint64_t offset) const {
    const auto indices = std::views::iota(std::size_t{0}, size());
    return static_cast<std::size_t>(
        std::ranges::partition_point(indices, [&](std::size_t index) { return (*this)[index] <= offset; }) -
        indices.begin());
  }

 private:
  std::deque<std::uint32_t> lows_;
  /// The indices at which the high half grows by one.
  std::vector<std::size_t> carries_;
  std::uint64_t last_ = 0;
};

}  // namespace rtmcc::rt
