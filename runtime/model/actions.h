#pragma once

#include <map>
#include <span>
#include <vector>

#include "runtime/model/inventory.h"

namespace rtmcc::rt {

/// Finds the steps that touch only a few elements of a state, and remembers them by those elements.
///
/// The generated filters run once for each element, and a rule's generated body once for each tuple of elements that
/// passes them. After that a step is one lookup, and its effect on each slot another. Rewrites of or inside a single
/// element count as one more action.
class Actions {
 public:
  using ElementId = Inventory::ElementId;

  Actions(Context& context, StateKeys& keys, Inventory& inventory);

  void addSteps(std::span<const ElementId> elements, std::span<const Code> codes, Steps& steps);

  /// The sets of slots that have held elements for all the filters of some action. It only grows.
  std::span<const SlotSet> slotsReadTogether();
  /// False once those were too many to list.
  [[nodiscard]] bool readsFewSets() const { return reads_.size() <= mostReads; }

 private:
  /// Four filters at a time.
  using Lanes [[gnu::vector_size(16)]] = std::uint32_t;

  static constexpr std::size_t mostReads = 512;

  struct Stretch {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };
  /// What a step takes from one slot and puts into it, and the last code to which that was applied.
  struct Edit {
    std::uint32_t slot = 0;
    Code from = ~Code{0};
    Code to = 0;
    Value removed = nothing;
    Value added = nothing;
  };
  struct Action {
    /// Null for the rewrites of one element.
    Function fire = nullptr;
    Stretch filters;
  };
  /// Everything remembered about tuples. It is dropped when it grows large.
  struct Cache {
    /// From an action, or a node, and an element to the next node; after the last element, to an outcome.
    FlatMap trie;
    std::uint32_t nodes = 0;
    /// Each outcome is the number of its steps; then for each step its rule, the number of its edits, and those.
    std::vector<std::uint32_t> outcomes;
    std::vector<Edit> edits;
    FlatMap editIds;
    FlatMap editResults;
  };

  [[nodiscard]] std::uint32_t passing(std::size_t block, std::uint32_t filter) const {
    return candidates_[block * rowLength_ + filter / 4][filter % 4];
  }
  void classify(ElementId element);
  void choose(const Action& action, std::uint32_t depth, std::uint32_t node);
  void take(std::uint32_t outcome, std::uint32_t elements);
  [[nodiscard]] SlotSet slotsChosen(std::uint32_t elements) const;
  std::uint32_t learn(const Action& action);
  std::uint32_t editFor(std::uint32_t slot, std::span<const ElementId> removed, std::span<const ElementId> added);
  Code applyEdit(std::uint32_t index, Code from);
  void forget();

  Context& context_;
  StateKeys& keys_;
  Inventory& inventory_;
  std::uint32_t collection_;
  std::vector<Action> actions_;
  std::vector<Function> filters_;
  /// For each element, a row of `rows_`; 0 until it is classified.
  std::vector<std::uint32_t> rowOf_;
  /// A row has all ones for each filter that its elements pass. Elements that pass the same ones share it.
  std::vector<Lanes> rows_;
  std::map<std::vector<bool>, std::uint32_t> rowIds_;
  std::size_t rowLength_ = 0;
  Cache cache_;
  /// For each filter, the slots in which an element has passed it.
  std::vector<SlotSet> slotsPassing_;
  std::vector<SlotSet> slotsListed_;
  std::vector<SlotSet> reads_;

  /// For the current state: a row for each 32 positions, whose bits say which of them pass each filter.
  std::vector<Lanes> candidates_;
  std::size_t blocks_ = 0;
  std::vector<std::uint32_t> chosen_;
  std::span<const ElementId> elements_;
  std::span<const Code> codes_;
  Steps* steps_ = nullptr;
};

}  // namespace rtmcc::rt
