#include "runtime/zones/zone.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace rtmcc::rt::zones {

bool addPrecondition(Constraints& into, std::span<const Constraint> later, const Resets& resets) {
  for (Constraint constraint : later) {
    // The last reset of a clock is the one that counts.
    for (std::size_t at = resets.size(); at-- > 0;) {
      const Reset reset = resets[at];
      if (reset.clock == constraint.i) constraint = {0, constraint.j, constraint.bound - 2 * reset.value};
      if (reset.clock == constraint.j) constraint = {constraint.i, 0, constraint.bound + 2 * reset.value};
    }
    if (constraint.i != constraint.j) {
      into.push_back(constraint);
    } else if (constraint.bound < atMostZero) {
      return false;
    }
  }
  return true;
}

Zones::Zones(std::uint32_t dimension, std::uint32_t kernels)
    : dimension_(dimension),
      stride_(strideOf(dimension)),
      close_(generated<CloseKernel>(kernels)),
      tighten_(generated<TightenKernel>(kernels + 1)),
      extrapolate_(generated<ExtrapolateKernel>(kernels + 2)),
      everything_(dimension * stride_, unbounded) {
  for (std::uint32_t i = 0; i < dimension; ++i) everything_[i] = everything_[i * stride_ + i] = atMostZero;
}

Zone Zones::origin() const {
  Zone zone = everything_;
  for (std::uint32_t i = 0; i < dimension_; ++i) std::fill_n(&zone[i * stride_], dimension_, atMostZero);
  return zone;
}

void Zones::clear(Limits& limits) const {
  limits.lower.assign(stride_, -1);
  limits.upper.assign(stride_, -1);
  limits.lower[0] = limits.upper[0] = 0;
}

bool Zones::constrain(Zone& zone, std::span<const Constraint> constraints) const {
  return std::ranges::all_of(constraints, [&](Constraint constraint) { return constrain(zone, constraint); });
}

bool Zones::meets(const Zone& zone, std::span<const Constraint> constraints) {
  if (!std::ranges::all_of(constraints, [&](Constraint constraint) { return allows(zone, constraint); })) return false;
  if (constraints.size() < 2) return true;
  scratch_ = zone;
  return constrain(scratch_, constraints);
}

void Zones::reset(Zone& zone, Reset reset) const {
  for (std::uint32_t other = 0; other < dimension_; ++other) {
    zone[reset.clock * stride_ + other] = sum(boundOf(reset.value, false), zone[other]);
    zone[other * stride_ + reset.clock] = sum(zone[other * stride_], boundOf(-reset.value, false));
  }
  zone[reset.clock * stride_ + reset.clock] = atMostZero;
}

void Zones::delay(Zone& zone) const {
  for (std::uint32_t i = 1; i < dimension_; ++i) zone[i * stride_] = unbounded;
}

void Zones::advance(Zone& zone, std::int64_t time) const {
  for (std::uint32_t i = 1; i < dimension_; ++i) {
    zone[i * stride_] = sum(zone[i * stride_], boundOf(time, false));
    zone[i] = sum(zone[i], boundOf(-time, false));
  }
}

void Zones::addPast(Zone& zone) const {
  for (std::uint32_t j = 1; j < dimension_; ++j) {
    zone[j] = atMostZero;
    for (std::uint32_t i = 1; i < dimension_; ++i) zone[j] = std::min(zone[j], at(zone, i, j));
  }
}

Constraints Zones::constraintsOf(const Zone& zone) const {
  Constraints all;
  for (std::uint32_t i = 1; i < dimension_; ++i) {
    if (at(zone, 0, i) != atMostZero) all.push_back({0, i, at(zone, 0, i)});
    if (at(zone, i, 0) != unbounded) all.push_back({i, 0, at(zone, i, 0)});
  }
  for (std::uint32_t i = 1; i < dimension_; ++i) {
    for (std::uint32_t j = 1; j < dimension_; ++j) {
      if (i != j && at(zone, i, j) < sum(at(zone, i, 0), at(zone, 0, j))) all.push_back({i, j, at(zone, i, j)});
    }
  }
  return all;
}

void Zones::subtract(const Zone& zone, std::span<const Constraint> constraints, std::vector<Zone>& into) {
  if (!meets(zone, constraints)) return into.push_back(zone);
  Zone rest = zone;
  for (const Constraint constraint : constraints) {
    if (!allows(rest, constraint.negated())) continue;
    constrain(into.emplace_back(rest), constraint.negated());
    constrain(rest, constraint);
  }
}

std::uint32_t Zones::findLive(const Limits& limits) {
  live_.clear();
  std::int32_t largest = 0;
  for (std::uint32_t clock = 0; clock < dimension_; ++clock) {
    const std::int32_t limit = std::max(limits.lower[clock], limits.upper[clock]);
    if (limit >= 0) live_.push_back(clock);
    largest = std::max(largest, limit);
  }
  if (largest < INT8_MAX / 2) return 1;
  return largest < INT16_MAX / 2 ? 2 : 4;
}

// A bound that does not fit is a sum of ones that do, so loosening it loses nothing that closing cannot restore.
template <class Narrow>
void Zones::packAs(const Zone& zone, std::uint8_t* bytes) const {
  using Range = std::numeric_limits<Narrow>;
  const std::span<const std::uint32_t> live = live_;
  for (const std::uint32_t i : live) {
    const ZoneBound* row = &zone[i * stride_];
    for (const std::uint32_t j : live) {
      const auto narrow = static_cast<Narrow>(std::clamp<ZoneBound>(row[j], Range::min(), Range::max()));
      std::memcpy(bytes, &narrow, sizeof narrow);
      bytes += i != j ? sizeof narrow : 0;
    }
  }
  std::memset(bytes, 0, sizeof(Narrow));
}

template <class Narrow>
void Zones::unpackAs(const std::uint8_t* bytes, Zone& zone) const {
  for (const std::uint32_t i : live_) {
    for (const std::uint32_t j : live_) {
      if (i == j) continue;
      Narrow narrow = 0;
      std::memcpy(&narrow, bytes, sizeof narrow);
      bytes += sizeof narrow;
      zone[i * stride_ + j] = narrow == std::numeric_limits<Narrow>::max() ? unbounded : narrow;
    }
  }
}

void Zones::pack(const Zone& zone, const Limits& limits, PackedZone& packed) {
  packed.width = findLive(limits);
  // One more integer than is kept, since the diagonal is written and then overwritten.
  const std::size_t used = live_.size() * (live_.size() - 1) * packed.width;
  const std::size_t padded = (used + PackedZone::chunk - 1) / PackedZone::chunk * PackedZone::chunk;
  packed.bytes.assign(padded + packed.width, 0);
  if (packed.width == 1) packAs<std::int8_t>(zone, packed.bytes.data());
  if (packed.width == 2) packAs<std::int16_t>(zone, packed.bytes.data());
  if (packed.width == 4) packAs<std::int32_t>(zone, packed.bytes.data());
  packed.bytes.resize(padded);
}

void Zones::unpack(const std::uint8_t* bytes, const Limits& limits, Zone& zone) {
  const std::uint32_t width = findLive(limits);
  zone = everything_;
  if (width == 1) unpackAs<std::int8_t>(bytes, zone);
  if (width == 2) unpackAs<std::int16_t>(bytes, zone);
  if (width == 4) unpackAs<std::int32_t>(bytes, zone);
  close_(zone.data());
}

}  // namespace rtmcc::rt::zones
