#pragma once

#include <cstdint>

// What the code generated for timed automata and the runtime owe each other.
namespace rtmcc::rt {

/// The runtime's side of an evaluation; generated code only passes it on.
struct MachineFrame;

using MachineFunction = std::int32_t (*)(std::int32_t* memory, MachineFrame* frame);
using PackFunction = void (*)(const std::int32_t* memory, std::uint64_t* words);
using UnpackFunction = void (*)(std::int32_t* memory, const std::uint64_t* words);

/// A bound on a difference of clocks: twice the constant, plus one unless it is strict.
using ZoneBound = std::int32_t;
inline constexpr ZoneBound unbounded = (1 << 30) - 1;
inline constexpr ZoneBound atMostZero = 1;

/// The rows of a zone's matrix are padded with `unbounded` to whole vectors.
constexpr std::uint32_t strideOf(std::uint32_t dimension) { return (dimension + 7) / 8 * 8; }

// The three kernels of one dimension, in the order of the function table.
/// Makes the matrix of a non-empty zone canonical.
using CloseKernel = void (*)(ZoneBound* zone);
/// Adds a bound on `i - j` to a canonical matrix, which must stay non-empty, and keeps it canonical.
using TightenKernel = void (*)(ZoneBound* zone, std::uint32_t i, std::uint32_t j, ZoneBound bound);
/// Extra+LU, for padded vectors of limits. The result is canonical.
using ExtrapolateKernel = void (*)(ZoneBound* zone, const std::int32_t* lower, const std::int32_t* upper);

extern "C" {
[[noreturn]] void rtmcc_machine_fail(MachineFrame* frame, std::int64_t message, std::int64_t value);
void rtmcc_machine_reset(MachineFrame* frame, std::int64_t clock, std::int64_t value);
/// Called on each turn of a loop.
void rtmcc_machine_poll(MachineFrame* frame);
}

}  // namespace rtmcc::rt
