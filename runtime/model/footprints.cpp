#include "runtime/model/footprints.h"

#include <algorithm>

namespace rtmcc::rt {

Footprints::Footprints(Context& context, const Inventory& inventory, const QueryInfo& query, Build build)
    : context_(context), inventory_(inventory), query_(query), build_(std::move(build)) {
  forget();
}

void Footprints::forget() {
  trie_ = {};
  truths_.assign(query_.atoms.size(), Truth::Unknown);
}

void Footprints::classifyNewElements() {
  while (atoms_.size() < inventory_.size()) {
    const Value term = inventory_[static_cast<ElementId>(atoms_.size())].term;
    const auto passes = [&](FunctionIndex filter) {
      return context_.call(context_.algebra.function(filter), {term}) != 0;
    };
    std::uint64_t atoms = 0;
    for (std::size_t atom = 0; atom < query_.atoms.size(); ++atom)
      atoms |= static_cast<std::uint64_t>(std::ranges::any_of(query_.atoms[atom].footprint, passes)) << atom;
    atoms_.push_back(atoms);
  }
}

bool Footprints::holds(std::uint32_t atom, std::span<const ElementId> elements, Value time) {
  constexpr std::size_t mostRemembered = 1 << 18;
  if (atoms_.size() < inventory_.size()) classifyNewElements();
  if (truths_.size() > mostRemembered) forget();
  if (relevant_.size() < elements.size()) relevant_.resize(elements.size());
  std::size_t count = 0;
  for (const ElementId element : elements) {
    relevant_[count] = element;
    count += atoms_[element] >> atom & 1;
  }
  std::uint32_t node = atom;
  for (const ElementId element : std::span(relevant_).first(count)) {
    const std::uint64_t key = pairOf(node, element);
    node = trie_.find(key);
    if (node != FlatMap::missing) continue;
    node = static_cast<std::uint32_t>(truths_.size());
    trie_.add(key, node);
    truths_.push_back(Truth::Unknown);
  }
  if (truths_[node] == Truth::Unknown) {
    const bool truth = context_.test(context_.algebra.function(query_.atoms[atom].test),
                                     {build_(std::span(relevant_).first(count)), time});
    truths_[node] = truth ? Truth::True : Truth::False;
  }
  return truths_[node] == Truth::True;
}

}  // namespace rtmcc::rt
