#pragma once

#include "frontend/maude/script.h"
#include "ir/program.h"
#include "tests/sampled/timed_word.h"
#include "tests/support/harness.h"

namespace rtmcc::test {

/// What the reference evaluator says about a model. It works on the IR as it is before any pass that only serves speed.
class Reference {
 public:
  /// `properties` may be empty, for the model's own commands.
  Reference(const std::string& model, const std::string& properties);

  /// Holds a checker's results against the evaluator: replays every trace, and compares counts, solutions and the
  /// verdicts of one-clock observers. `reduced` says that the checker may have merged states.
  void confirm(const Json& results, bool reduced);

  /// The paths of a property's model that close a loop within `length` steps, as timed words.
  std::vector<TimedWord> lassos(std::size_t order, std::size_t length);
  [[nodiscard]] const ir::Query& query(std::size_t order) const;

 private:
  frontend::Script script_;
  ir::Program program_;
};

}  // namespace rtmcc::test
