#pragma once

#include <optional>
#include <vector>

#include "runtime/model/actions.h"
#include "runtime/model/footprints.h"
#include "runtime/model/reducer.h"
#include "runtime/model/sweeps.h"

namespace rtmcc::rt {

/// States that are a wrapper around a multiset, whose elements are spread over the slots.
/// Where the compiler could sort the rules and atoms by the elements that they touch, most states never become a term.
class MultisetStepper final : public Stepper {
 public:
  MultisetStepper(Context& context, StateKeys& keys, const QueryInfo& query);

  void load(std::span<const Code> codes) override;
  Valuation valuation() override;
  void addSteps(Steps& steps) override;
  Change* encode(Value state, Change* changes) override;
  Value representative(Value state, Renaming* renaming) override;

  [[nodiscard]] bool canBeTabulated() const override;
  [[nodiscard]] bool gaveAllCauses() const override { return regular_ && !tookWhole_; }
  std::span<const SlotSet> slotsReadTogether() override { return actions_->slotsReadTogether(); }
  void summarise(std::uint32_t endSlot, std::vector<std::uint64_t>& summary) override;

 private:
  using ElementId = Inventory::ElementId;

  Value buildTerm() override { return stateOf(elements_); }
  Value multisetOf(std::span<const ElementId> elements);
  Value stateOf(std::span<const ElementId> elements);
  void applyToWhole(FunctionIndex rules, Steps& steps);
  void addRealSteps(Steps& steps);
  /// Lists a state's elements in `successor_`.
  void takeSuccessor(Value state);
  /// Turns `successor_` into the elements of its representative.
  void reduceSuccessor(Renaming* renaming);
  /// Writes the changes that give the current state the elements in `successor_`.
  Change* encodeSuccessor(Change* changes);
  void order(std::vector<ElementId>& elements);

  std::uint32_t wrapper_;
  Inventory inventory_;
  Footprints footprints_;
  std::optional<Actions> actions_;
  std::vector<Sweep> sweeps_;
  Reducer reducer_;
  Steps realSteps_;
  std::vector<Code> successorCodes_;
  std::vector<ElementId> successor_;
  /// The current state's elements, slot by slot, and whether the shortcuts apply to it.
  std::span<const ElementId> elements_;
  bool regular_ = false;
  /// Whether some rule had to be applied to the whole term.
  bool tookWhole_ = false;
  std::vector<ElementId> storage_;
  std::vector<ElementId> ordered_;
  std::vector<std::vector<ElementId>> bySlot_;
};

}  // namespace rtmcc::rt
