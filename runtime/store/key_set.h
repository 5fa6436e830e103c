#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "runtime/store/hash.h"
#include "runtime/store/state_keys.h"
#include "runtime/system/pages.h"

namespace rtmcc::rt {

/// The visited states: the keys themselves, in one table with linear probing.
///
/// Threads insert without locks, but only one grows the table, while the others wait. A key's place keeps the order of
/// its hash, so growing is one pass that frees the old table as it fills the new one.
class KeySet {
 public:
  /// How many keys the table takes before it must grow.
  [[nodiscard]] std::uint64_t limit() const { return capacity_ / 100 * 78; }
  /// The bytes that growing would add.
  [[nodiscard]] std::uint64_t growth() const { return (nextCapacity() - capacity_) * sizeof(Key); }
  void grow();

  [[nodiscard]] std::uint64_t bytes() const { return capacity_ * sizeof(Key); }

  /// Moves the keys that are new to the front, and returns their number.
  template <bool Shared>
  std::size_t insert(std::span<Key> keys) {
    for (const Key key : keys) prefetch(key);
    std::size_t fresh = 0;
    for (const Key key : keys) {
      keys[fresh] = key;
      fresh += insert<Shared>(key) ? 1 : 0;
    }
    return fresh;
  }

 private:
  /// Starts to fetch a key's place from memory, and the next cache line if a probe is likely to run into it.
  /// GCC would drop the call as having no effect unless it is inlined first.
  [[gnu::always_inline]] void prefetch(Key key) const {
    const std::uint64_t place = placeOf(key);
    __builtin_prefetch(pages_.as<Key>() + place, 1);
    __builtin_prefetch(pages_.as<Key>() + std::min(place + 5, capacity_ - 1), 1);
  }

  /// Returns whether the key is new. `Shared` says whether other threads insert at the same time.
  template <bool Shared>
  bool insert(Key key) {
    Key* const entries = pages_.as<Key>();
    const Key stored = ~key;  // No key is all ones, so zero can mean a free place.
    for (std::uint64_t place = placeOf(key);; place = place + 1 == capacity_ ? 0 : place + 1) {
      std::atomic_ref entry(entries[place]);
      Key found = entry.load(std::memory_order_relaxed);
      if (found == 0) {
        if (!Shared) entry.store(stored, std::memory_order_relaxed);
        if (!Shared || entry.compare_exchange_strong(found, stored, std::memory_order_relaxed)) return true;
      }
      if (found == stored) return false;
    }
  }

  [[nodiscard]] std::uint64_t placeOf(Key key) const { return scale(mix(key), capacity_); }
  [[nodiscard]] std::uint64_t nextCapacity() const;

  std::uint64_t capacity_ = 1 << 12;
  Pages pages_{capacity_ * sizeof(Key)};
};

}  // namespace rtmcc::rt
