#pragma once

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

  /// Adds the steps of the state that has these elements. Returns false, with nothing added, if the state has an
  /// element of a sort for which the actions do not stand for their rules.
  bool addSteps(std::span<const ElementId> elements, std::span<const Code> codes, Steps& steps);

 private:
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
  struct Effect {
    std::uint32_t rule = 0;
    /// In `effectEdits_`.
    Stretch edits;
  };
  struct Action {
    /// Null for the rewrites of one element.
    Function fire = nullptr;
    Stretch filters;
  };
  /// Everything remembered about tuples. It is dropped when it grows large.
  struct Cache {
    /// From a node of a trie and an element to the next node; after the last element, to an index into `outcomes`.
    FlatMap trie;
    std::uint32_t nodes = 0;
    std::vector<Stretch> outcomes;
    std::vector<Effect> effects;
    std::vector<std::uint32_t> effectEdits;
    std::vector<Edit> edits;
    FlatMap editIds;
    FlatMap editResults;
  };

  void classify(ElementId element);
  void choose(const Action& action, std::uint32_t filter, std::uint32_t node);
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
  /// For each element, the filters that it passes. The last number stands for "of an unexpected sort".
  std::vector<Stretch> passes_;
  std::vector<std::uint32_t> passed_{0};
  Cache cache_;

  /// For the current state: the positions that pass each filter, and the positions chosen so far.
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint32_t> candidates_;
  std::vector<std::uint32_t> chosen_;
  std::span<const ElementId> elements_;
  std::span<const Code> codes_;
  Steps* steps_ = nullptr;
};

}  // namespace rtmcc::rt
