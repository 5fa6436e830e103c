#pragma once

#include "runtime/checkpoint/journal.h"
#include "runtime/checkpoint/tally.h"
#include "runtime/search/courier.h"

namespace rtmcc::rt {

/// What all searches of sampled time share: their states and figures, and how those go into a checkpoint.
class SampledSearch : private Resumable {
 protected:
  /// `observer` may be null.
  SampledSearch(Session& session, Journal& journal, Observer* observer);

  /// Runs the search, or what is left of it. `variant` tells apart the searches of one query.
  void conduct(const std::string& variant = "");

  virtual void explore() = 0;
  /// What this rank has done so far. A fresh search has no parts to load.
  virtual void saveProgress(StateWriter& writer) = 0;
  virtual void loadProgress(std::span<StateReader* const> parts, bool redistributes) = 0;
  /// What `explore` has found.
  virtual void saveConclusion(StateWriter& writer) = 0;
  virtual void loadConclusion(StateReader& reader) = 0;
  /// What was noticed on the way. Loading merges, so it may be repeated.
  virtual void saveRemarks(StateWriter& writer);
  virtual void loadRemarks(StateReader& reader);
  virtual void countMemory(std::vector<Statistics::Count>& memory) const = 0;

  /// Adds the warnings that say why maximal sampling may have missed behaviour.
  void warnAboutSampling(Result& result) const;
  /// Makes the tally known to the watchdog.
  void publish() {
    session_.watchdog.states.store(tally_.states, std::memory_order_relaxed);
    session_.watchdog.transitions.store(tally_.transitions, std::memory_order_relaxed);
  }
  /// Says how far the search has come, in steps of any kind. It shows which slots are still gaining values.
  void passMilestone(std::uint64_t progress);

  Session& session_;
  Journal& journal_;
  Space space_;
  Courier courier_;
  Tally tally_;

 private:
  void load(std::span<Source> parts, bool redistributes) final;
  void run() final;
  void save(Sink& sink) final;
  void saveOutcome(Sink& sink) final;
  void loadOutcome(Source& source) final;

  [[nodiscard]] std::uint64_t encoding() const;
  void noteStatistics();

  /// How many values each slot had at the last two milestones that are powers of two.
  std::array<Words, 2> valueCounts_;
};

void savePath(StateWriter& writer, std::span<const Key> path);
std::vector<Key> loadPath(StateReader& reader);

}  // namespace rtmcc::rt
