#include "runtime/store/state_keys.h"

#include <algorithm>
#include <bit>

namespace rtmcc::rt {
namespace {

constexpr std::uint64_t children(Code left, Code right) { return std::uint64_t{left} << Dictionary::codeBits | right; }
constexpr Code codeMask = (Code{1} << Dictionary::codeBits) - 1;

}  // namespace

StateKeys::StateKeys(std::size_t slots) : masks_(slots), values_(slots), pairs_(slots) {}

std::uint64_t StateKeys::bytes() const {
  std::uint64_t total = 0;
  for (std::size_t slot = 0; slot < slots(); ++slot) total += values_[slot].bytes() + pairs_[slot].bytes();
  return total;
}

void StateKeys::widen(std::size_t slot, Code code) {
  const auto tooNarrow = [&] {
    return usedBits_ < treeBit && std::uint64_t{code} >> std::popcount(masks_[slot].load()) != 0;
  };
  if (!tooNarrow()) return;
  const std::lock_guard lock(mutex_);
  for (; tooNarrow(); ++usedBits_) masks_[slot] |= std::uint64_t{1} << usedBits_;
  fields_.clear();
  for (std::uint32_t owner = 0; owner < slots(); ++owner) {
    if (maskOf(owner) != 0) fields_.push_back({maskOf(owner), owner});
  }
}

void StateKeys::Cursor::load(Key key) {
  const std::size_t slots = keys_.slots();
  key_ = key;
  if (key >> treeBit == 0) {
    for (std::size_t slot = 0; slot < slots; ++slot) {
      nodes_[slots + slot] = static_cast<Code>(extractBits(key, keys_.masks_[slot].load(std::memory_order_relaxed)));
    }
    return;
  }
  for (std::size_t node = 1; node < slots; ++node) {
    const std::uint64_t pair = node == 1 ? key : keys_.pairs_[node][nodes_[node]];
    nodes_[2 * node] = (pair >> Dictionary::codeBits) & codeMask;
    nodes_[2 * node + 1] = pair & codeMask;
  }
}

Key StateKeys::Cursor::encode(std::span<const Change> changes, std::span<const Change> more) {
  const std::size_t slots = keys_.slots();
  scratch_ = nodes_;
  for (const Change& change : changes) scratch_[slots + change.slot] = change.code;
  for (const Change& change : more) scratch_[slots + change.slot] = change.code;
  Key key = 0;
  std::size_t fitting = 0;
  for (; fitting < slots; ++fitting) {
    const std::uint64_t mask = keys_.masks_[fitting].load(std::memory_order_relaxed);
    const std::uint64_t bits = depositBits(scratch_[slots + fitting], mask);
    if (extractBits(bits, mask) != scratch_[slots + fitting]) break;
    key |= bits;
  }
  if (fitting == slots) return key;
  const bool hasTree = key_ >> treeBit != 0;
  for (std::size_t node = slots - 1; node > 1; --node) {
    const std::uint64_t pair = children(scratch_[2 * node], scratch_[2 * node + 1]);
    if (!hasTree || pair != children(nodes_[2 * node], nodes_[2 * node + 1]))
      scratch_[node] = keys_.pairs_[node].add(pair, [](Code) {});
  }
  return Key{1} << treeBit | children(scratch_[2], scratch_[3]);
}

}  // namespace rtmcc::rt
