#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <vector>

// The region graph of Alur and Dill, written to share nothing with the zones that it is held against.
namespace rtmcc::test::regions {

inline constexpr int largest = 3;
/// Two clocks of the model and one for the property.
inline constexpr int clockCount = 3;
/// Clock values are multiples of one over this, which leaves room between any fractions that regions tell apart.
inline constexpr int grain = 2 * (clockCount + 1);

struct Bound {
  int clock;
  /// One of `<`, `<=`, `==`, `>=` and `>`, in that order.
  int relation;
  int value;

  template <class Number>
  [[nodiscard]] bool admits(const Number& time, int unit) const {
    const int limit = value * unit;
    return std::array{time < limit, time <= limit, time == limit, time >= limit, time > limit}[relation];
  }
};

struct Edge {
  int source;
  int target;
  std::vector<Bound> guard;
  std::vector<int> resets;
  /// Whether it needs an edge of the other process that is joint too.
  bool joint;
};

struct Process {
  std::vector<std::vector<Bound>> invariants;
  std::vector<bool> urgent;
  std::vector<Edge> edges;
};

using Model = std::array<Process, 2>;

struct Region {
  std::array<int, 2> places{};
  std::array<int, clockCount> clocks{};
  /// The property's own memory.
  bool flag = false;

  auto operator<=>(const Region&) const = default;

  [[nodiscard]] bool satisfies(const std::vector<Bound>& bounds) const {
    return std::ranges::all_of(bounds, [&](const Bound& bound) { return bound.admits(clocks[bound.clock], grain); });
  }

  /// The representative: fractions are 0, 2, 4, ... in their order, and values beyond every constant are all one.
  [[nodiscard]] Region normal() const {
    std::set<int> fractions{0};
    for (const int clock : clocks) fractions.insert(clock > largest * grain ? 0 : clock % grain);
    Region region = *this;
    for (int& clock : region.clocks) {
      const auto rank = static_cast<int>(std::distance(fractions.begin(), fractions.find(clock % grain)));
      clock = clock > largest * grain ? (largest + 1) * grain : clock - clock % grain + 2 * rank;
    }
    return region;
  }
};

inline bool isLegal(const Model& model, const Region& region) {
  return region.satisfies(model[0].invariants[region.places[0]]) &&
         region.satisfies(model[1].invariants[region.places[1]]);
}

/// The next region in time, if time may pass that far.
inline std::vector<Region> delays(const Model& model, Region region) {
  if (model[0].urgent[region.places[0]] || model[1].urgent[region.places[1]]) return {};
  int delay = grain;
  for (const int clock : region.clocks) {
    if (clock <= largest * grain) delay = std::min(delay, clock % grain == 0 ? 1 : grain - clock % grain);
  }
  for (int& clock : region.clocks) clock += delay;
  return isLegal(model, region) ? std::vector{region.normal()} : std::vector<Region>{};
}

inline std::vector<Region> steps(const Model& model, const Region& region) {
  std::vector<Region> found;
  const auto enabled = [&](int process, const Edge& edge) {
    return edge.source == region.places[process] && region.satisfies(edge.guard);
  };
  const auto take = [](Region from, int process, const Edge& edge) {
    from.places[process] = edge.target;
    for (const int clock : edge.resets) from.clocks[clock] = 0;
    return from.normal();
  };
  for (const int process : {0, 1}) {
    for (const Edge& edge : model[process].edges) {
      if (!enabled(process, edge)) continue;
      if (!edge.joint) found.push_back(take(region, process, edge));
      for (const Edge& other : model[1].edges) {
        if (process == 0 && edge.joint && other.joint && enabled(1, other))
          found.push_back(take(take(region, 0, edge), 1, other));
      }
    }
  }
  std::erase_if(found, [&](const Region& target) { return !isLegal(model, target); });
  return found;
}

template <class Successors>
std::set<Region> closure(std::vector<Region> waiting, const Successors& successors) {
  std::set<Region> seen;
  while (!waiting.empty()) {
    const Region region = waiting.back();
    waiting.pop_back();
    if (seen.insert(region).second) std::ranges::copy(successors(region), std::back_inserter(waiting));
  }
  return seen;
}

}  // namespace rtmcc::test::regions
