#pragma once

#include <memory>
#include <span>

#include "runtime/model/steps.h"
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

/// Bit i is the truth of atom i in a state.
using Valuation = std::uint64_t;

/// The new number of each symmetric name; empty for no change.
using Renaming = std::vector<std::uint32_t>;

/// One thread's view of a model's states as vectors of codes. Code 0 of every model slot is `nothing`.
class Stepper {
 public:
  Stepper(Context& context, StateKeys& keys, const QueryInfo& query) : context_(context), keys_(keys), query_(query) {}
  virtual ~Stepper() = default;

  /// Makes a state the current one. The codes must stay as they are while it is.
  virtual void load(std::span<const Code> codes) {
    codes_ = codes;
    term_ = nothing;
  }
  Value term() {
    if (term_ == nothing) term_ = codes_[WholeSlot] != 0 ? keys_.value(WholeSlot, codes_[WholeSlot]) : buildTerm();
    return term_;
  }
  virtual Valuation valuation();
  virtual void addSteps(Steps& steps);
  /// Writes the changes, one for each slot at most, that turn the current state into this term. Returns their end.
  virtual Change* encode(Value state, Change* changes) = 0;

  /// The interned term that is stored for a state, which is the state itself unless the query has reductions. With a
  /// renaming, that is applied first, and then extended by the one that sorts the names; without, names stay.
  virtual Value representative(Value state, Renaming* /*renaming*/) { return context_.intern(state); }

  // What Shortcuts learns from.
  /// Whether the atoms and steps of regular states follow from a few slots each, and from a summary of them all.
  [[nodiscard]] virtual bool canBeTabulated() const { return false; }
  /// Whether the current state is regular, and the steps just added all have their causes.
  [[nodiscard]] virtual bool gaveAllCauses() const { return false; }
  /// The sets of slots in which some rule may find its elements, for the values seen so far. It only grows.
  virtual std::span<const SlotSet> slotsReadTogether() { return {}; }
  /// Adds all that the atoms and sweeps can tell of the current state's slots before `endSlot`.
  virtual void summarise(std::uint32_t /*endSlot*/, std::vector<std::uint64_t>& /*summary*/) {}

 protected:
  virtual Value buildTerm() = 0;
  [[nodiscard]] Value time() const { return query_.timed ? keys_.value(TimeSlot, codes_[TimeSlot]) : nothing; }
  bool holds(std::size_t atom) {
    return context_.test(context_.algebra.function(query_.atoms[atom].test), {term(), time()});
  }
  /// Turns what the rules have emitted, each a whole state, into steps.
  void takeEmitted(Steps& steps);
  /// Changes a slot to a term, unless it holds that already.
  Change* assign(std::uint32_t slot, Value value, Change* changes);
  Change* encodeWhole(Value state, Change* changes);

  Context& context_;
  StateKeys& keys_;
  const QueryInfo& query_;
  std::span<const Code> codes_;

 private:
  Value term_ = nothing;
};

std::size_t countSlots(const Algebra& algebra, const QueryInfo& query);
std::unique_ptr<Stepper> makeStepper(Context& context, StateKeys& keys, const QueryInfo& query);

}  // namespace rtmcc::rt
