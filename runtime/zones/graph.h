#pragma once

#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {

/// A zone graph that is built breadth-first, with the arcs that can lie on an accepting cycle.
class Graph {
 public:
  struct Arc {
    std::uint32_t source = 0;
    std::uint32_t target = 0;
    std::uint64_t pending = 0;
    /// Of the first 64 clocks, those that the move bounds from above, and those that it resets.
    std::uint64_t bounded = 0;
    std::uint64_t reset = 0;
  };

  /// Arcs that reset the clock `avoided` are left out.
  Graph(const Problem& problem, Store::Subsumption subsumption, std::uint32_t avoided = 0);

  /// Expands states until this many are; returns whether all are.
  bool grow(std::size_t count);
  /// Keeps only the arcs from which a goal can be reached.
  void keepArcsBeforeGoals();
  /// The arcs of a strongly connected part that leaves nothing pending, or none. If time must diverge, a part that
  /// bounds a clock and never resets it does not count.
  [[nodiscard]] std::vector<Arc> acceptingComponent(bool divergent) const;
  [[nodiscard]] Path lassoThrough(const std::vector<Arc>& component) const;

 private:
  std::uint32_t add(const Move& move, Ref parent);
  /// For each state, a number that it shares with just the states of its component. The arcs are sorted by source.
  [[nodiscard]] std::vector<std::uint32_t> components(const std::vector<Arc>& arcs) const;

  const Problem& problem_;
  std::uint32_t avoided_;
  Space space_;
  std::shared_ptr<Store> store_;
  Store::Cursor cursor_;
  std::vector<Ref> states_;
  std::uint32_t expanded_ = 0;
  std::vector<Arc> arcs_;
};

}  // namespace rtmcc::rt::zones
