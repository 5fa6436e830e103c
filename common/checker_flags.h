#pragma once

#include <array>
#include <string_view>

namespace rtmcc {

/// A flag of every checker. `rtmcc --run` passes it on.
struct CheckerFlag {
  std::string_view name;
  /// What its value is called; empty if it takes none.
  std::string_view value;
  std::string_view help;
};

inline constexpr auto checkerFlags = std::to_array<CheckerFlag>({
    {"--threads", "N", "default: the cores that the process may use"},
    {"--memory", "SIZE", "stop as inconclusive beyond this, such as 512M or 8G; default: most of what is available"},
    {"--time-limit", "SECONDS", "stop as inconclusive after this long"},
    {"--only", "NAME", "only this property or command"},
    {"--json", "", "print one JSON object"},
    {"--stats", "", "give the firings of each rule, and where the memory went"},
    {"--checkpoint", "DIR", "save progress there at intervals, and on SIGINT, SIGTERM or a limit"},
    {"--checkpoint-interval", "SECONDS", "default: 600"},
    {"--resume", "DIR", "go on from the checkpoint there"},
    {"--quotient", "FILE.dot", "for automata: write the time-abstracting bisimulation quotient, and check nothing"},
    {"--show-paths", "", "print the path to each solution of a search or rewrite"},
    {"--max-rewrites", "N", "fail if the equations take more steps than this for one state; default: 1e9"},
});

}  // namespace rtmcc
