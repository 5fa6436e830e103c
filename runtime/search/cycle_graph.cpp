#include "runtime/search/cycle_graph.h"

#include <algorithm>

namespace rtmcc::rt {
namespace {

/// How far ahead the loops below fetch the memory that they will need.
constexpr std::size_t lookAhead = 32;

}  // namespace

CycleGraph::CycleGraph(Session& session, Courier& courier, std::span<const CycleFinder::Log> logs, bool hasMarks)
    : FairGraph(session.team, session.watchdog), logs_(logs), hasMarks_(hasMarks) {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  for (const CycleFinder::Log& log : logs) {
    nodes += log.sourceCount;
    edges += log.edgeCount;
  }
  capacity_ = nodes * 2 + 1;
  allocate(nodes, edges, capacity_ * sizeof(Entry));
  index_ = Pages(capacity_ * sizeof(Entry));
  nodes = edges = 0;
  for (const CycleFinder::Log& log : logs) {
    addNodes(log, static_cast<Node>(nodes), edges);
    nodes += log.sourceCount;
    edges += log.edgeCount;
  }
  if (cluster().distributed()) {
    resolveAcrossRanks(courier);
    return;
  }
  edges = 0;
  for (const CycleFinder::Log& log : logs) {
    resolveEdges(log, edges);
    edges += log.edgeCount;
  }
}

void CycleGraph::addNodes(const CycleFinder::Log& log, Node firstNode, std::uint64_t edgeOffset) {
  const bool shared = team_.size() > 1;
  team_.forEach(log.sourceCount, [&](unsigned, std::size_t begin, std::size_t end) {
    watchdog_.check();
    for (std::size_t index = begin; index < end; ++index) {
      if (index + lookAhead < end) __builtin_prefetch(home(log.sources[index + lookAhead]), 1);
      const Key key = log.sources[index];
      const Entry added = entryOf(key, firstNode + static_cast<Node>(index));
      for (Entry* entry = home(key);; entry = after(entry)) {
        std::atomic_ref place(*entry);
        Entry free = place.load(std::memory_order_relaxed);
        if (free != 0) continue;
        if (!shared) place.store(added, std::memory_order_relaxed);
        if (!shared || place.compare_exchange_strong(free, added, std::memory_order_relaxed)) break;
      }
      firstEdges_.as<std::uint64_t>()[firstNode + index + 1] = edgeOffset + log.ends[index];
    }
  });
}

void CycleGraph::resolveEdges(const CycleFinder::Log& log, std::uint64_t edgeOffset) {
  team_.forEach(log.edgeCount, [&](unsigned, std::size_t begin, std::size_t end) {
    watchdog_.check();
    Node* const targets = targets_.as<Node>() + edgeOffset;
    for (std::size_t edge = begin; edge < end; ++edge) {
      if (edge + lookAhead < end) __builtin_prefetch(home(log.targets[edge + lookAhead]));
      targets[edge] = nodeOf(log.targets[edge]);
    }
    for (std::size_t edge = begin; edge < end; ++edge) {
      if (targets[edge] != none) countEdgeInto(targets[edge]);
    }
  });
}

// The owner of each target is asked for its node, and answers in the same order.
void CycleGraph::resolveAcrossRanks(Courier& courier) {
  const CycleFinder::Log& log = logs_.front();
  owners_.resize(log.edgeCount);
  std::vector<Sink> answers(cluster().size());
  for (std::uint64_t begin = 0; cluster().any(begin < log.edgeCount); begin += slice) {
    watchdog_.check();
    const std::uint64_t end = std::min(log.edgeCount, begin + slice);
    for (std::uint64_t edge = begin; edge < end; ++edge) {
      owners_[edge] = courier.ownerOf(log.targets[edge]);
      courier.to(owners_[edge]).put(log.targets[edge]);
    }
    courier.deliver([&](unsigned sender, StateReader& reader) {
      const Key key = reader.get();
      __builtin_prefetch(home(key));
      answers[sender].put(key);
    });
    for (Sink& some : answers) {
      for (std::uint64_t& word : some.words) word = nodeOf(word);
    }
    settleTargets(answers, begin, end);
  }
}

Marks CycleGraph::marks(std::uint64_t edge) const {
  if (!hasMarks_) return cyclicMark;
  const CycleFinder::Log* log = logs_.data();
  for (; edge >= log->edgeCount; ++log) edge -= log->edgeCount;
  return log->marks[edge];
}

}  // namespace rtmcc::rt
