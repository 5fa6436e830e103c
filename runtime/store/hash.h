#pragma once

#include <cstdint>

namespace rtmcc::rt {

__extension__ using Wide = __int128;
__extension__ using UnsignedWide = unsigned __int128;

/// Odd, and with their bits well spread.
inline constexpr std::uint64_t firstMultiplier = 0x9E3779B97F4A7C15;
inline constexpr std::uint64_t secondMultiplier = 0xD6E8FEB86659FD93;

constexpr std::uint64_t pairOf(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; }

/// Mixes a word so that the high bits of the result depend on all of it.
constexpr std::uint64_t mix(std::uint64_t word) {
  word *= firstMultiplier;
  return (word ^ (word >> 32)) * secondMultiplier;
}

/// Maps a hash to `[0, range)` by its high bits, keeping order.
constexpr std::uint64_t scale(std::uint64_t hash, std::uint64_t range) {
  return static_cast<std::uint64_t>((static_cast<UnsignedWide>(hash) * range) >> 64);
}

}  // namespace rtmcc::rt
