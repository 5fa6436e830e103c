#pragma once

#include <deque>
#include <map>
#include <vector>

#include "ir/evaluator.h"
#include "ir/unit.h"

namespace rtmcc::test {

/// The states and steps of one query, computed on demand by the reference evaluator.
class ReferenceSystem {
 public:
  struct Step {
    std::size_t target = 0;
    const ir::Statement* rule = nullptr;
    /// Null for an instantaneous step.
    ir::Term duration;
  };

  struct State {
    ir::Term term;
    /// Null unless the query keeps time.
    ir::Term time;
    std::uint64_t atoms = 0;
    std::vector<Step> steps;
    bool expanded = false;
    bool deadlocked = false;
    /// A tick would cross the time bound.
    bool cut = false;
  };

  ReferenceSystem(const ir::Unit& unit, const ir::Query& asked);

  /// State 0 is the initial one.
  const State& operator[](std::size_t index);
  /// Expands every reachable state, and returns their number.
  std::size_t explore();
  /// The distinct matches of the query's goal in a state.
  std::size_t matches(std::size_t index);
  ir::Term call(ir::SymbolId function, std::vector<ir::Term> arguments);

  const ir::Query& query;
  const ir::Signature& signature;
  ir::Evaluator evaluator;

 private:
  std::size_t indexOf(const ir::Term& term, const ir::Term& time);
  [[nodiscard]] std::vector<ir::Term> parameters(const State& state) const;
  bool isTrue(const ir::Term& term) const { return ir::equal(term, truth_); }

  ir::Term truth_;
  std::deque<State> states_;
  std::map<ir::Term, std::map<ir::Term, std::size_t, ir::TermLess>, ir::TermLess> indices_;
};

}  // namespace rtmcc::test
