#include "runtime/store/intern_table.h"

namespace rtmcc::rt {

std::uint64_t InternTable::bytes() const {
  std::uint64_t entries = 0;
  for (const Shard& shard : shards_) entries += shard.blocks.empty() ? 0 : shard.blocks.back()->capacity;
  return entries * sizeof(std::uint64_t);
}

void InternTable::grow(Shard& shard) {
  constexpr std::uint64_t firstCapacity = 16;
  constexpr std::uint64_t largestSmall = 512;
  const Block* old = shard.block.load(std::memory_order_relaxed);
  auto block = std::make_unique<Block>();
  block->capacity = old != nullptr ? 2 * old->capacity : firstCapacity;
  if (block->capacity <= largestSmall) {
    block->small.resize(block->capacity);
    block->entries = block->small.data();
  } else {
    block->large = Pages(block->capacity * sizeof(std::uint64_t));
    block->entries = block->large.as<std::uint64_t>();
  }
  std::uint64_t count = 0;
  for (std::uint64_t index = 0; old != nullptr && index < old->capacity; ++index) {
    const std::uint64_t entry = old->entries[index];
    if (entry == 0) continue;
    std::uint64_t at = block->home(entry >> referenceBits);
    while (block->entries[at] != 0) at = (at + 1) & (block->capacity - 1);
    block->entries[at] = entry;
    ++count;
  }
  shard.blocks.push_back(std::move(block));
  shard.room = shard.blocks.back()->capacity / 4 * 3 - count;
  shard.block.store(shard.blocks.back().get(), std::memory_order_release);
  if (old != nullptr && old->large.size() > 0) old->large.discard(0, old->large.size());
}

}  // namespace rtmcc::rt
