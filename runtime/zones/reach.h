#pragma once

#include <deque>
#include <unordered_map>

#include "runtime/zones/zone_search.h"

namespace rtmcc::rt::zones {

/// Breadth-first search with subsumption, on all threads or on all ranks.
///
/// A level is the largest of the zones that the level before leads to, less those that are covered already. It is
/// expanded in full, even where a successor covers a zone that still waits, so it depends on no order of work.
/// A rank owns the zones of its discrete states, so subsumption needs no other rank.
class Reach : public ZoneSearch {
 public:
  Reach(const Problem& problem, const Means& means, Peaks& peaks, const Inspector& inspect,
        Store::Subsumption subsumption);

 protected:
  /// A state, and its parent's rank and position in the level before.
  struct Arrival {
    Ref state = 0;
    std::uint32_t rank = 0;
    std::uint32_t parent = 0;
  };

  /// Looks at the levels that are done, before the next is begun. Returns whether it has found a path.
  virtual bool examine(bool /*finished*/) { return false; }
  /// Writes the stops of the path to a state that some rank offers by its place in `order_`. Returns their number.
  std::size_t traceBack(std::optional<std::uint64_t> offer);
  [[nodiscard]] unsigned ownerOf(const Move& move) const;
  [[nodiscard]] std::uint64_t levelStart() const { return levels_.back(); }

  Cluster& cluster_ = cluster();
  Store store_;
  /// This rank's states, level by level, and where each level begins.
  std::deque<Arrival> order_;
  std::vector<std::uint64_t> levels_;

 private:
  struct alignas(64) Worker {
    explicit Worker(const Problem& problem) : space(problem) {}

    Space space;
    State state;
    Store::Cursor cursor;
    std::uint64_t transitions = 0;
    Words firings;
    std::vector<Arrival> found;
    /// Targets that are inserted together, so that their places are fetched together; and their parents.
    std::array<Move, 32> batch;
    std::vector<Arrival> origins;
  };

  void run() override;
  /// Expands the rest of a level. Returns false if a state is a goal.
  bool advance();
  void expand(Worker& worker, std::uint64_t index);
  /// `flush` must follow the last.
  void keep(Worker& worker, const Move& move, std::uint32_t rank, std::uint32_t parent);
  void flush(Worker& worker);
  void receive();
  void closeLevel() noexcept;

  [[nodiscard]] std::int64_t kept() const;
  void noteStatistics(Statistics& statistics) const override;

  void save(Sink& sink) override;
  void load(std::span<Source> parts, bool redistributes) override;
  void saveOutcome(Sink& sink) override;
  void loadOutcome(Source& source) override;
  void savePeaks(Sink& sink) const;
  void loadPeaks(Source& source);

  Peaks& peaks_;
  const Inspector& inspect_;
  std::deque<Worker> workers_;
  std::vector<Sink> letters_;
  std::uint64_t expanded_ = 0;
  Tally atLevel_;
  /// A position in `order_` plus one, or zero.
  std::atomic<std::uint64_t> goal_ = 0;
  /// For `--stats`: the number of each location's first edge.
  std::unordered_map<const Place*, std::size_t> firstEdges_;
};

/// An accepting cycle of the exact zone graph, sought by all ranks.
std::optional<Path> findCycleAcrossRanks(const Problem& problem, const Means& means);

}  // namespace rtmcc::rt::zones
