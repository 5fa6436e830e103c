#pragma once

#include "runtime/interface/description.h"
#include "runtime/report/outputs.h"

// Ways to look at a model without searching it. They work on real states, with no reduction.
namespace rtmcc::rt {

struct Runs {
  std::vector<Result> results;
  bool modelFailed = false;
};

/// `--simulate` takes a random run for each selected task, and `--step` one for the first, as the user chooses.
/// A result is violated if its run is a counterexample whatever follows, and else inconclusive.
Runs takeRuns(const Options& options, const Description& description, Outputs& outputs);

/// The states from the first selected task's initial one, in Graphviz's language. Throws Stopped if there are too many.
std::string stateGraph(const Options& options, const Description& description);

}  // namespace rtmcc::rt
