#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/search/breadth_first.h"

namespace rtmcc::rt {

/// A step of a cycle: the state that it reaches, and the marks that it earns.
struct Hop {
  Key target = 0;
  Marks marks = 0;
};

struct Lasso {
  /// The state of the cycle that the search met first.
  BreadthFirst::Target entry;
  /// From there round to it again.
  std::vector<Hop> cycle;
};

/// Collects the edges that may lie on a counterexample's cycle, and looks for such a cycle among those seen so far.
///
/// All threads index the states, resolve the edges, and remove the states that no such cycle leads to. If any are left,
/// Tarjan's algorithm finds the cycle among them, on one thread. Several ranks go on without it.
class CycleFinder {
 public:
  CycleFinder(Session& session, Courier& courier, Marks required);

  void record(unsigned member, Key source, std::span<const Edge> edges) {
    Log& log = logs_[member];
    const std::uint64_t before = log.edgeCount;
    for (const Edge& edge : edges) {
      if ((edge.marks & cyclicMark) == 0) continue;
      if (required_ != 0) log.marks.set(log.edgeCount, edge.marks);
      log.targets.set(log.edgeCount++, edge.target);
    }
    if (log.edgeCount == before) return;
    log.sources.set(log.sourceCount, source);
    log.ends.set(log.sourceCount++, log.edgeCount);
  }

  /// Does nothing if no edge was recorded since the last call.
  std::optional<Lasso> find(const BreadthFirst& search);

  /// What was recorded up to the last mark of the search.
  void mark() noexcept {
    for (Log& log : logs_) log.marked = log.sourceCount;
  }
  void save(StateWriter& writer) const;
  void load(StateReader& reader, const std::function<bool(Key)>& keeps);
  /// Of the edges, and of the largest graph that was built from them.
  void countMemory(std::vector<Statistics::Count>& memory) const;

  /// What one thread recorded: source i has the edges from `ends[i - 1]` to `ends[i]`.
  struct alignas(64) Log {
    std::uint64_t sourceCount = 0;
    std::uint64_t edgeCount = 0;
    std::uint64_t marked = 0;
    StableArray sources;
    StableArray ends;
    StableArray targets;
    StableArray marks;
  };

 private:
  Session& session_;
  Courier& courier_;
  Marks required_;
  std::vector<Log> logs_;
  std::uint64_t examined_ = 0;
  std::uint64_t graphBytes_ = 0;
};

}  // namespace rtmcc::rt
