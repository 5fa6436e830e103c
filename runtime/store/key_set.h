#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "runtime/store/hash.h"
#include "runtime/store/state_keys.h"
#include "runtime/system/pages.h"
#include "runtime/system/team.h"

namespace rtmcc::rt {

/// The visited states: the keys themselves, in buckets of one cache line that overflow into the next.
///
/// Threads insert without locks, and stop to grow the table together. A key's bucket keeps the order of its hash, so
/// growing is one pass that frees the old table as it fills the new one.
class KeySet {
 public:
  /// One of several tables that share the keys evenly. Together they have the sizes that one alone would have.
  explicit KeySet(unsigned shares) : shares_(shares) {}

  /// How many keys the table takes before it must grow.
  [[nodiscard]] std::uint64_t limit() const { return buckets_ * bucketSize / 100 * 78; }
  [[nodiscard]] std::uint64_t bytes() const { return buckets_ * bucketBytes; }
  /// The bytes that growing would add.
  [[nodiscard]] std::uint64_t growth() const { return (shareOf(nextTotal()) - buckets_) * bucketBytes; }
  void grow(Team& team);

  /// Moves the keys that are new to the front, and returns their number. `shared` says whether other threads insert at
  /// the same time.
  std::size_t insert(std::span<Key> keys, bool shared);

 private:
  static constexpr std::uint64_t bucketSize = 8;
  static constexpr std::uint64_t bucketBytes = bucketSize * sizeof(Key);
  static constexpr std::uint64_t fewestBuckets = 1 << 9;

  [[nodiscard]] std::uint64_t homeOf(Key key) const { return scale(mix(key), buckets_); }
  [[nodiscard]] Key* bucket(std::uint64_t index) const { return pages_.as<Key>() + index * bucketSize; }
  [[nodiscard]] std::uint64_t nextTotal() const;
  [[nodiscard]] std::uint64_t shareOf(std::uint64_t total) const { return std::max(total / shares_, fewestBuckets); }
  template <bool Shared>
  std::size_t insertAll(std::span<Key> keys);
  /// Moves the entries of some old buckets into a range of new ones that no other thread fills.
  void refill(std::span<const Key> old, std::uint64_t begin, std::uint64_t end, std::vector<Key>& strays) const;

  unsigned shares_;
  /// The buckets of all shares, and of this one.
  std::uint64_t total_ = fewestBuckets;
  std::uint64_t buckets_ = fewestBuckets;
  Pages pages_{buckets_ * bucketBytes};
};

/// The keys that one thread has met lately. Most duplicates are among them, and then cost no fetch from memory.
class RecentKeys {
 public:
  /// Moves the keys that are not among them to the front, and returns their number. All are among them afterwards.
  std::size_t keepNew(std::span<Key> keys) {
    Key* const entries = entries_.data();
    std::size_t kept = 0;
    for (const Key key : keys) {
      keys[kept] = key;
      kept += std::exchange(entries[key * firstMultiplier >> (64 - bits)], key) != key ? 1 : 0;
    }
    return kept;
  }

 private:
  static constexpr unsigned bits = 14;
  /// No key is all ones.
  std::vector<Key> entries_ = std::vector<Key>(1 << bits, ~Key{0});
};

}  // namespace rtmcc::rt
