#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "runtime/search/session.h"
#include "runtime/store/key_set.h"

namespace rtmcc::rt {

/// Explores a space level by level, on all threads when a level is wide.
///
/// Successors are gathered in batches, whose places in the table are fetched together before any is inserted. States
/// are kept in the order of their levels and have no parent links: a path is found again by expanding the level before.
class BreadthFirst {
 public:
  /// Adds the edges to follow from a state. Returns false to end the search.
  using Visit = std::function<bool(unsigned member, Key state, std::vector<Edge>& edges)>;

  BreadthFirst(Session& session, Space& space);

  [[nodiscard]] bool finished() const { return levels_[depth()] == levels_.back(); }
  /// The level that `advance` expands next.
  [[nodiscard]] std::size_t depth() const { return levels_.size() - 2; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Key operator[](std::uint64_t index) const { return states_[index]; }
  [[nodiscard]] std::size_t depthOf(std::uint64_t index) const;

  /// Visits one level. Returns false if a visit ended the search; `depth` is then still that level.
  bool advance(const Visit& visit);

  struct Target {
    Key state = 0;
    std::size_t depth = 0;
  };
  /// A shortest path from the initial state to each target, through states that `expands` accepts.
  std::vector<std::vector<Key>> pathsTo(std::span<const Target> targets,
                                        const std::function<bool(Explorer&)>& expands = {});

 private:
  struct alignas(64) Worker {
    std::vector<Edge> batch;
    std::vector<Key> fresh;
    /// The stretch of the level that this worker has claimed.
    std::uint64_t next = 0;
    std::uint64_t end = 0;
  };

  template <bool Shared>
  void work(unsigned member, const Visit& visit);
  /// Returns false, keeping the batch, if the table must grow first.
  template <bool Shared>
  bool flush(Worker& worker);

  Session& session_;
  Space& space_;
  KeySet visited_;
  StableArray states_;
  /// Where each level begins in `states_`, and where the last one ends.
  std::deque<std::uint64_t> levels_{0, 1};
  std::vector<Worker> workers_;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> full_ = false;
  alignas(64) std::atomic<std::uint64_t> claimed_ = 0;
  std::atomic<std::uint64_t> size_ = 1;
  /// The size, plus the batches that are being inserted.
  std::atomic<std::uint64_t> promised_ = 1;
};

}  // namespace rtmcc::rt
