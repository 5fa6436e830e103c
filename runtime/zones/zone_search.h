#pragma once

#include "runtime/checkpoint/journal.h"
#include "runtime/checkpoint/tally.h"
#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {

/// What all searches of zones share: their figures, the path that they find, and their place in a checkpoint.
class ZoneSearch : protected Resumable {
 public:
  /// Runs the search, or what is left of it. `variant` tells apart the searches of one problem.
  std::optional<Path> conduct(const std::string& variant);

 protected:
  ZoneSearch(const Problem& problem, const Means& means);

  /// Adds the tally to what the query's earlier searches have counted.
  void publish() const;
  virtual void noteStatistics(Statistics& statistics) const = 0;
  static void noteCycleSearch(Statistics& statistics, std::uint64_t bytes);
  void saveOutcome(Sink& sink) override;
  void loadOutcome(Source& source) override;

  const Problem& problem_;
  const Means& means_;
  Watchdog& watchdog_;
  Space space_;
  Tally tally_;
  /// The path that was found: each stop is its state, as Space saves it, and what it may leave pending.
  Sink stops_;
  std::optional<std::size_t> loop_;

 private:
  [[nodiscard]] std::uint64_t encoding() const;
  [[nodiscard]] std::uint64_t parameters() const;
  Path takePath();

  std::uint64_t statesBefore_;
  std::uint64_t transitionsBefore_;
};

}  // namespace rtmcc::rt::zones
