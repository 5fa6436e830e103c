#pragma once

#include <functional>
#include <span>
#include <vector>

#include "runtime/model/inventory.h"

namespace rtmcc::rt {

/// Remembers the truth of each atom by the few elements of a state on which it depends.
class Footprints {
 public:
  using ElementId = Inventory::ElementId;
  /// Builds the state that has just these elements.
  using Build = std::function<Value(std::span<const ElementId>)>;

  Footprints(Context& context, const Inventory& inventory, const QueryInfo& query, Build build);

  /// The atom must have a footprint.
  bool holds(std::uint32_t atom, std::span<const ElementId> elements, Value time);

  /// Whether any atom can depend on the element.
  bool matters(ElementId element) {
    classifyNewElements();
    return atoms_[element] != 0;
  }

 private:
  enum class Truth : std::uint8_t { Unknown, False, True };

  void classifyNewElements();
  void forget();

  Context& context_;
  const Inventory& inventory_;
  const QueryInfo& query_;
  Build build_;
  /// For each element, the atoms that it matters to.
  std::vector<std::uint64_t> atoms_;
  /// From a node and an element to the next node. The first nodes are the atoms, with no element yet.
  FlatMap trie_;
  std::vector<Truth> truths_;
  std::vector<ElementId> relevant_;
};

}  // namespace rtmcc::rt
