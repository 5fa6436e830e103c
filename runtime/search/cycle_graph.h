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

  [[nodiscard]] Key keyOf(Node node) const {
    const CycleFinder::Log* log = logs_.data();
    for (; node >= log->sourceCount; ++log) node -= static_cast<Node>(log->sourceCount);
    return log->sources[node];
  }
  [[nodiscard]] Node nodeOf(Key key) const {
    for (Entry* entry = home(key); *entry != 0; entry = after(entry)) {
      const Node node = static_cast<Node>(*entry) - 1;
      if (*entry == entryOf(key, node) && keyOf(node) == key) return node;
    }
    return none;
  }
  [[nodiscard]] Marks marks(std::uint64_t edge) const override;

 private:
  /// The high half of a key's hash goes to its place and the low half into its entry, beside its node plus one. The
  /// key itself is checked against the log, where neighbours in the graph lie close together.
  using Entry = std::uint64_t;

  void addNodes(const CycleFinder::Log& log, Node firstNode, std::uint64_t edgeOffset);
  void resolveEdges(const CycleFinder::Log& log, std::uint64_t edgeOffset);
  void resolveAcrossRanks(Courier& courier);
  static Entry entryOf(Key key, Node node) { return mix(key) << 32 | (node + 1); }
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
