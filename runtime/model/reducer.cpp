#include "runtime/model/reducer.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "common/digest.h"
#include "runtime/terms/rewriting.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

/// Keeps the trie's first level, which is keyed by elements, apart from the levels that are keyed by nodes.
constexpr std::uint32_t firstLevel = 1U << 31;

}  // namespace

Reducer::Reducer(Context& context, Inventory& inventory, const QueryInfo& query)
    : context_(context),
      inventory_(inventory),
      query_(query),
      hashes_(query.symmetricNames.size()),
      order_(hashes_.size()),
      renaming_(hashes_.size()) {
  for (const ConstantIndex name : query.symmetricNames) names_.push_back(context.algebra.constant(name));
}

Reducer::Known& Reducer::known(ElementId element) {
  if (element >= known_.size()) known_.resize(inventory_.size());
  return known_[element];
}

Reducer::ElementId Reducer::withoutDropped(ElementId element) {
  if (query_.droppedFields.empty()) return element;
  if (known(element).reduced != FlatMap::missing) return known(element).reduced;
  const Value term =
      mapArguments(context_, inventory_[element].term, [&](std::uint32_t symbol, std::size_t index, Value argument) {
        const auto field = std::ranges::find_if(
            query_.droppedFields, [&](const PlaceInfo& one) { return one.symbol == symbol && one.argument == index; });
        const bool absent =
            !isLiteral(argument) && context_.algebra[symbolOf(argument)].info->notation.form == Notation::Form::Absent;
        return field == query_.droppedFields.end() || absent ? argument : context_.algebra.constant(field->value);
      });
  const ElementId reduced = inventory_.idOf(term);
  return known(element).reduced = reduced;
}

Value Reducer::rename(Value term, const std::function<std::uint32_t(std::uint32_t)>& image) {
  return mapArguments(context_, term, [&](std::uint32_t symbol, std::size_t index, Value argument) {
    const bool named = std::ranges::any_of(
        query_.namePlaces, [&](const PlaceInfo& one) { return one.symbol == symbol && one.argument == index; });
    const auto name = named ? std::ranges::find(names_, context_.intern(argument)) : names_.end();
    return name == names_.end() ? argument : names_[image(static_cast<std::uint32_t>(name - names_.begin()))];
  });
}

const std::vector<Reducer::Mention>& Reducer::mentionsIn(ElementId element) {
  Known& facts = known(element);
  if (facts.surveyed) return facts.mentions;
  facts.surveyed = true;
  const Value term = inventory_[element].term;
  std::set<std::uint32_t> present;
  rename(term, [&](std::uint32_t name) { return *present.insert(name).first; });
  for (const std::uint32_t self : present) {
    // Text, unlike an address, is the same in every run.
    const std::string view =
        toText(context_.algebra, rename(term, [&](std::uint32_t name) { return name == self ? 0U : 1U; }));
    facts.mentions.push_back({self, Digest()(view).value});
  }
  return facts.mentions;
}

const Renaming& Reducer::sorting(std::span<const ElementId> elements) {
  std::ranges::fill(hashes_, 0);
  for (const ElementId element : elements) {
    for (const Mention& mention : mentionsIn(element)) hashes_[mention.name] += mention.hash;
  }
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](std::uint32_t name) { return std::pair(hashes_[name], name); });
  for (std::uint32_t place = 0; place < order_.size(); ++place) renaming_[order_[place]] = place;
  return renaming_;
}

Reducer::ElementId Reducer::renamed(ElementId element, const Renaming& renaming) {
  const std::vector<Mention>& mentions = mentionsIn(element);
  std::uint32_t node = element;
  for (const Mention& mention : mentions) {
    const std::uint64_t key = pairOf(node, renaming[mention.name] | (&mention == mentions.data() ? firstLevel : 0));
    node = trie_.find(key);
    if (node != FlatMap::missing) continue;
    node = &mention != &mentions.back()
               ? nodes_++
               : inventory_.idOf(rename(inventory_[element].term, [&](std::uint32_t name) { return renaming[name]; }));
    trie_.add(key, node);
  }
  return node;
}

}  // namespace rtmcc::rt
