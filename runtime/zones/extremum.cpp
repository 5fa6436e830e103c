// UPPAAL's `sup` and `inf`.
#include <fmt/format.h>

#include "runtime/zones/answers.h"

namespace rtmcc::rt::zones {
namespace {

constexpr std::int64_t nowhere = Peaks::none;
constexpr std::int64_t infinite = INT64_MAX;

/// The loosest bound on a measure over all goals, encoded as zones do; for `inf`, on its negation.
std::int64_t loosest(const Model& model, const Query& query, std::size_t index, const Means& means) {
  const Measure& measure = query.measures[index];
  Peaks peaks;
  const std::atomic<std::int64_t>& best = peaks.values[0];
  const bool up = query.aim == Aim::Supremum;
  reach({model, query}, means, fmt::format("measure {}", index), peaks, [&](Space& space, const State& state) {
    space.goals(state, [&](const Constraints& goal, Ending) {
      std::int64_t bound = 0;
      if (measure.clock == 0) {
        bound = (up ? 2 : -2) * std::int64_t{space.configuration.value(measure.value)} + 1;
      } else {
        Zone zone = state.zone;
        space.zones.constrain(zone, goal);
        bound = up ? space.zones.at(zone, measure.clock, 0) : space.zones.at(zone, 0, measure.clock);
        if (bound == unbounded) bound = infinite;
      }
      peaks.raise(0, bound);
    });
    return best == infinite;
  });
  return best;
}

/// Extrapolation keeps a clock exact up to its limit, so the limit doubles until the answer is within it.
std::int64_t extremum(const Model& model, const Query& query, std::size_t index, const Means& means) {
  const Measure& measure = query.measures[index];
  if (measure.clock == 0) return loosest(model, query, index, means);
  const bool up = query.aim == Aim::Supremum;
  const std::int64_t largest = largestTime(query.dimension);
  const std::int64_t first = std::min<std::int64_t>(largestConstant(model.network), 4096);
  for (std::int64_t limit = first; limit <= largest; limit *= 2) {
    Query exact = query;
    const auto narrow = static_cast<std::int32_t>(limit);
    exact.limits.push_back({measure.clock, up ? narrow : -1, up ? -1 : narrow});
    const std::int64_t bound = loosest(model, exact, index, means);
    if (bound == nowhere || (up ? bound <= 2 * limit + 1 : bound > -2 * limit)) return bound;
    if (up && limit == first && growsWithoutBound({model, query}, means, measure.clock)) return infinite;
  }
  throw Stopped("the value is too large for a zone");
}

}  // namespace

void answerExtremum(const Model& model, const Query& query, const Means& means, Result& result) {
  const bool up = query.aim == Aim::Supremum;
  std::vector<std::string> values;
  result.attained = true;
  for (std::size_t index = 0; index < query.measures.size(); ++index) {
    const std::int64_t bound = extremum(model, query, index, means);
    const bool finite = bound != nowhere && bound != infinite;
    result.attained = result.attained && finite && (bound & 1) != 0;
    if (finite) values.push_back(std::to_string(up ? bound >> 1 : -(bound >> 1)));
    if (!finite) values.emplace_back(up && bound == nowhere ? "-inf" : "inf");
    if (bound == nowhere) result.explanation = {"No reachable state satisfies the condition."};
    if (finite && (bound & 1) == 0) result.explanation.push_back(values.back() + " is approached but never reached.");
  }
  result.value = fmt::format("{}", fmt::join(values, ", "));
  result.unknown = up ? "sup" : "inf";
  result.verdict = Verdict::Answered;
}

}  // namespace rtmcc::rt::zones
