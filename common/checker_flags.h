#pragma once

#include <array>
#include <string_view>

namespace rtmcc {

struct Flag {
  std::string_view name;
  /// What its value is called; empty if it takes none.
  std::string_view value;
  std::string_view help;
  /// With it, a checker has work even without a property.
  bool needsNoProperty = false;
};

/// The flags of every checker. `rtmcc --run` passes them on.
inline constexpr auto checkerFlags = std::to_array<Flag>({
    {"--threads", "N", "default: the cores that the process may use"},
    {"--memory", "SIZE", "stop as inconclusive beyond this, such as 512M or 8G; default: most of what is available"},
    {"--time-limit", "SECONDS", "stop as inconclusive after this long"},
    {"--only", "NAME", "only this property or command"},
    {"--json", "", "print one JSON object"},
    {"--report", "FILE.html", "also write one page with the results and their traces"},
    {"--vcd", "FILE", "also write the traces as waveforms"},
    {"--junit", "FILE.xml", "also write the results as JUnit XML"},
    {"--simulate", "", "take one random run for each property, in place of the search", true},
    {"--seed", "N", "of the random choices of --simulate and --step; default: 1"},
    {"--steps", "N", "the length of a random run; default: 100"},
    {"--step", "", "choose each step of a run yourself", true},
    {"--dot", "FILE", "write the state graph, if it has at most 2000 states, and check nothing", true},
    {"--stats", "", "give the firings of each rule, and where the memory went"},
    {"--checkpoint", "DIR", "save progress there at intervals, and on SIGINT, SIGTERM or a limit"},
    {"--checkpoint-interval", "SECONDS", "default: 600"},
    {"--resume", "DIR", "go on from the checkpoint there"},
    {"--quotient", "FILE.dot", "for automata: write the time-abstracting bisimulation quotient, and check nothing",
     true},
    {"--show-paths", "", "print the path to each solution of a search or rewrite"},
    {"--max-rewrites", "N", "fail if the equations take more steps than this for one state; default: 1e9"},
});

}  // namespace rtmcc
