#pragma once

#include <span>
#include <string>

#include "runtime/search/session.h"

namespace rtmcc::rt {

/// For a search that was stopped: a sentence that names the part of the state that keeps taking new values, or nothing.
/// `earlier` has the number of each slot's values when the search had come at most half as far.
std::string describeGrowth(const Session& session, const StateKeys& keys, std::span<const std::uint64_t> earlier);

}  // namespace rtmcc::rt
