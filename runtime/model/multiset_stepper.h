#pragma once

#include <optional>
#include <vector>

#include "runtime/model/actions.h"

namespace rtmcc::rt {

/// States that are a wrapper around a multiset, whose elements are spread over the slots.
class MultisetStepper final : public Stepper {
 public:
  MultisetStepper(Context& context, StateKeys& keys, const QueryInfo& query);

  Value termOf(std::span<const Code> codes) override;
  void encode(Value term, std::span<const Code> codes, std::vector<Change>& changes) override;
  void addSteps(std::span<const Code> codes, Value term, Steps& steps) override;

 private:
  /// Lists the state's elements, slot by slot.
  void gather(std::span<const Code> codes);

  std::uint32_t wrapper_;
  std::uint32_t collection_;
  Inventory inventory_;
  /// Missing if the rules cannot be told apart by the elements that they touch.
  std::optional<Actions> actions_;
  std::vector<Inventory::ElementId> elements_;
  std::vector<std::vector<Inventory::ElementId>> bySlot_;
};

}  // namespace rtmcc::rt
