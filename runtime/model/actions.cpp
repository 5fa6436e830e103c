#include "runtime/model/actions.h"

#include <algorithm>
#include <utility>

#include "runtime/terms/collections.h"
#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {
namespace {

constexpr std::size_t mostRemembered = 1 << 21;

constexpr std::uint64_t pairOf(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; }

}  // namespace

Actions::Actions(Context& context, StateKeys& keys, Inventory& inventory)
    : context_(context), keys_(keys), inventory_(inventory), collection_(context.algebra.unit.collection) {
  for (const ActionInfo& info : context.algebra.unit.actions) {
    const auto begin = static_cast<std::uint32_t>(filters_.size());
    for (const FunctionIndex filter : info.filters) filters_.push_back(context.algebra.function(filter));
    actions_.push_back({context.algebra.function(info.fire), {begin, static_cast<std::uint32_t>(filters_.size())}});
  }
  const auto alone = static_cast<std::uint32_t>(filters_.size());
  actions_.push_back({nullptr, {alone, alone + 1}});
  counts_.resize(filters_.size() + 2);
  forget();
}

void Actions::forget() {
  cache_ = {};
  cache_.nodes = static_cast<std::uint32_t>(actions_.size());
}

void Actions::classify(ElementId element) {
  const Value term = inventory_[element].term;
  const auto begin = static_cast<std::uint32_t>(passed_.size());
  const auto filterCount = static_cast<std::uint32_t>(filters_.size());
  for (std::uint32_t filter = 0; filter < filterCount; ++filter) {
    if (context_.call(filters_[filter], {term}) != 0) passed_.push_back(filter);
  }
  rewriteEverywhere(context_, term);
  if (!context_.emitted.empty()) passed_.push_back(filterCount);
  context_.emitted.clear();
  if (!std::ranges::all_of(context_.algebra.unit.frameSorts,
                           [&](std::uint32_t sort) { return context_.hasSort(term, sort); }))
    passed_.push_back(filterCount + 1);
  if (element >= passes_.size()) passes_.resize(inventory_.size());
  passes_[element] = {begin, static_cast<std::uint32_t>(passed_.size())};
}

bool Actions::addSteps(std::span<const ElementId> elements, std::span<const Code> codes, Steps& steps) {
  if (cache_.trie.size() + cache_.editResults.size() > mostRemembered) forget();
  const std::size_t width = elements.size();
  if (candidates_.size() < counts_.size() * width) candidates_.resize(counts_.size() * width);
  std::ranges::fill(counts_, 0);
  for (std::uint32_t position = 0; position < width; ++position) {
    const ElementId element = elements[position];
    if (element >= passes_.size() || passes_[element].begin == 0) classify(element);
    for (std::uint32_t at = passes_[element].begin; at < passes_[element].end; ++at) {
      candidates_[passed_[at] * width + counts_[passed_[at]]++] = position;
    }
  }
  if (counts_.back() != 0) return false;
  elements_ = elements;
  codes_ = codes;
  steps_ = &steps;
  chosen_.clear();
  for (std::uint32_t index = 0; index < actions_.size(); ++index) {
    const Action& action = actions_[index];
    if (counts_[action.filters.begin] != 0 && counts_[action.filters.end - 1] != 0)
      choose(action, action.filters.begin, index);
  }
  return true;
}

