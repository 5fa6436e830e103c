#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "runtime/zones/zone.h"

// Concrete time for automata, as exact rationals in a query's units.
namespace rtmcc::rt::zones {

/// The time at which each clock was zero, so that a delay changes none of them. The entry of clock 0 is not used.
using Origins = std::vector<mpq_class>;

/// Clock `i` minus clock `j`.
inline mpq_class difference(const Origins& origins, const mpq_class& now, std::uint32_t i, std::uint32_t j) {
  return (j == 0 ? now : origins[j]) - (i == 0 ? now : origins[i]);
}

inline bool holdAt(std::span<const Constraint> constraints, const Origins& origins, const mpq_class& now) {
  return std::ranges::all_of(constraints, [&](Constraint constraint) {
    const int order = cmp(difference(origins, now, constraint.i, constraint.j), valueOf(constraint.bound));
    return order < 0 || (order == 0 && !isStrict(constraint.bound));
  });
}

inline void applyResets(std::span<const Reset> resets, Origins& origins, const mpq_class& now) {
  for (const Reset reset : resets) origins[reset.clock] = now - reset.value;
}

inline mpz_class floorOf(const mpq_class& value) {
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return whole;
}

/// An interval of times.
struct Span {
  struct End {
    mpq_class time;
    bool open = false;
  };

  End first;
  std::optional<End> last;

  void endBy(const End& end) {
    if (!last || end.time < last->time || (end.time == last->time && end.open)) last = end;
  }

  /// Keeps the times at which the constraints hold.
  void restrict(std::span<const Constraint> constraints, const Origins& origins) {
    for (const Constraint constraint : constraints) {
      const bool open = isStrict(constraint.bound);
      if (constraint.i == 0 && constraint.j != 0) {
        const mpq_class time = origins[constraint.j] - valueOf(constraint.bound);
        if (time > first.time || (time == first.time && open)) first = {time, open};
      } else if (constraint.i != 0 && constraint.j == 0) {
        endBy({origins[constraint.i] + valueOf(constraint.bound), open});
      } else if (!holdAt({&constraint, 1}, origins, first.time)) {
        endBy({first.time, true});
      }
    }
  }

  [[nodiscard]] bool isEmpty() const {
    return last && (last->time < first.time || (last->time == first.time && (first.open || last->open)));
  }

  [[nodiscard]] bool contains(const mpq_class& time) const {
    return (time > first.time || (time == first.time && !first.open)) &&
           (!last || time < last->time || (time == last->time && !last->open));
  }

  /// Its start, or if that is open the next whole time, half, quarter and so on that is inside. It must not be empty.
  [[nodiscard]] mpq_class earliest() const {
    if (!first.open) return first.time;
    for (mpz_class parts = 1;; parts *= 2) {
      mpq_class time = mpq_class(floorOf(first.time * parts) + 1) / parts;
      if (contains(time)) return time;
    }
  }
};

}  // namespace rtmcc::rt::zones
