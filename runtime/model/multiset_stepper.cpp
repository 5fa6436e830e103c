#include "runtime/model/multiset_stepper.h"

#include <algorithm>

#include "runtime/terms/collections.h"

namespace rtmcc::rt {

using ElementId = Inventory::ElementId;

MultisetStepper::MultisetStepper(Context& context, StateKeys& keys, const QueryInfo& query)
    : Stepper(context, keys),
      wrapper_(symbolOf(context.algebra.constant(query.skeleton))),
      collection_(query.collection),
      inventory_(context, keys, query),
      bySlot_(keys.slots()) {
  if (context.algebra.unit.collection == collection_) actions_.emplace(context, keys, inventory_);
}

void MultisetStepper::gather(std::span<const Code> codes) {
  elements_.clear();
  for (std::uint32_t slot = FirstModelSlot; slot < codes.size(); ++slot) {
    if (codes[slot] == 0) continue;
    for (const ElementId element : inventory_.bag(slot, codes[slot])) elements_.push_back(element);
  }
}

Value MultisetStepper::termOf(std::span<const Code> codes) {
  if (codes[WholeSlot] != 0) return keys_.value(WholeSlot, codes[WholeSlot]);
  gather(codes);
  const auto less = [&](ElementId left, ElementId right) {
    const Inventory::Element& one = inventory_[left];
    const Inventory::Element& other = inventory_[right];
    return one.rank != other.rank ? one.rank < other.rank : context_.compare(one.term, other.term) < 0;
  };
  if (!std::ranges::is_sorted(elements_, less)) std::ranges::sort(elements_, less);
  Value* const terms = scratch(context_, elements_.size());
  for (std::size_t index = 0; index < elements_.size(); ++index) terms[index] = inventory_[elements_[index]].term;
  const Value multiset = collect(context_, collection_, {terms, elements_.size()});
  return context_.call(context_.algebra[wrapper_].apply,
                       {multiset != nothing ? multiset : context_.algebra[collection_].identity});
}

void MultisetStepper::encode(Value term, std::span<const Code> codes, std::vector<Change>& changes) {
  if (!hasTop(term, wrapper_)) return encodeWhole(term, codes, changes);
  if (codes[WholeSlot] != 0) changes.push_back({WholeSlot, 0});
  const Value multiset = context_.algebra.arguments(term)[0];
  for (const Value element : elementsOf(context_, collection_, multiset)) {
    const ElementId id = inventory_.idOf(element);
    bySlot_[inventory_[id].slot].push_back(id);
  }
  for (std::uint32_t slot = FirstModelSlot; slot < codes.size(); ++slot) {
    std::vector<ElementId>& bag = bySlot_[slot];
    Code code = bag.size() == 1 ? inventory_.codeAlone(bag[0]) : 0;
    if (bag.size() > 1) {
      Value* const terms = scratch(context_, bag.size());
      for (std::size_t index = 0; index < bag.size(); ++index) terms[index] = inventory_[bag[index]].term;
      code = keys_.code(slot, context_.intern(collect(context_, collection_, {terms, bag.size()})));
    }
    if (code != codes[slot]) changes.push_back({slot, code});
    bag.clear();
  }
}

void MultisetStepper::addSteps(std::span<const Code> codes, Value term, Steps& steps) {
  if (!actions_ || codes[WholeSlot] != 0) return Stepper::addSteps(codes, term, steps);
  gather(codes);
  if (!actions_->addSteps(elements_, codes, steps)) return Stepper::addSteps(codes, term, steps);
  if (const Function global = context_.algebra.function(context_.algebra.unit.globalRules)) {
    context_.call(global, {term != nothing ? term : termOf(codes)});
    takeEmitted(codes, steps);
  }
}

}  // namespace rtmcc::rt
