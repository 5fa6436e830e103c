#pragma once

#include <cstdint>

// What the machine, and the process's control group, allow this process.
namespace rtmcc::rt {

unsigned usableCores();

/// Most of what the machine has available, or of the control group's limit if that is less.
std::uint64_t defaultMemoryLimit();

std::uint64_t residentBytes();

}  // namespace rtmcc::rt
