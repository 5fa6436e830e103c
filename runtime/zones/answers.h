#pragma once

#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {

/// A run or a state that a query looks for. The path refers to the query.
std::optional<Path> findSought(const Model& model, const Query& query, Team& team);

/// The largest constant that the model compares a clock with, or 1.
std::int64_t largestConstant(const Network& network);

void answerTightest(const Model& model, const Query& query, Team& team, Result& result);
void answerExtremum(const Model& model, const Query& query, Team& team, Result& result);

}  // namespace rtmcc::rt::zones
