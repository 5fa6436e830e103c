#pragma once

#include <span>
#include <vector>

#include "runtime/model/inventory.h"

namespace rtmcc::rt {

/// Takes the steps of a rule that maps a function over every element, under conditions on folds of the elements, as the
/// usual tick rule does with `delta` and `mte`. The functions run once for each bag, and the conditions once for each
/// value of the folds; a step then costs a few lookups for each slot.
class Sweep {
 public:
  Sweep(Context& context, StateKeys& keys, Inventory& inventory, const SweepInfo& info);

  /// Adds the rule's steps from a state with at least one element. Returns false, with nothing added, if the function
  /// would move an element to another slot.
  bool addSteps(std::span<const Code> codes, Steps& steps);

  /// Adds the values of its folds on some slots.
  void addSummaries(std::span<const Code> codes, std::vector<Value>& values) {
    for (Summary& summary : summaries_) values.push_back(summarise(summary, codes));
  }

 private:
  static constexpr unsigned cacheBits = 12;
  static constexpr Code leavesSlot = ~Code{0};

  /// The last result of a function of two words, in a table that forgets.
  struct Cached {
    Value first = nothing;
    Value second = nothing;
    Value result = nothing;
  };
  using Cache = std::vector<Cached>;

  struct Summary {
    Function function = nullptr;
    Function combiner = nullptr;
    /// By slot and code.
    std::vector<std::vector<Value>> ofBags;
    Cache combined;
  };

  template <class Compute>
  static Value lookUp(Cache& cache, Value first, Value second, const Compute& compute) {
    Cached& entry = cache[((first * firstMultiplier) + second) * secondMultiplier >> (64 - cacheBits)];
    if (entry.first != first || entry.second != second) [[unlikely]]
      entry = {first, second, compute()};
    return entry.result;
  }

  Value summarise(Summary& summary, std::span<const Code> codes);
  Value choose();
  Code mapBag(std::uint32_t slot, Code code, Value argument);

  Context& context_;
  StateKeys& keys_;
  Inventory& inventory_;
  const SweepInfo& info_;
  std::vector<Summary> summaries_;
  std::vector<Value> values_;
  /// From the folds' values to a tuple of the function's other argument and the duration, for each step.
  Cache choices_ = Cache(1 << cacheBits);
  Cache mapped_ = Cache(1 << cacheBits);
};

}  // namespace rtmcc::rt
