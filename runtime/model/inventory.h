#pragma once

#include <span>
#include <vector>

#include "runtime/model/stepper.h"
#include "runtime/store/flat_map.h"

namespace rtmcc::rt {

/// One thread's knowledge of the elements of a state's multiset, and of the bags of elements that slots hold.
///
/// An element's slot follows from its operator and first argument. Those of the initial state have a slot each, which
/// then normally holds one object; all others share a few pools. Nothing relies on that: any slot holds any number.
class Inventory {
 public:
  using ElementId = std::uint32_t;
  static constexpr std::uint32_t pools = 4;

  struct Element {
    Value term = nothing;
    std::uint32_t slot = 0;
    /// Elements are in order if their ranks are. A resident's rank is odd.
    std::uint32_t rank = 0;
    /// The code of the bag with only this element, once known; else 0.
    Code alone = 0;
  };

  Inventory(Context& context, StateKeys& keys, const QueryInfo& query);

  ElementId idOf(Value term) {
    const Value interned = context_.intern(term);
    const ElementId id = ids_.find(interned);
    return id != FlatMap::missing ? id : add(interned);
  }
  [[nodiscard]] const Element& operator[](ElementId id) const { return elements_[id]; }
  [[nodiscard]] std::size_t size() const { return elements_.size(); }

  struct Bag {
    /// The element, if there is just one; else where they begin among the members.
    std::uint32_t first = 0;
    std::uint32_t count : 30 = 0;
    bool known : 1 = false;
    /// Whether every element has the sorts that the unit's shortcuts need.
    bool regular : 1 = false;
  };

  Bag bag(std::uint32_t slot, Code code) {
    const std::vector<Bag>& bags = bags_[slot];
    return code < bags.size() && bags[code].known ? bags[code] : open(slot, code);
  }
  /// The elements, in order, of a bag with several.
  [[nodiscard]] std::span<const ElementId> members(Bag bag) const {
    return std::span(members_).subspan(bag.first, bag.count);
  }

  Code codeAlone(ElementId id) {
    Element& element = elements_[id];
    if (element.alone == 0) element.alone = keys_.code(element.slot, element.term);
    return element.alone;
  }

 private:
  ElementId add(Value term);
  Bag open(std::uint32_t slot, Code code);

  Context& context_;
  StateKeys& keys_;
  std::uint32_t collection_;
  std::vector<Value> residents_;
  FlatMap ids_;
  std::vector<Element> elements_;
  std::vector<std::vector<Bag>> bags_;
  std::vector<ElementId> members_;
};

}  // namespace rtmcc::rt
