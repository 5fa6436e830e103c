#pragma once

#include <functional>

#include "common/mutant.h"
#include "runtime/report/result.h"

namespace rtmcc::rt {

/// Checks the mutants of a pattern, to diagnose it if it is violated or to draw tests from it if it holds.
void addMutants(const Mutation& mutation, Result& pattern,
                const std::function<Result(const std::string& name)>& answer);

}  // namespace rtmcc::rt
