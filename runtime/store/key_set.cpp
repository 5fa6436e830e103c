#include "runtime/store/key_set.h"

#include <utility>

namespace rtmcc::rt {

std::uint64_t KeySet::nextCapacity() const {
  // Small tables grow fast to save time, large ones slowly to save memory.
  return capacity_ < 1 << 18 ? capacity_ * 4 : capacity_ / 2 * 3;
}

void KeySet::grow() {
  constexpr std::uint64_t freedAtOnce = 1 << 19;
  const std::uint64_t oldCapacity = capacity_;
  const Pages old = std::exchange(pages_, Pages(nextCapacity() * sizeof(Key)));
  capacity_ = nextCapacity();
  for (std::uint64_t place = 0; place < oldCapacity; ++place) {
    if (const Key stored = old.as<Key>()[place]) insert<false>(~stored);
    if ((place + 1) % freedAtOnce == 0) old.discard((place + 1) * sizeof(Key));
  }
}

}  // namespace rtmcc::rt
