#include "runtime/search/cycle_graph.h"

#include <algorithm>
#include <numeric>

namespace rtmcc::rt {
namespace {

/// How far ahead the loops below fetch the memory that they will need.
constexpr std::size_t lookAhead = 24;

/// Adds to a counter and returns its new value; atomically only if other threads may do the same.
CycleGraph::Node adjust(CycleGraph::Node& counter, CycleGraph::Node amount, bool shared) {
  return shared ? std::atomic_ref(counter).fetch_add(amount, std::memory_order_relaxed) + amount : counter += amount;
}

}  // namespace

CycleGraph::CycleGraph(Session& session, std::span<const CycleFinder::Log> logs, bool hasMarks)
    : session_(session), logs_(logs), hasMarks_(hasMarks) {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  for (const CycleFinder::Log& log : logs) {
    nodes += log.sourceCount;
    edges += log.edgeCount;
  }
  if (nodes >= none) throw Stopped("more than 2^32 states may lie on a cycle");
  size_ = static_cast<Node>(nodes);
  capacity_ = nodes * 2;
  session.watchdog.requireRoom(capacity_ * sizeof(Entry) + nodes * 12 + edges * sizeof(Node));
  index_ = Pages(capacity_ * sizeof(Entry));
  firstEdges_ = Pages((nodes + 1) * sizeof(std::uint64_t));
  targets_ = Pages(edges * sizeof(Node));
  incoming_ = Pages(nodes * sizeof(Node));
  nodes = edges = 0;
  for (const CycleFinder::Log& log : logs) {
    addNodes(log, static_cast<Node>(nodes), edges);
    nodes += log.sourceCount;
    edges += log.edgeCount;
  }
  edges = 0;
  for (const CycleFinder::Log& log : logs) {
    resolveEdges(log, edges);
    edges += log.edgeCount;
  }
}

void CycleGraph::addNodes(const CycleFinder::Log& log, Node firstNode, std::uint64_t edgeOffset) {
  session_.team.forEach(log.sourceCount, [&](unsigned, std::size_t begin, std::size_t end) {
    session_.watchdog.check();
    for (std::size_t index = begin; index < end; ++index) {
      if (index + lookAhead < end) __builtin_prefetch(home(log.sources[index + lookAhead]), 1);
      const Key key = log.sources[index];
      Entry* entry = home(key);
      for (Key free = 0; !std::atomic_ref(entry->stored).compare_exchange_strong(free, ~key, std::memory_order_relaxed);
           free = 0)
        entry = after(entry);
      entry->node = firstNode + static_cast<Node>(index);
      firstEdges_.as<std::uint64_t>()[firstNode + index + 1] = edgeOffset + log.ends[index];
    }
  });
}

void CycleGraph::resolveEdges(const CycleFinder::Log& log, std::uint64_t edgeOffset) {
  const bool shared = session_.team.size() > 1;
  session_.team.forEach(log.edgeCount, [&](unsigned, std::size_t begin, std::size_t end) {
    session_.watchdog.check();
    Node* const targets = targets_.as<Node>() + edgeOffset;
    for (std::size_t edge = begin; edge < end; ++edge) {
      if (edge + lookAhead < end) __builtin_prefetch(home(log.targets[edge + lookAhead]));
      targets[edge] = nodeOf(log.targets[edge]);
    }
    for (std::size_t edge = begin; edge < end; ++edge) {
      if (targets[edge] != none) adjust(incoming_.as<Node>()[targets[edge]], 1, shared);
    }
  });
}

CycleGraph::Node CycleGraph::nodeOf(Key key) const {
  Entry* entry = home(key);
  while (entry->stored != ~key && entry->stored != 0) entry = after(entry);
  return entry->stored != 0 ? entry->node : none;
}

Key CycleGraph::keyOf(Node node) const {
  const CycleFinder::Log* log = logs_.data();
  for (; node >= log->sourceCount; ++log) node -= static_cast<Node>(log->sourceCount);
  return log->sources[node];
}

Marks CycleGraph::marks(std::uint64_t edge) const {
  if (!hasMarks_) return cyclicMark;
  const CycleFinder::Log* log = logs_.data();
  for (; edge >= log->edgeCount; ++log) edge -= log->edgeCount;
  return log->marks[edge];
}

template <class Enters>
std::uint64_t CycleGraph::spread(std::vector<Node> frontier, const Enters& enters) {
  std::uint64_t visited = 0;
  std::vector<std::vector<Node>> entered(session_.team.size());
  while (!frontier.empty()) {
    visited += frontier.size();
    session_.team.forEach(frontier.size(), [&](unsigned member, std::size_t begin, std::size_t end) {
      session_.watchdog.check();
      std::vector<Node> found = std::move(entered[member]);
      for (const Node node : std::span(frontier).subspan(begin, end - begin)) {
        for (std::uint64_t edge = firstEdge(node); edge < firstEdge(node + 1); ++edge) {
          if (target(edge) != none && enters(target(edge))) found.push_back(target(edge));
        }
      }
      entered[member] = std::move(found);
    });
    frontier.clear();
    for (std::vector<Node>& some : entered) {
      frontier.insert(frontier.end(), some.begin(), some.end());
      some.clear();
    }
  }
  return visited;
}

std::uint64_t CycleGraph::peel(std::vector<Node> unentered) {
  const bool shared = session_.team.size() > 1;
  std::erase_if(unentered, [&](Node node) { return survives(node); });
  return spread(std::move(unentered), [&](Node node) { return adjust(incoming_.as<Node>()[node], none, shared) == 0; });
}

std::uint64_t CycleGraph::keepReachable(Marks mark) {
  std::vector<std::atomic<bool>> seeded(size_);
  session_.team.forEach(size_, [&](unsigned, std::size_t begin, std::size_t end) {
    for (auto node = static_cast<Node>(begin); node < end; ++node) {
      for (std::uint64_t edge = firstEdge(node); survives(node) && edge < firstEdge(node + 1); ++edge) {
        if (target(edge) != none && (marks(edge) & mark) != 0)
          seeded[target(edge)].store(true, std::memory_order_relaxed);
      }
    }
  });
  std::vector<Node> seeds;
  for (Node node = 0; node < size_; ++node) {
    if (seeded[node].load(std::memory_order_relaxed)) seeds.push_back(node);
  }
  // The edges into each node are counted anew, from the nodes that are reached.
  std::fill_n(incoming_.as<Node>(), size_, 0);
  const bool shared = session_.team.size() > 1;
  const std::uint64_t reached = spread(seeds, [&](Node node) {
    return adjust(incoming_.as<Node>()[node], 1, shared) == 1 && !seeded[node].load(std::memory_order_relaxed);
  });
  return reached - peel(std::move(seeds));
}

bool CycleGraph::narrow(Marks required) {
  // A graph can need as many rounds as it has components, so after a few the linear algorithm takes over.
  constexpr int mostRounds = 4;
  std::vector<Node> all(size_);
  std::iota(all.begin(), all.end(), 0);
  std::uint64_t left = size_ - peel(std::move(all));
  for (int round = 0; round < mostRounds; ++round) {
    const std::uint64_t before = left;
    for (Marks rest = required; rest != 0 && left > 0; rest &= rest - 1) left = keepReachable(rest & -rest);
    if (left == before) break;
  }
  return left > 0;
}

}  // namespace rtmcc::rt
