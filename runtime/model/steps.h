#pragma once

#include <span>
#include <vector>

#include "runtime/interface/value.h"
#include "runtime/store/state_keys.h"

namespace rtmcc::rt {

/// Bit i stands for slot i.
using SlotSet = std::uint64_t;

/// The steps of one state, each as the slots that it changes. Its storage is kept from state to state.
class Steps {
 public:
  struct Step {
    std::uint32_t rule = 0;
    /// Its changes end here, and begin where those of the step before end.
    std::uint32_t end = 0;
    /// Interned; `nothing` for an instantaneous step.
    Value duration = nothing;
  };
  /// Why there is a step: the slots whose elements a rule has matched, or else the argument of a sweep's function.
  struct Cause {
    SlotSet slots = 0;
    Value argument = nothing;
  };
  using Mark = std::size_t;

  [[nodiscard]] std::span<const Step> steps() const { return {steps_.data() + 1, count_}; }
  [[nodiscard]] std::span<const Change> changes(const Step& step) const {
    const std::uint32_t begin = (&step - 1)->end;
    return {changes_.data() + begin, step.end - begin};
  }

  /// Room for the changes of one more step.
  Change* reserve(std::size_t changes) {
    const std::size_t begin = steps_[count_].end;
    if (begin + changes > changes_.size()) [[unlikely]]
      changes_.resize(2 * (begin + changes));
    if (count_ + 1 == steps_.size()) [[unlikely]]
      steps_.resize(2 * steps_.size());
    return changes_.data() + begin;
  }
  /// Adds the step whose changes were written up to `end`.
  void close(const Change* end, std::uint32_t rule, Value duration) {
    steps_[++count_] = {rule, static_cast<std::uint32_t>(end - changes_.data()), duration};
  }

  [[nodiscard]] Mark mark() const { return count_; }
  void rewind(Mark mark) { count_ = mark; }

  /// While this is set, a stepper that can notes the cause of each step.
  bool wantsCauses = false;
  std::vector<Cause> causes;

 private:
  /// The first is no step; it only says where the changes begin.
  std::vector<Step> steps_ = std::vector<Step>(16);
  std::vector<Change> changes_ = std::vector<Change>(64);
  std::size_t count_ = 0;
};

}  // namespace rtmcc::rt
