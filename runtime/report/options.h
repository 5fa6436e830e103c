#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "runtime/system/failures.h"

namespace rtmcc::rt {

/// A checker's command line.
struct Options {
  std::optional<unsigned> threads;
  std::optional<std::uint64_t> memory;
  std::optional<double> seconds;
  std::optional<std::string> only;
  std::optional<std::string> quotient;
  std::optional<std::string> report;
  std::optional<std::string> vcd;
  std::optional<std::string> junit;
  std::optional<std::string> dot;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> steps;
  std::optional<std::string> checkpoint;
  std::optional<std::string> resume;
  double checkpointInterval = 600;
  std::uint64_t maxRewrites = 1'000'000'000;
  bool json = false;
  bool showPaths = false;
  bool stats = false;
  bool simulate = false;
  bool step = false;
  bool help = false;
  bool version = false;

  /// Whether traces need their samples, messages and sources.
  [[nodiscard]] bool drawsTraces() const { return report || vcd || step; }
};

Options parseOptions(std::span<const char* const> arguments);

std::string usage();

}  // namespace rtmcc::rt
