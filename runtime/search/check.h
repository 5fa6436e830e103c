#pragma once

#include <optional>
#include <vector>

#include "runtime/observer/obligations.h"
#include "runtime/search/trace.h"

namespace rtmcc::rt {

/// One search of a model under an observer, to the first counterexample or to the end.
class Check final : BreadthFirst {
 public:
  /// The threshold is the observer's.
  Check(Session& session, Journal& journal, Observer& observer, Threshold& threshold);

  /// Returns whether the property holds. `violated` hears of a violation before the search for its path begins.
  bool holds(const std::string& variant, const std::function<void()>& violated);

  struct Counterexample {
    std::vector<Station> stations;
    /// The station at which the cycle begins; the last station repeats it.
    std::optional<std::size_t> loop;
  };
  Counterexample counterexample();

  /// Adds the warnings against false comfort that apply to a property that holds.
  void warn(Result& result) const;

 private:
  void explore() override;
  bool isAttemptDue();
  bool visit(unsigned member, Key state, std::vector<Edge>& edges) override;
  void markFindings() noexcept override { cycles_.mark(); }
  void saveFindings(StateWriter& writer) override;
  void loadFindings(StateReader& reader, const std::function<bool(Key)>& keeps) override;
  void saveConclusion(StateWriter& writer) override;
  void loadConclusion(StateReader& reader) override;
  void saveRemarks(StateWriter& writer) override;
  void loadRemarks(StateReader& reader) override;
  void countMemory(std::vector<Statistics::Count>& memory) const override;

  Threshold& threshold_;
  CycleFinder cycles_;
  std::function<void()> violated_;
  /// The number of states from which cycles are next sought.
  std::uint64_t nextAttempt_ = 1024;
  /// A key plus one, or zero.
  std::atomic<Key> violation_ = 0;
  /// The counterexample. The prefix is empty if there is none, and the cycle if the prefix is enough.
  std::vector<Key> prefix_;
  std::vector<Hop> cycle_;
};

/// Replaces the stored states of a reduced search's counterexample by those of a real path.
void restoreRealStates(Session& session, Explorer& explorer, Check::Counterexample& counterexample);

/// Puts a counterexample's trace, loop and explanation into a result.
void reportCounterexample(Session& session, Observer& observer, const Check::Counterexample& counterexample,
                          Result& result);

}  // namespace rtmcc::rt
