#pragma once

#include <atomic>

#include <functional>
#include <span>
#include <vector>

#include "runtime/search/sampled_search.h"
#include "runtime/store/key_set.h"
#include "runtime/store/offsets.h"

namespace rtmcc::rt {

/// Explores a space level by level, on all threads when a level is wide, or on all ranks.
///
/// Successors are gathered in batches, whose places in the table are fetched together before any is inserted. States
/// are kept in the order of their levels and have no parent links: a path is found again by expanding the level before.
///
/// A level is done in slices. After each, ranks swap the successors that others own, and all pass a mark. Nothing that
/// lies before a mark ever changes, so a checkpoint can be cut there however abruptly the search stopped after it.
class BreadthFirst : public SampledSearch {
 public:
  /// These three speak of this rank's states.
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Key operator[](std::uint64_t index) const { return states_[index]; }
  [[nodiscard]] std::size_t depthOf(std::uint64_t index) const;

  struct Target {
    Key state = 0;
    std::size_t depth = 0;
  };

 protected:
  BreadthFirst(Session& session, Journal& journal, Observer* observer);

  /// Adds the edges to follow from a state. Returns false to end the search.
  virtual bool visit(unsigned member, Key state, std::vector<Edge>& edges) = 0;
  /// What the visits have gathered up to the last mark. `keeps` says whether what concerns a state belongs here.
  virtual void markFindings() noexcept = 0;
  virtual void saveFindings(StateWriter& writer) = 0;
  virtual void loadFindings(StateReader& reader, const std::function<bool(Key)>& keeps) = 0;
  void countMemory(std::vector<Statistics::Count>& memory) const override;

  [[nodiscard]] bool finished() const { return finished_; }
  /// The level that `advance` expands next.
  [[nodiscard]] std::size_t depth() const { return levels_.size() - 2; }
  /// The states of all ranks up to and including that level.
  [[nodiscard]] std::uint64_t statesToDepth() const { return atLevel_.states; }
  /// Whether that level is at least a tenth wider than the one before. All ranks must ask.
  bool isWidening();
  /// Visits the rest of one level. Returns false if a visit ended the search; `depth` is then still that level.
  bool advance();
  /// Takes the figures back to the start of the level, where they depend on neither threads nor ranks.
  void rewindFigures() { tally_ = atLevel_; }

  /// A shortest path from the initial state to each target, through states that `expands` accepts.
  std::vector<std::vector<Key>> pathsTo(std::span<const Target> targets,
                                        const std::function<bool(Explorer&)>& expands = {});

 private:
  struct alignas(64) Worker {
    std::vector<Edge> batch;
    /// Targets that are yet to be inserted.
    std::vector<Key> keys;
    RecentKeys recent;
    /// The stretch of the level that this worker has claimed.
    std::uint64_t next = 0;
    std::uint64_t end = 0;
    std::uint64_t steps = 0;
    Words firings;
  };

  void saveProgress(StateWriter& writer) final;
  void loadProgress(std::span<StateReader* const> parts, bool redistributes) final;
  void loadStates(std::span<StateReader* const> parts, const std::function<bool(Key)>& keeps);

  void expand(std::uint64_t sliceEnd);
  template <bool Shared>
  void work(unsigned member, std::uint64_t sliceEnd);
  /// Counts the batch, and turns it into keys.
  void dispatch(Worker& worker);
  /// Returns false, keeping the keys, if the table must grow first.
  template <bool Shared>
  bool insert(Worker& worker);
  void insertAlone();
  /// Inserts the states that other ranks have sent.
  void receive();
  /// Adds a state that comes from elsewhere. `insertAlone` must follow the last.
  void admit(Key state);
  void grow();
  void mark(std::uint64_t expanded, bool endsLevel) noexcept;

  Cluster& cluster_ = cluster();
  KeySet visited_{cluster_.size()};
  StableArray states_;
  /// Where each level begins in `states_`, and where the last one ends.
  Offsets levels_;
  std::vector<Worker> workers_;
  /// At the last mark: how many states were expanded, and how many known.
  std::uint64_t expanded_ = 0;
  std::uint64_t known_ = 0;
  Tally atLevel_;
  bool finished_ = false;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> full_ = false;
  alignas(64) std::atomic<std::uint64_t> claimed_ = 0;
  std::atomic<std::uint64_t> size_ = 0;
  /// The size, plus the batches that are being inserted.
  std::atomic<std::uint64_t> promised_ = 0;
};

}  // namespace rtmcc::rt
