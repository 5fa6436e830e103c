#pragma once

#include <span>
#include <vector>

#include "runtime/store/state_keys.h"

namespace rtmcc::rt {

/// A function of packed keys that adds up a word for each slot's code: a hash, or the same state in another's keys.
/// Narrow slots are looked up several at a time, in tables of their sums.
class SlotSums {
 public:
  explicit SlotSums(std::size_t slots) : slots_(slots) {}

  /// `mask` has the slot's bits as they are now. Code 0, and every code that is not set, adds nothing.
  void set(std::uint32_t slot, std::uint64_t mask, Code code, std::uint64_t word);
  /// One more than the slot's largest code that is set.
  [[nodiscard]] std::size_t countOf(std::uint32_t slot) const { return slots_[slot].words.size(); }
  [[nodiscard]] std::uint64_t wordOf(std::uint32_t slot, Code code) const { return slots_[slot].words[code]; }

  /// Adds each key's sum to its place in `sums`. All their codes must be below the counts.
  void addAll(std::span<const Key> keys, std::uint64_t* sums);

 private:
  struct Table {
    std::uint64_t mask = 0;
    std::vector<std::uint64_t> words{0};
  };

  void joinNarrowSlots();

  std::vector<Table> slots_;
  std::vector<Table> joined_;
  /// The joined tables and the wide slots. Empty once they are out of date.
  std::vector<const Table*> tables_;
};

}  // namespace rtmcc::rt
