#pragma once

#include <span>
#include <vector>

#include "runtime/search/cycles.h"

namespace rtmcc::rt {

/// The recorded edges as a graph on numbered nodes. Only sources are nodes: no cycle passes through any other state.
class CycleGraph {
 public:
  using Node = std::uint32_t;
  static constexpr Node none = ~Node{0};

  /// Builds the graph on all threads.
  CycleGraph(Session& session, std::span<const CycleFinder::Log> logs, bool hasMarks);

  [[nodiscard]] Node size() const { return size_; }
  [[nodiscard]] Key keyOf(Node node) const;
  [[nodiscard]] Node nodeOf(Key key) const;
  [[nodiscard]] std::uint64_t firstEdge(Node node) const { return firstEdges_.as<std::uint64_t>()[node]; }
  /// `none` for an edge that leaves the graph.
  [[nodiscard]] Node target(std::uint64_t edge) const { return targets_.as<Node>()[edge]; }
  [[nodiscard]] Marks marks(std::uint64_t edge) const;

  /// Removes, on all threads, nodes that no cycle with all these marks leads to. Returns whether any node is left.
  bool narrow(Marks required);
  [[nodiscard]] bool survives(Node node) const { return incoming_.as<Node>()[node] != 0; }

 private:
  struct Entry {
    /// The complement of the key, so that zero is free.
    Key stored;
    Node node;
  };

  /// Follows edges from a frontier, level by level, to each target for which `enters` says so. Returns the nodes
  /// visited.
  template <class Enters>
  std::uint64_t spread(std::vector<Node> frontier, const Enters& enters);
  /// These return the number of nodes that they remove, and that they keep.
  std::uint64_t peel(std::vector<Node> unentered);
  std::uint64_t keepReachable(Marks mark);
  void addNodes(const CycleFinder::Log& log, Node firstNode, std::uint64_t edgeOffset);
  void resolveEdges(const CycleFinder::Log& log, std::uint64_t edgeOffset);
  [[nodiscard]] Entry* home(Key key) const { return index_.as<Entry>() + scale(mix(key), capacity_); }
  [[nodiscard]] Entry* after(Entry* entry) const {
    return entry + 1 == index_.as<Entry>() + capacity_ ? index_.as<Entry>() : entry + 1;
  }

  Session& session_;
  std::span<const CycleFinder::Log> logs_;
  bool hasMarks_;
  Node size_ = 0;
  std::uint64_t capacity_ = 0;
  Pages index_;
  Pages firstEdges_;
  Pages targets_;
  Pages incoming_;
};

}  // namespace rtmcc::rt
