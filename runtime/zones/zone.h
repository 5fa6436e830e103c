#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/interface/abi.h"
#include "runtime/interface/machine_abi.h"

// Zones as difference bound matrices; see Bengtsson and Yi, "Timed automata: semantics, algorithms and tools".
namespace rtmcc::rt::zones {

template <class Pointer>
Pointer generated(std::uint32_t index) {
  return reinterpret_cast<Pointer>(reinterpret_cast<void (*)()>(rtmcc_image.functions[index]));
}

constexpr ZoneBound boundOf(std::int64_t value, bool strict) {
  return static_cast<ZoneBound>(2 * value + (strict ? 0 : 1));
}
constexpr std::int64_t valueOf(ZoneBound bound) { return bound >> 1; }
constexpr bool isStrict(ZoneBound bound) { return (bound & 1) == 0; }
constexpr ZoneBound sum(ZoneBound left, ZoneBound right) {
  return left == unbounded || right == unbounded ? unbounded : left + right - ((left | right) & 1);
}

/// Clock `i` minus clock `j` is within the bound.
struct Constraint {
  std::uint32_t i = 0;
  std::uint32_t j = 0;
  ZoneBound bound = 0;

  [[nodiscard]] Constraint negated() const { return {j, i, 1 - bound}; }
};

constexpr Constraint atMost(std::uint32_t clock, std::int64_t value, bool strict = false) {
  return {clock, 0, boundOf(value, strict)};
}
constexpr Constraint atLeast(std::uint32_t clock, std::int64_t value, bool strict = false) {
  return {0, clock, boundOf(-value, strict)};
}

struct Reset {
  std::uint32_t clock = 0;
  std::int32_t value = 0;
};

using Constraints = std::vector<Constraint>;
using Resets = std::vector<Reset>;

/// Adds what must hold before the resets for `later` to hold after them. False if that is impossible.
bool addPrecondition(Constraints& into, std::span<const Constraint> later, const Resets& resets);

/// For each clock the largest constants that it may be compared with from below and from above, or -1.
struct Limits {
  std::vector<std::int32_t> lower;
  std::vector<std::int32_t> upper;

  void raise(std::uint32_t clock, std::int32_t below, std::int32_t above) {
    lower[clock] = std::max(lower[clock], below);
    upper[clock] = std::max(upper[clock], above);
  }
};

/// A canonical matrix, row by row. It is never empty: operations that would empty it say so instead.
using Zone = std::vector<ZoneBound>;

/// The live clocks of an extrapolated zone, in the narrowest integers that hold its limits. Zones with the same limits
/// have the same form, and one includes another exactly if none of its integers is smaller.
struct PackedZone {
  static constexpr std::size_t chunk = 16;

  std::vector<std::uint8_t> bytes;
  std::uint32_t width = 1;
};

/// The operations on the zones of one dimension.
class Zones {
 public:
  Zones(std::uint32_t dimension, std::uint32_t kernels);

  [[nodiscard]] std::uint32_t dimension() const { return dimension_; }
  [[nodiscard]] ZoneBound at(const Zone& zone, std::uint32_t i, std::uint32_t j) const { return zone[i * stride_ + j]; }
  [[nodiscard]] Zone origin() const;
  [[nodiscard]] const Zone& everything() const { return everything_; }
  void clear(Limits& limits) const;

  [[nodiscard]] bool allows(const Zone& zone, Constraint constraint) const {
    return sum(constraint.bound, at(zone, constraint.j, constraint.i)) >= atMostZero;
  }
  /// False if the zone would be empty; it is then left in between.
  bool constrain(Zone& zone, Constraint constraint) const {
    if (constraint.bound >= at(zone, constraint.i, constraint.j)) return true;
    if (!allows(zone, constraint)) return false;
    tighten_(zone.data(), constraint.i, constraint.j, constraint.bound);
    return true;
  }
  bool constrain(Zone& zone, std::span<const Constraint> constraints) const;
  [[nodiscard]] bool meets(const Zone& zone, std::span<const Constraint> constraints);

  void reset(Zone& zone, Reset reset) const;
  /// Lets any time pass, or exactly this much.
  void delay(Zone& zone) const;
  void advance(Zone& zone, std::int64_t time) const;
  /// Adds the valuations from which a delay leads into the zone.
  void addPast(Zone& zone) const;
  void extrapolate(Zone& zone, const Limits& limits) const {
    extrapolate_(zone.data(), limits.lower.data(), limits.upper.data());
  }

  /// Bounds on single clocks come first.
  [[nodiscard]] Constraints constraintsOf(const Zone& zone) const;
  /// Disjoint zones that hold what is in `zone` and violates a constraint.
  void subtract(const Zone& zone, std::span<const Constraint> constraints, std::vector<Zone>& into);

  void pack(const Zone& zone, const Limits& limits, PackedZone& packed);
  void unpack(const std::uint8_t* bytes, const Limits& limits, Zone& zone);

 private:
  /// Lists the live clocks, and returns the width.
  std::uint32_t findLive(const Limits& limits);
  template <class Narrow>
  void packAs(const Zone& zone, std::uint8_t* bytes) const;
  template <class Narrow>
  void unpackAs(const std::uint8_t* bytes, Zone& zone) const;

  std::uint32_t dimension_;
  std::uint32_t stride_;
  CloseKernel close_;
  TightenKernel tighten_;
  ExtrapolateKernel extrapolate_;
  Zone everything_;
  Zone scratch_;
  std::vector<std::uint32_t> live_;
};

}  // namespace rtmcc::rt::zones
