#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "runtime/system/pages.h"

namespace rtmcc::rt {

/// A growing hash set of 37-bit references to data that the caller keeps, shared by all threads.
///
/// An entry holds the top 27 bits of the hash beside the reference, so growing never reads the data. Lookups take no
/// lock. Additions lock one shard. A shard that grows zeroes its old entries, and a lookup that meets those simply
/// misses and looks again under the lock.
class InternTable {
 public:
  static constexpr unsigned referenceBits = 37;

  explicit InternTable(unsigned shardBits) : shards_(std::size_t{1} << shardBits) {}

  /// The reference with this hash for which `same` holds; if there is none, the non-zero one that `make` gives.
  template <class Same, class Make>
  std::uint64_t findOrAdd(std::uint64_t hash, const Same& same, const Make& make) {
    Shard& shard = shards_[(hash >> shardShift) & (shards_.size() - 1)];
    const std::uint64_t tag = hash >> referenceBits;
    std::uint64_t* free = nullptr;
    if (const std::uint64_t found = probe(shard.block.load(std::memory_order_acquire), tag, same, free)) return found;
    const std::lock_guard lock(shard.mutex);
    if (shard.room == 0) grow(shard);
    if (const std::uint64_t found = probe(shard.blocks.back().get(), tag, same, free)) return found;
    const std::uint64_t reference = make();
    std::atomic_ref(*free).store(tag << referenceBits | reference, std::memory_order_release);
    --shard.room;
    return reference;
  }

  /// Starts to fetch the place at which a lookup begins.
  [[gnu::always_inline]] void prefetch(std::uint64_t hash) const { __builtin_prefetch(homeOf(hash)); }
  /// The reference at that place if it seems to be the one sought, else 0. It is a hint, for fetching its data.
  [[nodiscard]] std::uint64_t guess(std::uint64_t hash) const {
    std::uint64_t* const home = homeOf(hash);
    const std::uint64_t entry = home != nullptr ? std::atomic_ref(*home).load(std::memory_order_acquire) : 0;
    return entry >> referenceBits == hash >> referenceBits ? entry & referenceMask : 0;
  }

  /// No other thread may be adding.
  [[nodiscard]] std::uint64_t bytes() const;

 private:
  static constexpr unsigned shardShift = 28;
  static constexpr std::uint64_t referenceMask = (std::uint64_t{1} << referenceBits) - 1;

  struct Block {
    std::uint64_t* entries = nullptr;
    std::uint64_t capacity = 0;
    std::vector<std::uint64_t> small;
    Pages large;

    [[nodiscard]] std::uint64_t home(std::uint64_t tag) const { return tag * capacity >> (64 - referenceBits); }
  };

  struct alignas(64) Shard {
    std::atomic<const Block*> block = nullptr;
    /// On a cache line apart from what lookups read.
    alignas(64) std::mutex mutex;
    std::uint64_t room = 0;
    std::vector<std::unique_ptr<Block>> blocks;
  };

  [[nodiscard]] std::uint64_t* homeOf(std::uint64_t hash) const {
    const Block* block = shards_[(hash >> shardShift) & (shards_.size() - 1)].block.load(std::memory_order_acquire);
    return block != nullptr ? block->entries + block->home(hash >> referenceBits) : nullptr;
  }

  template <class Same>
  static std::uint64_t probe(const Block* block, std::uint64_t tag, const Same& same, std::uint64_t*& free) {
    if (block == nullptr) return 0;
    for (std::uint64_t at = block->home(tag);; at = (at + 1) & (block->capacity - 1)) {
      const std::uint64_t entry = std::atomic_ref(block->entries[at]).load(std::memory_order_acquire);
      free = block->entries + at;
      if (entry == 0) return 0;
      if (entry >> referenceBits == tag && same(entry & referenceMask)) return entry & referenceMask;
    }
  }

  static void grow(Shard& shard);

  std::vector<Shard> shards_;
};

}  // namespace rtmcc::rt
