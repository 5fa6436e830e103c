#include "runtime/model/inventory.h"

#include <algorithm>

#include "runtime/terms/collections.h"

namespace rtmcc::rt {
namespace {

/// A hash of the top two levels of a term that, unlike its address, is the same on every rank and in every run.
std::uint64_t outlineOf(const Algebra& algebra, Value term) {
  const auto top = [&](Value part) { return isInteger(part) ? part : algebra[symbolOf(part)].name; };
  std::uint64_t hash = top(term);
  for (const Value word : algebra.words(term)) hash = mix(hash) + top(word);
  return hash;
}

}  // namespace

Inventory::Inventory(Context& context, StateKeys& keys, const QueryInfo& query)
    : context_(context), keys_(keys), collection_(query.collection), bags_(keys.slots()) {
  for (const ConstantIndex resident : query.residents) residents_.push_back(context.algebra.constant(resident));
}

Inventory::ElementId Inventory::add(Value term) {
  const Algebra& algebra = context_.algebra;
  const auto firstArgument = [&](Value element) {
    return isLiteral(element) || algebra.words(element).empty() ? element : algebra.words(element)[0];
  };
  const auto order = [&](Value resident) {
    return symbolOf(resident) == symbolOf(term) ? context_.compare(firstArgument(resident), firstArgument(term))
                                                : context_.compare(resident, term);
  };
  const auto place = std::ranges::partition_point(residents_, [&](Value resident) { return order(resident) < 0; });
  const auto before = static_cast<std::uint32_t>(place - residents_.begin());
  const bool resident = place != residents_.end() && order(*place) == 0;
  const auto pool = static_cast<std::uint32_t>(
      residents_.size() + scale(mix(outlineOf(algebra, firstArgument(term)) + algebra[symbolOf(term)].name), pools));
  if (elements_.size() == FlatMap::missing)
    throw Stopped("the state's multiset took more than 2^32 different elements");
  elements_.push_back({term, FirstModelSlot + (resident ? before : pool), 2 * before + (resident ? 1 : 0), 0});
  ids_.add(term, static_cast<ElementId>(elements_.size() - 1));
  return static_cast<ElementId>(elements_.size() - 1);
}

Inventory::Bag Inventory::open(std::uint32_t slot, Code code) {
  const Value term = keys_.value(slot, code);
  const Values elements = elementsOf(context_, collection_, term);
  if (members_.size() + elements.size() >= FlatMap::missing)
    throw Stopped("the state's multiset took too many different values");
  Bag bag{elements.size() == 1 ? idOf(term) : static_cast<std::uint32_t>(members_.size()),
          static_cast<std::uint32_t>(elements.size()), true, true};
  for (const Value element : elements) {
    if (elements.size() > 1) members_.push_back(idOf(element));
    for (const std::uint32_t sort : context_.algebra.unit.frameSorts)
      bag.regular = bag.regular && context_.hasSort(element, sort);
  }
  if (code >= bags_[slot].size()) bags_[slot].resize(code + 1);
  return bags_[slot][code] = bag;
}

}  // namespace rtmcc::rt
