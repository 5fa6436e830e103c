// A clock is the time since its last reset, so a path's constraints are bounds on differences between the times of
// its legs. Their least solution is a longest-path problem, with an infinitesimal for each strict bound.
#include "runtime/zones/schedule.h"

#include <algorithm>
#include <stdexcept>

namespace rtmcc::rt::zones {
namespace {

/// A whole time, and how many infinitesimals later.
using Moment = std::pair<std::int64_t, std::int64_t>;

/// Leg `later` comes at least `gap` after leg `earlier`.
struct Precedence {
  std::size_t earlier;
  std::size_t later;
  Moment gap;
};

std::vector<Precedence> precedencesOf(const std::vector<Leg>& legs, std::uint32_t dimension) {
  struct Origin {
    std::size_t leg = 0;
    std::int64_t value = 0;
  };
  std::vector<Origin> origins(dimension);
  std::vector<Precedence> all;
  for (std::size_t now = 0; now < legs.size(); ++now) {
    origins[0] = {now, 0};
    const auto require = [&](const Constraints& constraints) {
      for (const auto [i, j, bound] : constraints)
        all.push_back(
            {origins[j].leg, origins[i].leg, {origins[i].value - origins[j].value - valueOf(bound), isStrict(bound)}});
    };
    if (now > 0) {
      all.push_back({now - 1, now, {legs[now].tick, 0}});
      if (!legs[now - 1].delays) all.push_back({now, now - 1, {-legs[now].tick, 0}});
      require(legs[now - 1].invariant);
    }
    require(legs[now].guard);
    for (const Reset reset : legs[now].resets) origins[reset.clock] = {now, reset.value};
    require(legs[now].invariant);
  }
  return all;
}

bool replays(const std::vector<Leg>& legs, const Schedule& found, std::uint32_t dimension) {
  std::vector<std::int64_t> clocks(dimension);
  const auto hold = [&](const Constraints& constraints) {
    return std::ranges::all_of(constraints, [&](Constraint constraint) {
      return clocks[constraint.i] - clocks[constraint.j] + isStrict(constraint.bound) <=
             valueOf(constraint.bound) * found.denominator;
    });
  };
  for (std::size_t now = 0; now < legs.size(); ++now) {
    const std::int64_t delay = found.times[now] - (now > 0 ? found.times[now - 1] : 0);
    if (delay < 0 || ((now == 0 || !legs[now - 1].delays) && delay != legs[now].tick * found.denominator)) return false;
    for (std::uint32_t clock = 1; clock < dimension; ++clock) clocks[clock] += delay;
    if ((now > 0 && !hold(legs[now - 1].invariant)) || !hold(legs[now].guard)) return false;
    for (const Reset reset : legs[now].resets) clocks[reset.clock] = reset.value * found.denominator;
    if (!hold(legs[now].invariant)) return false;
  }
  return true;
}

constexpr Moment unreached{INT64_MIN, 0};

/// The longest paths from the first leg; nothing if a cycle makes them endless.
std::optional<std::vector<Moment>> longestPaths(std::vector<Precedence> precedences, std::size_t legs) {
  std::vector<Moment> moments(legs, unreached);
  moments[0] = {};
  bool changed = true;
  for (std::size_t round = 0; changed; ++round) {
    if (round > legs + 1 || moments[0] != Moment{}) return std::nullopt;
    changed = false;
    for (const auto& [earlier, later, gap] : precedences) {
      if (moments[earlier] == unreached) continue;
      const Moment least{moments[earlier].first + gap.first, moments[earlier].second + gap.second};
      changed = changed || least > moments[later];
      moments[later] = std::max(moments[later], least);
    }
    std::ranges::reverse(precedences);
  }
  return moments;
}

}  // namespace

std::vector<Slack> slacksOf(const std::vector<Leg>& legs, std::uint32_t dimension,
                            const std::vector<std::optional<std::int64_t>>& fixed, std::int64_t denominator) {
  std::vector<Precedence> precedences = precedencesOf(legs, dimension);
  for (Precedence& precedence : precedences) precedence.gap.first *= denominator;
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    if (fixed[leg]) precedences.insert(precedences.end(), {{0, leg, {*fixed[leg], 0}}, {leg, 0, {-*fixed[leg], 0}}});
  }
  const std::vector<Moment> earliest = longestPaths(precedences, legs.size()).value();
  // Read backwards, the same constraints give the latest times, negated.
  for (Precedence& precedence : precedences) std::swap(precedence.earlier, precedence.later);
  const std::vector<Moment> latest = longestPaths(precedences, legs.size()).value();
  std::vector<Slack> slacks;
  slacks.reserve(legs.size());
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    slacks.push_back({earliest[leg].first, latest[leg] == unreached ? std::nullopt : std::optional(-latest[leg].first),
                      earliest[leg].second > 0, latest[leg].second > 0});
  }
  return slacks;
}

std::optional<Schedule> schedule(const std::vector<Leg>& legs, std::uint32_t dimension) {
  const auto earliest = longestPaths(precedencesOf(legs, dimension), legs.size());
  if (!earliest) return std::nullopt;
  const std::vector<Moment>& moments = *earliest;
  // An infinitesimal below one over the most that any leg needs is small enough, but a plainer one often works.
  const std::int64_t most = std::ranges::max(moments, {}, &Moment::second).second;
  for (Schedule found; found.denominator <= 2 * (most + 1); found.denominator *= 2) {
    found.times.clear();
    for (const Moment& moment : moments) found.times.push_back(moment.first * found.denominator + moment.second);
    if (replays(legs, found, dimension)) return found;
  }
  throw std::logic_error("a counterexample failed its replay");
}

}  // namespace rtmcc::rt::zones
