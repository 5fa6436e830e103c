#pragma once

#include <span>

#include "runtime/cycles/fair_graph.h"
#include "runtime/search/cycles.h"

namespace rtmcc::rt {

/// The recorded edges as a graph on numbered nodes. Only sources are nodes: no cycle passes through any other state.
class CycleGraph final : public FairGraph {
 public:
  /// Builds the graph on all threads, or all ranks.
  CycleGraph(Session& session, Courier& courier, std::span<const CycleFinder::Log> logs, bool hasMarks);

  [[nodiscard]] Key keyOf(Node node) const;
  [[nodiscard]] Node nodeOf(Key key) const;
  [[nodiscard]] Marks marks(std::uint64_t edge) const override;

 private:
  struct Entry {
    /// The complement of the key, so that zero is free.
    Key stored;
    Node node;
  };

  void addNodes(const CycleFinder::Log& log, Node firstNode, std::uint64_t edgeOffset);
  void resolveEdges(const CycleFinder::Log& log, std::uint64_t edgeOffset);
  void resolveAcrossRanks(Courier& courier);
  [[nodiscard]] Entry* home(Key key) const { return index_.as<Entry>() + scale(mix(key), capacity_); }
  [[nodiscard]] Entry* after(Entry* entry) const {
    return entry + 1 == index_.as<Entry>() + capacity_ ? index_.as<Entry>() : entry + 1;
  }

  std::span<const CycleFinder::Log> logs_;
  bool hasMarks_;
  std::uint64_t capacity_ = 0;
  Pages index_;
};

}  // namespace rtmcc::rt
