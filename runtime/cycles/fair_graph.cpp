#include "runtime/cycles/fair_graph.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "runtime/store/hash.h"

namespace rtmcc::rt {

void FairGraph::allocate(std::uint64_t nodes, std::uint64_t edges, std::uint64_t more) {
  if (nodes >= none) throw Stopped("more than 2^32 states may lie on a cycle");
  size_ = static_cast<Node>(nodes);
  bytes_ = more + nodes * 12 + edges * sizeof(Node) * (cluster().distributed() ? 2 : 1);
  watchdog_.requireRoom(bytes_);
  firstEdges_ = Pages((nodes + 1) * sizeof(std::uint64_t));
  targets_ = Pages((edges + 1) * sizeof(Node));
  incoming_ = Pages((nodes + 1) * sizeof(Node));
}

void FairGraph::settleTargets(std::span<Sink> answers, std::uint64_t begin, std::uint64_t end) {
  for (const Sink& some : answers) {
    for (const std::uint64_t node : some.words) {
      if (node != none) countEdgeInto(static_cast<Node>(node));
    }
  }
  const std::span<const Words> heard = cluster().exchange(answers);
  std::vector<Source> replies(heard.begin(), heard.end());
  for (std::uint64_t edge = begin; edge < end; ++edge)
    targets_.as<Node>()[edge] = static_cast<Node>(replies[owners_[edge]].get());
}

template <class Enters>
std::vector<FairGraph::Node> FairGraph::followAcrossRanks(std::span<const Node> nodes, std::uint64_t mark,
                                                          const Enters& enters) {
  std::vector<Node> entered;
  std::vector<Sink> letters(cluster().size());
  for (std::size_t at = 0; cluster().any(at < nodes.size());) {
    watchdog_.check();
    for (const std::size_t end = std::min(nodes.size(), at + slice); at < end; ++at) {
      for (std::uint64_t edge = firstEdge(nodes[at]); edge < firstEdge(nodes[at] + 1); ++edge) {
        if (isFollowed(edge, mark)) letters[owners_[edge]].put(pairOf(nodes[at], target(edge)));
      }
    }
    const std::span<const Words> heard = cluster().exchange(letters);
    for (std::uint32_t sender = 0; sender < heard.size(); ++sender) {
      for (const std::uint64_t pair : heard[sender]) {
        if (enters(static_cast<Node>(pair), Place{sender, static_cast<Node>(pair >> 32)}))
          entered.push_back(static_cast<Node>(pair));
      }
    }
  }
  return entered;
}

template <class Enters>
std::vector<FairGraph::Node> FairGraph::follow(std::span<const Node> nodes, std::uint64_t mark, const Enters& enters) {
  if (cluster().distributed()) return followAcrossRanks(nodes, mark, enters);
  std::vector<std::vector<Node>> entered(team_.size());
  team_.forEach(nodes.size(), [&](unsigned member, std::size_t begin, std::size_t end) {
    watchdog_.check();
    std::vector<Node> found = std::move(entered[member]);
    for (std::size_t index = begin; index < end; ++index) {
      constexpr std::size_t ahead = 8;
      if (index + 2 * ahead < end) __builtin_prefetch(firstEdges_.as<std::uint64_t>() + nodes[index + 2 * ahead]);
      if (index + ahead < end) __builtin_prefetch(targets_.as<Node>() + firstEdge(nodes[index + ahead]));
      const Node node = nodes[index];
      for (std::uint64_t edge = firstEdge(node); edge < firstEdge(node + 1); ++edge) {
        if (isFollowed(edge, mark) && enters(target(edge), Place{0, node})) found.push_back(target(edge));
      }
    }
    entered[member] = std::move(found);
  });
  for (const std::vector<Node>& some : std::span(entered).subspan(1))
    entered[0].insert(entered[0].end(), some.begin(), some.end());
  return std::move(entered[0]);
}

template <class Enters>
std::uint64_t FairGraph::spread(std::vector<Node> frontier, const Enters& enters) {
  for (std::uint64_t visited = 0;; frontier = follow(frontier, 0, enters)) {
    const std::uint64_t width = cluster().sum({frontier.size()})[0];
    if (width == 0) return visited;
    visited += width;
  }
}

std::uint64_t FairGraph::peel(std::vector<Node> unentered) {
  std::erase_if(unentered, [&](Node node) { return survives(node); });
  return spread(std::move(unentered), [&](Node node, Place) { return adjust(node, none) == 0; });
}

std::vector<FairGraph::Node> FairGraph::survivors() const {
  std::vector<Node> nodes;
  for (Node node = 0; node < size_; ++node) {
    if (survives(node)) nodes.push_back(node);
  }
  return nodes;
}

std::uint64_t FairGraph::keepReachable(std::uint64_t mark) {
  std::vector<std::atomic<bool>> seeded(size_);
  std::vector<Node> seeds = follow(survivors(), mark, [&](Node node, Place) {
    return !seeded[node].load(std::memory_order_relaxed) && !seeded[node].exchange(true, std::memory_order_relaxed);
  });

  // The edges into each node are counted anew, from the nodes that are reached.
  std::fill_n(incoming_.as<Node>(), size_, 0);
  const std::uint64_t reached = spread(
      seeds, [&](Node node, Place) { return adjust(node, 1) == 1 && !seeded[node].load(std::memory_order_relaxed); });
  return reached - peel(std::move(seeds));
}

bool FairGraph::narrow(std::uint64_t required) {
  // A graph can need as many rounds as it has components, so after a few the linear algorithm takes over if it can.
  constexpr int mostRounds = 4;
  std::vector<Node> all(size_);
  std::iota(all.begin(), all.end(), 0);
  std::uint64_t left = cluster().sum({size_})[0];
  left -= peel(std::move(all));
  for (int round = 0; round < mostRounds || cluster().distributed(); ++round) {
    const std::uint64_t before = left;
    for (std::uint64_t rest = required; rest != 0 && left > 0; rest &= rest - 1) left = keepReachable(rest & -rest);
    if (left == before) break;
  }
  return left > 0;
}

std::vector<FairGraph::Link> FairGraph::linksFrom(std::uint64_t mark) {
  watchdog_.requireRoom(size_ * sizeof(Link));
  std::vector<Link> links(size_);
  const auto linker = [&](bool marked) {
    return [&links, marked](Node node, Place from) {
      if (links[node].from.node != none) return false;
      links[node] = {from, marked};
      return true;
    };
  };
  spread(follow(survivors(), mark, linker(true)), linker(false));
  return links;
}

// Each survivor can be reached, for each mark, from an edge that has it. Going back to such an edge for one mark after
// another must come round, and what lies between two visits of one node is the cycle.
std::vector<FairGraph::Turn> FairGraph::cycleAcrossRanks(std::uint64_t required) {
  std::map<std::uint64_t, std::vector<Link>> forests;
  for (std::uint64_t rest = required; rest != 0 || forests.empty(); rest &= rest - 1)
    forests[rest & -rest] = linksFrom(rest & -rest);
  const std::vector<Node> own = survivors();
  const Words first = std::ranges::min(cluster().gather({own.empty() ? none : own.front(), cluster().rank()}));
  Place at{static_cast<std::uint32_t>(first[1]), static_cast<Node>(first[0])};
  std::vector<Turn> backwards;
  std::map<Place, std::size_t> visits;
  while (visits.try_emplace(at, backwards.size()).second) {
    for (const auto& [mark, links] : forests) {
      for (bool earned = false; !earned;) {
        const Link link = at.rank == cluster().rank() ? links[at.node] : Link{{0, 0}};
        const Cluster::Figures told = cluster().sum({link.from.rank, link.from.node, link.marked});
        earned = told[2] != 0;
        backwards.push_back({at, earned ? mark : 0});
        at = {static_cast<std::uint32_t>(told[0]), static_cast<Node>(told[1])};
      }
    }
  }
  return {backwards.rbegin(), backwards.rend() - static_cast<std::ptrdiff_t>(visits.at(at))};
}

}  // namespace rtmcc::rt
