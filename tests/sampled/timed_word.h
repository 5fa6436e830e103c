#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "ir/formula.h"

namespace rtmcc::test {

/// An infinite timed path, as a prefix and a loop.
struct TimedWord {
  struct Letter {
    /// Bit i is the truth of atom i.
    std::uint64_t atoms = 0;
    /// The time that the step to the next position takes.
    mpq_class duration;
  };

  std::vector<Letter> letters;
  std::size_t loop = 0;

  [[nodiscard]] mpq_class period() const;
};

/// Evaluates a formula at the first position, straight from the pointwise definition. `?` stands for `parameter`.
bool satisfies(const TimedWord& word, const ir::Formula& formula, const mpq_class& parameter = 0);

}  // namespace rtmcc::test
