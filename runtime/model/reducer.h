#pragma once

#include <functional>
#include <span>
#include <vector>

#include "runtime/model/inventory.h"

namespace rtmcc::rt {

/// Maps the elements of a state to those of the state that stands for it.
///
/// Dropped attributes get a fixed value. Symmetric names are then sorted by a hash of what the state says about each,
/// and renamed in that order. Names with equal hashes keep their order, which is exact unless the state relates them to
/// one another; it may then leave several states of one orbit, but always the same ones.
class Reducer {
 public:
  using ElementId = Inventory::ElementId;

  Reducer(Context& context, Inventory& inventory, const QueryInfo& query);

  ElementId withoutDropped(ElementId element);
  /// The renaming that sorts the names of these elements.
  const Renaming& sorting(std::span<const ElementId> elements);
  ElementId renamed(ElementId element, const Renaming& renaming);

 private:
  struct Mention {
    std::uint32_t name = 0;
    /// Of the element as this name sees it, with all other names alike.
    std::uint64_t hash = 0;
  };
  struct Known {
    ElementId reduced = FlatMap::missing;
    bool surveyed = false;
    std::vector<Mention> mentions;
  };

  Known& known(ElementId element);
  const std::vector<Mention>& mentionsIn(ElementId element);
  Value rename(Value term, const std::function<std::uint32_t(std::uint32_t)>& image);

  Context& context_;
  Inventory& inventory_;
  std::vector<Value> names_;
  const QueryInfo& query_;
  std::vector<Known> known_;
  /// From a node and the image of the next name to the next node, or at the end to the renamed element.
  FlatMap trie_;
  std::uint32_t nodes_ = 0;
  std::vector<std::uint64_t> hashes_;
  std::vector<std::uint32_t> order_;
  Renaming renaming_;
};

}  // namespace rtmcc::rt
