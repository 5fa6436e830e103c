#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rtmcc::driver {

/// The compiler's command line.
struct Options {
  std::vector<std::string> models;
  std::optional<std::string> propertyFile;
  std::vector<std::string> formulas;
  std::optional<std::string> output;
  /// By flag, such as `--init`.
  std::map<std::string, std::string> overrides;
  std::string emit;
  std::string after;
  std::string cpu;
  bool run = false;
  bool reduce = true;
  bool mpi = false;
  bool mutants = false;
  bool generateTests = false;
  bool help = false;
  bool version = false;
  /// What `--run` passes on to the checker.
  std::vector<std::string> checkerFlags;
};

/// Throws ir::InputError.
Options parseOptions(std::span<const char* const> arguments);

std::string usage();

}  // namespace rtmcc::driver
