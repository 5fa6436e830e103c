#pragma once

#include "runtime/search/trace.h"

// What a page or a waveform draws of a path of terms. There is one station for each step.
namespace rtmcc::rt {

/// Samples the propositions, each attribute of each object, and the parts of a state without objects.
void addSamples(const Session& session, std::span<const Station> stations, std::vector<TraceStep>& steps);

/// Follows each message from the step that makes it to the one that takes it.
void addMessages(const Algebra& algebra, std::span<const Station> stations, std::vector<TraceStep>& steps);

inline Part partOf(const Algebra& algebra, Value term) {
  const SymbolInfo* info = algebra[symbolOf(term)].info;
  return info != nullptr ? info->part : Part::Other;
}

inline bool isObject(const Algebra& algebra, Value term) {
  return partOf(algebra, term) == Part::Object || partOf(algebra, term) == Part::LooseObject;
}

}  // namespace rtmcc::rt
