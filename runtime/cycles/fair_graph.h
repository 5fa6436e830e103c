#pragma once

#include <span>
#include <vector>

#include "runtime/cluster/cluster.h"
#include "runtime/system/pages.h"
#include "runtime/system/team.h"
#include "runtime/system/watchdog.h"

namespace rtmcc::rt {

/// A graph whose edges have marks, in which a cycle with all of some marks is sought, on all threads or all ranks. It
/// is narrowed by OWCTY (Černá and Pelánek, "Distributed explicit fair cycle detection").
/// Each rank has its own nodes, numbered from 0, and the edges that leave them.
class FairGraph {
 public:
  using Node = std::uint32_t;
  static constexpr Node none = ~Node{0};

  /// A node of any rank.
  struct Place {
    std::uint32_t rank = 0;
    Node node = none;

    auto operator<=>(const Place&) const = default;
  };
  /// A step of a cycle: the node that it reaches, and a mark that it must earn, or 0.
  struct Turn {
    Place place;
    std::uint64_t mark = 0;
  };

  virtual ~FairGraph() = default;

  [[nodiscard]] Node size() const { return size_; }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] std::uint64_t firstEdge(Node node) const { return firstEdges_.as<std::uint64_t>()[node]; }
  /// A node of the rank that owns the target; `none` for an edge that leaves the graph.
  [[nodiscard]] Node target(std::uint64_t edge) const { return targets_.as<Node>()[edge]; }
  [[nodiscard]] virtual std::uint64_t marks(std::uint64_t edge) const = 0;

  /// Removes nodes that no cycle with all these marks leads to. Returns whether any node is left. One rank may leave
  /// nodes though there is no such cycle; several go on until they are sure.
  bool narrow(std::uint64_t required);
  [[nodiscard]] bool survives(Node node) const { return incoming_.as<Node>()[node] != 0; }
  /// Such a cycle, after several ranks have narrowed the graph. It is the same on all of them.
  std::vector<Turn> cycleAcrossRanks(std::uint64_t required);

 protected:
  /// How many edges or nodes a rank deals with between two exchanges.
  static constexpr std::size_t slice = 1 << 14;

  FairGraph(Team& team, Watchdog& watchdog) : team_(team), watchdog_(watchdog) {}

  /// Makes room. `more` is the bytes that the caller will need beside it.
  void allocate(std::uint64_t nodes, std::uint64_t edges, std::uint64_t more);
  /// Notes an edge into a node of this rank.
  void countEdgeInto(Node node) { adjust(node, 1); }
  /// Sends each rank the nodes that it has asked for, and takes the answers as the targets of some edges.
  void settleTargets(std::span<Sink> answers, std::uint64_t begin, std::uint64_t end);

  Team& team_;
  Watchdog& watchdog_;
  Pages firstEdges_;
  Pages targets_;
  /// The rank of each edge's target, if there are several.
  std::vector<std::uint32_t> owners_;

 private:
  /// An edge into a node, and whether it has the mark that was asked for.
  struct Link {
    Place from;
    bool marked = false;
  };

  /// Adds to the count of the edges into a node, and returns the new one.
  Node adjust(Node node, Node amount) {
    Node& counter = incoming_.as<Node>()[node];
    return team_.size() > 1 ? std::atomic_ref(counter).fetch_add(amount, std::memory_order_relaxed) + amount
                            : counter += amount;
  }
  [[nodiscard]] bool isFollowed(std::uint64_t edge, std::uint64_t mark) const {
    return target(edge) != none && (mark == 0 || (marks(edge) & mark) != 0);
  }
  /// Follows the edges of some nodes that have a mark, or all for 0. Returns the targets for which
  /// `enters(target, from)` holds.
  template <class Enters>
  std::vector<Node> follow(std::span<const Node> nodes, std::uint64_t mark, const Enters& enters);
  template <class Enters>
  std::vector<Node> followAcrossRanks(std::span<const Node> nodes, std::uint64_t mark, const Enters& enters);
  /// Follows all edges from a frontier in that way, level by level. Returns how many nodes all ranks have visited.
  template <class Enters>
  std::uint64_t spread(std::vector<Node> frontier, const Enters& enters);
  /// These return the number of nodes that they remove, and that they keep.
  std::uint64_t peel(std::vector<Node> unentered);
  std::uint64_t keepReachable(std::uint64_t mark);
  [[nodiscard]] std::vector<Node> survivors() const;
  /// For each survivor, the last edge of a shortest path that begins with a marked edge.
  std::vector<Link> linksFrom(std::uint64_t mark);

  Node size_ = 0;
  std::uint64_t bytes_ = 0;
  Pages incoming_;
};

}  // namespace rtmcc::rt
