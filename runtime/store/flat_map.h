#pragma once

#include <cstdint>
#include <vector>

#include "runtime/store/hash.h"

namespace rtmcc::rt {

/// One thread's map from words, other than all ones, to 32-bit numbers.
class FlatMap {
 public:
  static constexpr std::uint32_t missing = ~std::uint32_t{0};

  [[nodiscard]] std::uint32_t find(std::uint64_t key) const { return entries_[placeOf(key)].value; }

  /// The key must be new.
  void add(std::uint64_t key, std::uint32_t value) {
    if (++count_ * 3 > entries_.size()) grow();
    entries_[placeOf(key)] = {key, value};
  }

  [[nodiscard]] std::size_t size() const { return count_; }

 private:
  static constexpr std::uint64_t empty = ~std::uint64_t{0};

  struct Entry {
    std::uint64_t key = empty;
    std::uint32_t value = missing;
  };

  [[nodiscard]] std::size_t placeOf(std::uint64_t key) const {
    std::size_t at = mix(key) >> shift_;
    while (entries_[at].key != key && entries_[at].key != empty) at = (at + 1) & (entries_.size() - 1);
    return at;
  }

  void grow() {
    std::vector<Entry> old(2 * entries_.size());
    old.swap(entries_);
    --shift_;
    for (const Entry& entry : old) {
      if (entry.key != empty) entries_[placeOf(entry.key)] = entry;
    }
  }

  std::vector<Entry> entries_ = std::vector<Entry>(64);
  unsigned shift_ = 58;
  std::size_t count_ = 0;
};

}  // namespace rtmcc::rt
