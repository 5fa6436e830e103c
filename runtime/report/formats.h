#pragma once

#include "runtime/report/result.h"

// The other forms that results are written in.
namespace rtmcc::rt {

/// The verdict with its reason or answer.
std::string headline(const Result& result);

/// `resultText` with the verdict in a terminal's colours.
std::string colouredText(const Result& result);

/// The steps of a trace from `first` on.
std::string traceText(const std::vector<TraceStep>& trace, std::optional<std::size_t> loop, std::size_t first = 0);

/// `resultsJson` with all that the page draws.
std::string pageJson(std::span<const Result> results);

/// Every trace as one scope of a value change dump (IEEE 1364).
std::string resultsVcd(std::span<const Result> results);

std::string resultsJunit(std::span<const Result> results);

}  // namespace rtmcc::rt
