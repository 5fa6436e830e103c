#include "runtime/portable/slot_sums.h"

#include <algorithm>
#include <array>

namespace rtmcc::rt {
namespace {

/// A few tables of this many bits fit the first cache.
constexpr int joinedBits = 10;
/// How many tables one pass over the keys reads.
constexpr std::size_t lanes = 4;

}  // namespace

void SlotSums::set(std::uint32_t slot, std::uint64_t mask, Code code, std::uint64_t word) {
  Table& table = slots_[slot];
  if (mask != table.mask || std::popcount(mask) <= joinedBits) tables_.clear();
  table.mask = mask;
  if (code >= table.words.size()) table.words.resize(code + 1);
  table.words[code] = word;
}

void SlotSums::joinNarrowSlots() {
  joined_.assign(1, {});
  for (const Table& slot : slots_) {
    if (std::popcount(slot.mask) > joinedBits) tables_.push_back(&slot);
    if (std::popcount(slot.mask) > joinedBits || slot.mask == 0) continue;
    if (std::popcount(joined_.back().mask | slot.mask) > joinedBits) joined_.emplace_back();
    const Table before = std::move(joined_.back());
    Table& table = joined_.back() = {before.mask | slot.mask, {}};
    for (std::uint64_t index = 0; index >> std::popcount(table.mask) == 0; ++index) {
      const Key key = depositBits(index, table.mask);
      const std::uint64_t code = extractBits(key, slot.mask);
      table.words.push_back(before.words[extractBits(key, before.mask)] +
                            (code < slot.words.size() ? slot.words[code] : 0));
    }
  }
  for (const Table& table : joined_) tables_.push_back(&table);
}

void SlotSums::addAll(std::span<const Key> keys, std::uint64_t* sums) {
  static constexpr std::uint64_t zero = 0;
  if (tables_.empty()) joinNarrowSlots();
  for (std::size_t first = 0; first < tables_.size(); first += lanes) {
    std::array<std::uint64_t, lanes> masks{};
    std::array<const std::uint64_t*, lanes> words{&zero, &zero, &zero, &zero};
    for (std::size_t lane = 0; lane < std::min(lanes, tables_.size() - first); ++lane) {
      masks[lane] = tables_[first + lane]->mask;
      words[lane] = tables_[first + lane]->words.data();
    }
    for (std::size_t index = 0; index < keys.size(); ++index) {
      const Key key = keys[index];
      std::uint64_t sum = sums[index];
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < lanes; ++lane) sum += words[lane][extractBits(key, masks[lane])];
      sums[index] = sum;
    }
  }
}

}  // namespace rtmcc::rt
