#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "runtime/system/watchdog.h"

// Strongly connected components and walks within them, on one thread. A graph has `size()` nodes. The edges of a node
// run from `firstEdge(node)` to the next node's first, and the `target(edge)` of one that leaves the graph is `noNode`.
namespace rtmcc::rt {

inline constexpr std::uint32_t noNode = ~std::uint32_t{0};

/// For each node that a start leads to, one node that stands for its component; `noNode` for the others.
/// This is the path-based algorithm of Gabow, without recursion.
template <class Graph, class IsStart>
std::vector<std::uint32_t> componentsOf(const Graph& graph, const IsStart& isStart, const Watchdog& watchdog) {
  std::vector<std::uint32_t> component(graph.size(), noNode);
  std::vector<std::uint32_t> depth(graph.size(), noNode);
  std::vector<std::uint32_t> open;
  std::vector<std::uint32_t> roots;
  std::vector<std::pair<std::uint32_t, std::uint64_t>> path;
  const auto enter = [&](std::uint32_t node) {
    watchdog.check();
    roots.push_back(depth[node] = open.size());
    open.push_back(node);
    path.emplace_back(node, graph.firstEdge(node));
  };
  for (std::uint32_t start = 0; start < graph.size(); ++start) {
    if (depth[start] == noNode && isStart(start)) enter(start);
    while (!path.empty()) {
      const std::uint32_t node = path.back().first;
      if (path.back().second < graph.firstEdge(node + 1)) {
        const std::uint32_t target = graph.target(path.back().second++);
        if (target == noNode) continue;
        if (depth[target] == noNode) enter(target);
        while (component[target] == noNode && roots.back() > depth[target]) roots.pop_back();
        continue;
      }
      path.pop_back();
      if (roots.back() != depth[node]) continue;
      roots.pop_back();
      for (; open.size() > depth[node]; open.pop_back()) component[open.back()] = node;
    }
  }
  return component;
}

/// The edges of a shortest walk that enters only nodes that are inside, and ends with a wanted edge. There must be one.
template <class Graph, class IsInside, class IsWanted>
std::vector<std::uint64_t> shortestWalk(const Graph& graph, std::uint32_t from, const IsInside& isInside,
                                        const IsWanted& isWanted) {
  using Arrival = std::pair<std::uint32_t, std::uint64_t>;
  std::unordered_map<std::uint32_t, Arrival> arrivals{{from, {noNode, 0}}};
  std::vector<std::uint32_t> queue{from};
  for (std::size_t at = 0;; ++at) {
    const std::uint32_t node = queue.at(at);
    for (std::uint64_t edge = graph.firstEdge(node); edge < graph.firstEdge(node + 1); ++edge) {
      const std::uint32_t next = graph.target(edge);
      if (next == noNode || !isInside(next)) continue;
      if (arrivals.try_emplace(next, node, edge).second) queue.push_back(next);
      if (!isWanted(edge)) continue;
      std::vector<std::uint64_t> edges;
      for (Arrival back{node, edge}; back.first != noNode; back = arrivals.at(back.first)) edges.push_back(back.second);
      std::ranges::reverse(edges);
      return edges;
    }
  }
}

}  // namespace rtmcc::rt
