#pragma once

#include <memory>
#include <span>
#include <vector>

#include "runtime/store/state_keys.h"
#include "runtime/terms/context.h"

namespace rtmcc::rt {

/// The slots that every state has. The model's own follow.
enum FixedSlot : std::uint8_t {
  ObserverSlot,
  TimeSlot,
  /// The whole term, for a state that does not have the shape which the layout expects; else `nothing`.
  WholeSlot,
  FirstModelSlot,
};

/// The steps of one state, each as the slots that it changes.
struct Steps {
  struct Step {
    std::uint32_t rule = 0;
    /// Its changes end here, and begin where those of the step before end.
    std::uint32_t end = 0;
    /// Interned; `nothing` for an instantaneous step.
    Value duration = nothing;
  };

  void close(std::uint32_t rule, Value duration) {
    steps.push_back({rule, static_cast<std::uint32_t>(changes.size()), duration});
  }

  std::vector<Step> steps;
  std::vector<Change> changes;
};

/// One thread's view of a model's states as vectors of codes. Code 0 of every model slot is `nothing`.
class Stepper {
 public:
  Stepper(Context& context, StateKeys& keys) : context_(context), keys_(keys) {}
  virtual ~Stepper() = default;

  virtual Value termOf(std::span<const Code> codes) = 0;
  /// Adds the changes that turn the state `codes` into this term.
  virtual void encode(Value term, std::span<const Code> codes, std::vector<Change>& changes) = 0;
  /// Adds the steps of a state. `term` is the state's term, or `nothing` if it has not been built.
  virtual void addSteps(std::span<const Code> codes, Value term, Steps& steps);

 protected:
  /// Turns what the rules have emitted, each a whole state, into steps.
  void takeEmitted(std::span<const Code> codes, Steps& steps);
  /// Changes a slot to a term, unless it holds that already.
  void assign(std::uint32_t slot, Value term, std::span<const Code> codes, std::vector<Change>& changes);
  void encodeWhole(Value term, std::span<const Code> codes, std::vector<Change>& changes);

  Context& context_;
  StateKeys& keys_;
};

std::size_t countSlots(const Algebra& algebra, const QueryInfo& query);
std::unique_ptr<Stepper> makeStepper(Context& context, StateKeys& keys, const QueryInfo& query);

}  // namespace rtmcc::rt
