#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "runtime/store/bits.h"
#include "runtime/store/dictionary.h"

namespace rtmcc::rt {

/// A whole state, exactly, in one word.
using Key = std::uint64_t;

/// A slot's new code in a successor.
struct Change {
  std::uint32_t slot = 0;
  Code code = 0;
};

/// Maps states, which are vectors of slots, to keys and back.
///
/// Each slot numbers the values that it meets, and owns just the bits of the key that its largest code needs. When it
/// needs another it takes the next free one, which is zero in every older key, so no key ever changes. A state with a
/// code that came too late for the 63 bits is folded pairwise into a tree of dictionaries instead, as in Laarman, van
/// de Pol and Weber, "Parallel recursive state compression for free"; its key is the root pair, with the top bit set.
class StateKeys {
 public:
  explicit StateKeys(std::size_t slots);

  [[nodiscard]] std::size_t slots() const { return masks_.size(); }
  Code code(std::size_t slot, std::uint64_t value) {
    return values_[slot].add(value, [&](Code added) { widen(slot, added); });
  }
  [[nodiscard]] std::uint64_t value(std::size_t slot, Code code) const { return values_[slot][code]; }
  [[nodiscard]] std::uint64_t valueCount(std::size_t slot) const { return values_[slot].size(); }
  [[nodiscard]] std::uint64_t bytes() const;

  static bool isPacked(Key key) { return key >> treeBit == 0; }
  [[nodiscard]] std::uint64_t maskOf(std::size_t slot) const { return masks_[slot].load(std::memory_order_relaxed); }

  /// These two take packed keys. `replace` returns false if the code does not fit.
  [[nodiscard]] Code codeIn(Key key, std::size_t slot) const {
    return static_cast<Code>(extractBits(key, maskOf(slot)));
  }
  bool replace(Key& key, Change change) const {
    const std::uint64_t mask = maskOf(change.slot);
    const std::uint64_t bits = depositBits(change.code, mask);
    key = (key & ~mask) | bits;
    return extractBits(bits, mask) == change.code;
  }

  struct Field {
    std::uint64_t mask = 0;
    std::uint32_t slot = 0;

    [[nodiscard]] Code of(Key key) const { return static_cast<Code>(extractBits(key, mask)); }
  };
  /// The slots that own bits; the others have code 0 in every packed key. No other thread may be adding codes.
  [[nodiscard]] std::span<const Field> fields() const { return fields_; }

  /// One thread's current state, from which it derives the keys of successors.
  class Cursor {
   public:
    explicit Cursor(StateKeys& keys) : keys_(keys), nodes_(2 * keys.slots()), scratch_(nodes_.size()) {}

    void load(Key key);
    [[nodiscard]] std::span<const Code> codes() const { return std::span(nodes_).subspan(keys_.slots()); }

    /// The key of the current state with some slots changed, each at most once.
    Key with(std::span<const Change> changes, std::span<const Change> more = {}) {
      Key key = key_;
      bool fits = isPacked(key);
      for (const Change& change : changes) fits &= keys_.replace(key, change);
      for (const Change& change : more) fits &= keys_.replace(key, change);
      return fits ? key : encode(changes, more);
    }

   private:
    Key encode(std::span<const Change> changes, std::span<const Change> more);

    StateKeys& keys_;
    Key key_ = 0;
    /// A binary tree in an array: node n has the children 2n and 2n + 1, and the second half holds the slots.
    std::vector<Code> nodes_;
    std::vector<Code> scratch_;
  };

 private:
  static constexpr unsigned treeBit = 63;

  void widen(std::size_t slot, Code code);

  /// The bits of the key that each slot owns.
  std::vector<std::atomic<std::uint64_t>> masks_;
  std::vector<Field> fields_;
  std::vector<Dictionary> values_;
  std::vector<Dictionary> pairs_;
  std::mutex mutex_;
  std::atomic<unsigned> usedBits_ = 0;
};

}  // namespace rtmcc::rt
