#include "runtime/search/cycle_graph.h"

#include <algorithm>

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

bool CycleGraph::peel() {
  const bool shared = session_.team.size() > 1;
  std::vector<Node> frontier;
  for (Node node = 0; node < size_; ++node) {
    if (!survives(node)) frontier.push_back(node);
  }
  std::uint64_t removed = 0;
  std::vector<std::vector<Node>> freed(session_.team.size());
  while (!frontier.empty()) {
    removed += frontier.size();
    session_.team.forEach(frontier.size(), [&](unsigned member, std::size_t begin, std::size_t end) {
      session_.watchdog.check();
      std::vector<Node> found = std::move(freed[member]);
      for (const Node node : std::span(frontier).subspan(begin, end - begin)) {
        for (std::uint64_t edge = firstEdge(node); edge < firstEdge(node + 1); ++edge) {
          if (target(edge) != none && adjust(incoming_.as<Node>()[target(edge)], none, shared) == 0)
            found.push_back(target(edge));
        }
      }
      freed[member] = std::move(found);
    });
    frontier.clear();
    for (std::vector<Node>& some : freed) {
      frontier.insert(frontier.end(), some.begin(), some.end());
      some.clear();
    }
  }
  return removed < size_;
}

}  // namespace rtmcc::rt
