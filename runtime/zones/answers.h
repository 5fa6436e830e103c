#pragma once

#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {

/// The largest finite value that a search saw a clock take.
struct Gauge {
  std::uint32_t clock = 0;
  std::int64_t largest = 0;
};

/// A run or a state that a query looks for. The path refers to the query.
std::optional<Path> findSought(const Model& model, const Query& query, const Means& means, Gauge* gauge = nullptr);

/// The largest constant that the model compares a clock with, or 1.
std::int64_t largestConstant(const Network& network);

void answerTightest(const Model& model, const Query& query, const Means& means, Result& result);
void answerExtremum(const Model& model, const Query& query, const Means& means, Result& result);

}  // namespace rtmcc::rt::zones
