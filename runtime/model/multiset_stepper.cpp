#include "runtime/model/multiset_stepper.h"

#include <algorithm>

#include "runtime/terms/collections.h"

namespace rtmcc::rt {

MultisetStepper::MultisetStepper(Context& context, StateKeys& keys, const QueryInfo& query)
    : Stepper(context, keys, query),
      wrapper_(symbolOf(context.algebra.constant(query.skeleton))),
      inventory_(context, keys, query),
      footprints_(context, inventory_, query,
                  [this](std::span<const ElementId> elements) { return stateOf(elements); }),
      reducer_(context, inventory_, query),
      storage_(keys.slots()),
      bySlot_(keys.slots()) {
  if (context.algebra.unit.collection != query.collection) return;
  actions_.emplace(context, keys, inventory_);
  for (const SweepInfo& sweep : context.algebra.unit.sweeps) sweeps_.emplace_back(context, keys, inventory_, sweep);
}

void MultisetStepper::load(std::span<const Code> codes) {
  Stepper::load(codes);
  std::size_t count = 0;
  bool regular = true;
  for (std::uint32_t slot = FirstModelSlot; slot < codes.size(); ++slot) {
    const Inventory::Bag bag = inventory_.bag(slot, codes[slot]);
    regular &= bag.regular;
    // There is always room for one element of each slot, and writing one even for an empty bag spares a branch.
    storage_[count] = bag.first;
    if (bag.count > 1) {
      storage_.resize(std::max(storage_.size(), count + bag.count + codes.size()));
      std::ranges::copy(inventory_.members(bag), storage_.begin() + static_cast<std::ptrdiff_t>(count));
    }
    count += bag.count;
  }
  elements_ = std::span(storage_).first(count);
  regular_ = regular && actions_ && count > 0;
}

Value MultisetStepper::multisetOf(std::span<const ElementId> elements) {
  Value* const terms = scratch(context_, elements.size());
  for (std::size_t index = 0; index < elements.size(); ++index) terms[index] = inventory_[elements[index]].term;
  return collect(context_, query_.collection, {terms, elements.size()});
}

void MultisetStepper::order(std::vector<ElementId>& elements) {
  const auto less = [&](ElementId left, ElementId right) {
    const Inventory::Element& one = inventory_[left];
    const Inventory::Element& other = inventory_[right];
    return one.rank != other.rank ? one.rank < other.rank : context_.compare(one.term, other.term) < 0;
  };
  if (!std::ranges::is_sorted(elements, less)) std::ranges::sort(elements, less);
}

Value MultisetStepper::stateOf(std::span<const ElementId> elements) {
  ordered_.assign(elements.begin(), elements.end());
  order(ordered_);
  const Value multiset = multisetOf(ordered_);
  return context_.call(context_.algebra[wrapper_].apply,
                       {multiset != nothing ? multiset : context_.algebra[query_.collection].identity});
}

Valuation MultisetStepper::valuation() {
  Valuation valuation = 0;
  for (std::uint32_t atom = 0; atom < query_.atoms.size(); ++atom) {
    valuation |= static_cast<Valuation>(
                     regular_ && query_.atoms[atom].local ? footprints_.holds(atom, elements_, time()) : holds(atom))
                 << atom;
  }
  return valuation;
}

Change* MultisetStepper::encode(Value state, Change* changes) {
  if (!hasTop(state, wrapper_)) return encodeWhole(state, changes);
  takeSuccessor(state);
  return encodeSuccessor(changes);
}

void MultisetStepper::takeSuccessor(Value state) {
  successor_.clear();
  for (const Value element : elementsOf(context_, query_.collection, context_.algebra.arguments(state)[0]))
    successor_.push_back(inventory_.idOf(element));
}

Change* MultisetStepper::encodeSuccessor(Change* changes) {
  if (codes_[WholeSlot] != 0) *changes++ = {WholeSlot, 0};
  for (const ElementId element : successor_) bySlot_[inventory_[element].slot].push_back(element);
  for (std::uint32_t slot = FirstModelSlot; slot < codes_.size(); ++slot) {
    std::vector<ElementId>& bag = bySlot_[slot];
    Code code = bag.size() == 1 ? inventory_.codeAlone(bag[0]) : 0;
    if (bag.size() > 1) {
      order(bag);
      code = keys_.code(slot, context_.intern(multisetOf(bag)));
    }
    if (code != codes_[slot]) *changes++ = {slot, code};
    bag.clear();
  }
  return changes;
}

void MultisetStepper::applyToWhole(FunctionIndex rules, Steps& steps) {
  tookWhole_ = true;
  context_.call(context_.algebra.function(rules), {term()});
  takeEmitted(steps);
}

void MultisetStepper::reduceSuccessor(Renaming* renaming) {
  for (ElementId& element : successor_) element = reducer_.withoutDropped(element);
  if (renaming == nullptr || query_.symmetricNames.empty()) return;
  for (ElementId& element : successor_) element = renaming->empty() ? element : reducer_.renamed(element, *renaming);
  const Renaming& sorting = reducer_.sorting(successor_);
  for (ElementId& element : successor_) element = reducer_.renamed(element, sorting);
  for (std::uint32_t& image : *renaming) image = sorting[image];
}

Value MultisetStepper::representative(Value state, Renaming* renaming) {
  if (!hasTop(state, wrapper_) || query_.reductions.empty()) return context_.intern(state);
  takeSuccessor(state);
  while (renaming != nullptr && renaming->size() < query_.symmetricNames.size())
    renaming->push_back(static_cast<std::uint32_t>(renaming->size()));
  reduceSuccessor(renaming);
  return context_.intern(stateOf(successor_));
}

void MultisetStepper::addSteps(Steps& steps) {
  if (query_.reductions.empty()) return addRealSteps(steps);
  realSteps_.rewind(0);
  realSteps_.wantsCauses = steps.wantsCauses;
  realSteps_.causes.clear();
  addRealSteps(realSteps_);
  steps.causes.swap(realSteps_.causes);
  for (const Steps::Step& step : realSteps_.steps()) {
    successorCodes_.assign(codes_.begin(), codes_.end());
    for (const Change& change : realSteps_.changes(step)) successorCodes_[change.slot] = change.code;
    Change* const changes = steps.reserve(codes_.size());
    if (successorCodes_[WholeSlot] != 0) {
      steps.close(std::ranges::copy(realSteps_.changes(step), changes).out, step.rule, step.duration);
      continue;
    }
    successor_.clear();
    for (std::uint32_t slot = FirstModelSlot; slot < codes_.size(); ++slot) {
      const Inventory::Bag bag = inventory_.bag(slot, successorCodes_[slot]);
      if (bag.count == 1) successor_.push_back(bag.first);
      if (bag.count > 1) std::ranges::copy(inventory_.members(bag), std::back_inserter(successor_));
    }
    Renaming none;
    reduceSuccessor(&none);
    steps.close(encodeSuccessor(changes), step.rule, step.duration);
  }
}

bool MultisetStepper::canBeTabulated() const {
  return actions_ && actions_->readsFewSets() && keys_.slots() <= 64 && context_.algebra.unit.globalRules == 0 &&
         query_.symmetricNames.empty() && std::ranges::all_of(query_.atoms, &AtomInfo::local);
}

void MultisetStepper::summarise(std::uint32_t endSlot, std::vector<std::uint64_t>& summary) {
  for (Sweep& sweep : sweeps_) sweep.addSummaries(codes_.first(endSlot), summary);
  bool any = false;
  for (const ElementId element : elements_) {
    if (inventory_[element].slot >= endSlot) break;
    any = true;
    if (footprints_.matters(element)) summary.push_back(element);
  }
  summary.push_back(any ? 1 : 0);
}

void MultisetStepper::addRealSteps(Steps& steps) {
  tookWhole_ = false;
  if (!regular_ || !actions_) return Stepper::addSteps(steps);
  const UnitInfo& unit = context_.algebra.unit;
  actions_->addSteps(elements_, codes_, steps);
  for (std::size_t index = 0; index < sweeps_.size(); ++index) {
    if (!sweeps_[index].addSteps(codes_, steps)) applyToWhole(unit.sweeps[index].whole, steps);
  }
  if (unit.globalRules != 0) applyToWhole(unit.globalRules, steps);
}

}  // namespace rtmcc::rt
