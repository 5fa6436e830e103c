#pragma once

#include <cstddef>

// What a checker's terms have room for. The readers refuse more, and code generation counts again after the passes.
namespace rtmcc {

inline constexpr std::size_t mostSorts = 2'047;
inline constexpr std::size_t mostOperators = 16'376;
/// The truth values of a state's atoms are one word.
inline constexpr std::size_t mostAtoms = 64;

}  // namespace rtmcc
