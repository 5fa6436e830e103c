#pragma once

#include "runtime/zones/zone_search.h"

namespace rtmcc::rt::zones {

/// A zone graph that is built breadth-first, with the arcs that can lie on an accepting cycle. It is examined
/// each time that it has doubled, so that a shallow cycle ends the search early. Its path is a lasso.
class Graph final : public ZoneSearch {
 public:
  struct Arc {
    std::uint32_t source = 0;
    std::uint32_t target = 0;
    std::uint64_t pending = 0;
    /// Of the first 64 clocks, those that the move bounds from above, and those that it resets.
    std::uint64_t bounded = 0;
    std::uint64_t reset = 0;
  };

  /// Which cycles are sought.
  struct Aim {
    Store::Subsumption subsumption = Store::Subsumption::None;
    /// Time must be able to diverge: a cycle that bounds a clock and never resets it does not count.
    bool divergent = false;
    /// If not 0: only cycles that never reset this clock, and from which a goal can be reached.
    std::uint32_t growing = 0;
  };

  Graph(const Problem& problem, const Means& means, Aim aim);

 private:
  struct Vertex {
    Ref state = 0;
    std::uint32_t parent = 0;
  };

  void run() override;
  void save(Sink& sink) override;
  void load(std::span<Source> parts, bool redistributes) override;
  void noteStatistics(Statistics& statistics) const override;

  std::uint32_t add(const Move& move, std::uint32_t parent);
  /// Expands states until this many are; returns whether all are.
  bool grow(std::size_t count);
  std::vector<Arc> arcsBeforeGoals();
  /// The arcs of a strongly connected part that leaves nothing pending, or none.
  [[nodiscard]] std::vector<Arc> acceptingComponent(std::vector<Arc> arcs) const;
  void writeLasso(const std::vector<Arc>& component);

  Aim aim_;
  Store store_;
  Store::Cursor cursor_;
  std::vector<Vertex> states_;
  std::uint32_t expanded_ = 0;
  std::vector<Arc> arcs_;
};

}  // namespace rtmcc::rt::zones
