#pragma once

#include <optional>
#include <vector>

#include "runtime/search/trace.h"

namespace rtmcc::rt {

/// One search of a model under an observer, to the first counterexample or to the end.
class Check {
 public:
  Check(Session& session, Observer& observer);

  [[nodiscard]] bool holds() const { return !witness_; }

  struct Counterexample {
    std::vector<Station> stations;
    /// The station at which the cycle begins; the last station repeats it.
    std::optional<std::size_t> loop;
  };
  Counterexample counterexample();

  /// Adds the warnings against false comfort that apply to a property that holds.
  void warn(Result& result) const;

 private:
  Session& session_;
  Space space_;
  BreadthFirst search_;
  /// Its cycle is empty if the path to the entry is enough.
  std::optional<Lasso> witness_;
};

/// Replaces the stored states of a reduced search's counterexample by those of a real path.
void restoreRealStates(Session& session, Explorer& explorer, Check::Counterexample& counterexample);

/// Puts a counterexample's trace, loop and explanation into a result.
void report(Session& session, Observer& observer, const Check::Counterexample& counterexample, Result& result);

}  // namespace rtmcc::rt
