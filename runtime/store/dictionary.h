#pragma once

#include <atomic>
#include <cstdint>

#include "runtime/store/hash.h"
#include "runtime/store/intern_table.h"
#include "runtime/store/stable_array.h"
#include "runtime/system/watchdog.h"

namespace rtmcc::rt {

/// The number of a word in a Dictionary.
using Code = std::uint32_t;

/// Numbers words 0, 1, 2, ... in the order in which threads first meet them.
class Dictionary {
 public:
  static constexpr unsigned codeBits = 31;

  /// `announce` hears of a new code before any other thread can learn it.
  template <class Announce>
  Code add(std::uint64_t word, const Announce& announce) {
    const auto same = [&](std::uint64_t reference) { return words_[reference - 1] == word; };
    return static_cast<Code>(table_.findOrAdd(mix(word), same, [&] {
      const std::uint64_t code = count_.fetch_add(1, std::memory_order_relaxed);
      if (code >> codeBits != 0) throw Stopped("one part of the state took more than 2^31 values");
      words_.set(code, word);
      announce(static_cast<Code>(code));
      return code + 1;
    }) - 1);
  }

  [[nodiscard]] std::uint64_t operator[](Code code) const { return words_[code]; }

  [[nodiscard]] std::uint64_t size() const { return count_.load(std::memory_order_relaxed); }
  [[nodiscard]] std::uint64_t bytes() const { return size() * sizeof(std::uint64_t) + table_.bytes(); }

 private:
  InternTable table_{3};
  StableArray words_;
  alignas(64) std::atomic<std::uint64_t> count_ = 0;
};

}  // namespace rtmcc::rt
