#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/model/stepper.h"
#include "runtime/report/result.h"

namespace rtmcc::rt {

/// The conditions that a step meets. A cycle is a counterexample if its steps together meet all that are required.
using Marks = std::uint64_t;
/// The step may lie on such a cycle at all.
inline constexpr Marks cyclicMark = Marks{1} << 63;
inline constexpr Marks timeMark = Marks{1} << 62;

/// A position of a counterexample, as the observer saw it.
struct Position {
  /// The observer's state before and after reading the model's; `after` is `nothing` where the violation is complete.
  Value before = nothing;
  Value after = nothing;
  Valuation valuation = 0;
  Value time = nothing;
  /// "step 3 (time 7)".
  std::string name;
};

/// A demand of the property that a counterexample fails, from one position to another.
struct Finding {
  std::string sentence;
  std::string demand;
  Breach::Kind kind = Breach::Kind::Broken;
  std::size_t opened = 0;
  std::size_t failed = 0;
  /// The upper bound of its interval, if that is a number.
  Value bound = nothing;
};

/// Follows a path and looks for a violation of the property. Its states are interned terms. Threads share it.
class Observer {
 public:
  struct Move {
    Value state = nothing;
    Marks marks = 0;
  };

  virtual ~Observer() = default;

  virtual Value initial(Context& context) = 0;
  /// Reads a state of the model. Returns true if the path so far is a violation, whatever follows.
  virtual bool read(Context& context, Value state, Valuation valuation, std::vector<Move>& moves) = 0;
  /// The state after time has passed; `nothing` if no violation can follow from it.
  virtual Value wait(Context& context, Value state, Value duration) = 0;
  /// The marks of a tick whose move has these.
  [[nodiscard]] virtual Marks marksOfTick(Marks marks) const = 0;
  [[nodiscard]] virtual Marks requiredMarks() const = 0;
  /// Says what a counterexample shows. `loop` is the position at which its cycle begins.
  virtual std::vector<Finding> explain(Context& context, const std::vector<Position>& path,
                                       std::optional<std::size_t> loop) = 0;
};

/// Runs the generated one-clock automaton of a query.
std::unique_ptr<Observer> makeClockObserver(const QueryInfo& query);

/// `age + duration`, failing unless the duration is a number.
Value addDuration(Context& context, Value age, Value duration);

}  // namespace rtmcc::rt
