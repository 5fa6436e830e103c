#pragma once

#include <filesystem>
#include <string>

#include "ir/program.h"

namespace rtmcc::codegen {

enum class Output : std::uint8_t { LlvmIr, Assembly, Object };

/// Compiles a program that has been through all the passes. An empty `cpu` means the host's.
std::string generate(const ir::Program& program, Output output, const std::string& cpu);

/// Links an object with the runtime. The file at `checker` is replaced in one step, or not at all.
/// Only a checker that is linked with `mpi` depends on Open MPI.
void link(const std::string& object, const std::filesystem::path& checker, bool mpi);

}  // namespace rtmcc::codegen
