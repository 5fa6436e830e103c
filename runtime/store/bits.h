#pragma once

#include <bit>
#include <cstdint>

// Scatters and gathers the bits under a mask. The runtime is built for any x86-64, so it asks for the two instructions
// that do this when it starts.
namespace rtmcc::rt {

#ifdef __x86_64__
inline const bool hasBitInstructions = (__builtin_cpu_init(), __builtin_cpu_supports("bmi2") != 0);
#endif

[[gnu::noinline, gnu::const]] inline std::uint64_t depositSlowly(std::uint64_t bits, std::uint64_t mask) {
  std::uint64_t result = 0;
  for (; mask != 0; mask &= mask - 1, bits >>= 1) result |= (bits & 1) << std::countr_zero(mask);
  return result;
}

[[gnu::noinline, gnu::const]] inline std::uint64_t extractSlowly(std::uint64_t bits, std::uint64_t mask) {
  std::uint64_t result = 0;
  for (unsigned place = 0; mask != 0; mask &= mask - 1) result |= ((bits >> std::countr_zero(mask)) & 1) << place++;
  return result;
}

inline std::uint64_t depositBits(std::uint64_t bits, std::uint64_t mask) {
#ifdef __x86_64__
  if (hasBitInstructions) [[likely]] {
    asm volatile("pdep %2, %1, %0" : "=r"(bits) : "r"(bits), "r"(mask));
    return bits;
  }
#endif
  return depositSlowly(bits, mask);
}

inline std::uint64_t extractBits(std::uint64_t bits, std::uint64_t mask) {
#ifdef __x86_64__
  if (hasBitInstructions) [[likely]] {
    asm volatile("pext %2, %1, %0" : "=r"(bits) : "r"(bits), "r"(mask));
    return bits;
  }
#endif
  return extractSlowly(bits, mask);
}

}  // namespace rtmcc::rt