void Actions::choose(const Action& action, std::uint32_t filter, std::uint32_t node) {
  const bool last = filter + 1 == action.filters.end;
  ElementId previous = FlatMap::missing;
  for (const std::uint32_t position : std::span(candidates_).subspan(filter * elements_.size(), counts_[filter])) {
    // Equal elements are neighbours, and the first that is free stands for them all.
    if (elements_[position] == previous || std::ranges::find(chosen_, position) != chosen_.end()) continue;
    previous = elements_[position];
    chosen_.push_back(position);
    std::uint32_t next = cache_.trie.find(pairOf(node, previous));
    if (next == FlatMap::missing) {
      next = last ? learn(action) : cache_.nodes++;
      cache_.trie.add(pairOf(node, previous), next);
    }
    if (!last) choose(action, filter + 1, next);
    const Stretch outcome = last ? cache_.outcomes[next] : Stretch{};
    for (std::uint32_t index = outcome.begin; index < outcome.end; ++index) {
      const Effect& effect = cache_.effects[index];
      for (std::uint32_t at = effect.edits.begin; at < effect.edits.end; ++at) {
        const Edit& edit = cache_.edits[cache_.effectEdits[at]];
        const Code from = codes_[edit.slot];
        steps_->changes.push_back({edit.slot, from == edit.from ? edit.to : applyEdit(cache_.effectEdits[at], from)});
      }
      steps_->close(effect.rule, nothing);
    }
    chosen_.pop_back();
  }
}

std::uint32_t Actions::learn(const Action& action) {
  std::vector<Value> terms;
  terms.reserve(chosen_.size());
  for (const std::uint32_t position : chosen_) terms.push_back(inventory_[elements_[position]].term);
  if (action.fire != nullptr) action.fire(&context_, terms.data());
  if (action.fire == nullptr) rewriteEverywhere(context_, terms[0]);
  const auto firstEffect = static_cast<std::uint32_t>(cache_.effects.size());
  for (const Emitted& result : std::exchange(context_.emitted, {})) {
    std::vector<ElementId> added;
    std::vector<ElementId> removed;
    for (const Value element : elementsOf(context_, collection_, result.term))
      added.push_back(inventory_.idOf(element));
    for (const std::uint32_t position : chosen_) {
      const auto kept = std::ranges::find(added, elements_[position]);
      if (kept == added.end()) removed.push_back(elements_[position]);
      if (kept != added.end()) added.erase(kept);
    }
    std::vector<std::uint32_t> slots;
    for (const auto* side : {&removed, &added}) {
      for (const ElementId element : *side) slots.push_back(inventory_[element].slot);
    }
    std::ranges::sort(slots);
    slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
    const auto firstEdit = static_cast<std::uint32_t>(cache_.effectEdits.size());
    for (const std::uint32_t slot : slots) cache_.effectEdits.push_back(editFor(slot, removed, added));
    cache_.effects.push_back({result.rule, {firstEdit, static_cast<std::uint32_t>(cache_.effectEdits.size())}});
  }
  cache_.outcomes.push_back({firstEffect, static_cast<std::uint32_t>(cache_.effects.size())});
  return static_cast<std::uint32_t>(cache_.outcomes.size() - 1);
}

std::uint32_t Actions::editFor(std::uint32_t slot, std::span<const ElementId> removed,
                               std::span<const ElementId> added) {
  const auto inSlot = [&](std::span<const ElementId> elements) {
    std::vector<Value> terms;
    for (const ElementId element : elements) {
      if (inventory_[element].slot == slot) terms.push_back(inventory_[element].term);
    }
    return context_.intern(join(context_, collection_, terms));
  };
  const Edit edit{slot, ~Code{0}, 0, inSlot(removed), inSlot(added)};
  const Value name = context_.intern(context_.make(Tuple, 0, std::array{edit.removed, edit.added}));
  if (const std::uint32_t known = cache_.editIds.find(name); known != FlatMap::missing) return known;
  cache_.edits.push_back(edit);
  cache_.editIds.add(name, static_cast<std::uint32_t>(cache_.edits.size() - 1));
  return static_cast<std::uint32_t>(cache_.edits.size() - 1);
}

Code Actions::applyEdit(std::uint32_t index, Code from) {
  Edit& edit = cache_.edits[index];
  edit.from = from;
  edit.to = cache_.editResults.find(pairOf(index, from));
  if (edit.to != FlatMap::missing) return edit.to;
  const Value rest = subtract(context_, collection_, keys_.value(edit.slot, from), edit.removed);
  edit.to = keys_.code(edit.slot, context_.intern(join(context_, collection_, std::array{rest, edit.added})));
  cache_.editResults.add(pairOf(index, from), edit.to);
  return edit.to;
}

}  // namespace rtmcc::rt
