#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/checkpoint/journal.h"
#include "runtime/report/result.h"
#include "runtime/system/team.h"
#include "runtime/tasks.h"
#include "runtime/zones/search.h"

namespace rtmcc::rt {

/// Answers a checker's tasks, each under the limits of the run.
class Checker {
 public:
  Checker(const Options& options, const Description& description);

  /// `each` hears of every result as soon as it is known.
  std::vector<Result> answerAll(std::span<const Task> tasks, const std::function<void(const Result&)>& each);
  /// The quotient as DOT. If that is empty, `outcome` has the reason.
  std::string quotient(Result& outcome);

  /// Whether the model failed while it ran.
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  Result answer(const Task& task);
  void answer(const UnitInfo& unit, const QueryInfo& query, Result& result);
  void answer(const automata::Query& query, Result& result);
  /// Runs one search under the limits, and notes what it cost.
  void attempt(const std::string& name, Result& result, const std::function<void()>& search);

  const Options& options_;
  const Description& description_;
  Watchdog watchdog_;
  Team team_;
  Journal journal_;
  zones::Model model_;
  bool failed_ = false;
};

}  // namespace rtmcc::rt
