#include "runtime/model/actions.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "runtime/terms/collections.h"
#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {
namespace {

constexpr std::size_t mostRemembered = 1 << 21;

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
  rowLength_ = filters_.size() / 4 + 1;
  rows_.resize(rowLength_);
  chosen_.resize(filters_.size() + 1);
  slotsPassing_.resize(filters_.size() + 1);
  forget();
}

void Actions::forget() {
  cache_ = {};
  cache_.nodes = static_cast<std::uint32_t>(actions_.size());
}

void Actions::classify(ElementId element) {
  const Value term = inventory_[element].term;
  std::vector<bool> passes;
  passes.reserve(filters_.size() + 1);
  for (const Function filter : filters_) passes.push_back(context_.call(filter, {term}) != 0);
  rewriteEverywhere(context_, term);
  passes.push_back(!context_.emitted.empty());
  context_.emitted.clear();
  const auto [row, isNew] = rowIds_.try_emplace(passes, static_cast<std::uint32_t>(rows_.size()));
  if (isNew) rows_.resize(rows_.size() + rowLength_);
  for (std::size_t filter = 0; filter < passes.size(); ++filter) {
    rows_[row->second + filter / 4][filter % 4] = passes[filter] ? ~0U : 0;
    if (passes[filter]) slotsPassing_[filter] |= SlotSet{1} << inventory_[element].slot % 64;
  }
  rowOf_[element] = row->second;
}

void Actions::addSteps(std::span<const ElementId> elements, std::span<const Code> codes, Steps& steps) {
  if (cache_.trie.size() + cache_.editResults.size() > mostRemembered) forget();
  if (rowOf_.size() < inventory_.size()) rowOf_.resize(inventory_.size());
  for (const ElementId element : elements) {
    if (rowOf_[element] == 0) classify(element);
  }
  blocks_ = (elements.size() + 31) / 32;
  if (candidates_.size() < blocks_ * rowLength_) candidates_.resize(blocks_ * rowLength_);
  for (std::size_t block = 0; block < blocks_; ++block) {
    const std::span<const ElementId> some =
        elements.subspan(32 * block, std::min<std::size_t>(32, elements.size() - 32 * block));
    for (std::size_t lane = 0; lane < rowLength_; ++lane) {
      Lanes found{};
      Lanes bit{1, 1, 1, 1};
      for (const ElementId element : some) {
        found |= rows_[rowOf_[element] + lane] & bit;
        bit += bit;
      }
      candidates_[block * rowLength_ + lane] = found;
    }
  }
  elements_ = elements;
  codes_ = codes;
  steps_ = &steps;
  for (std::uint32_t index = 0; index < actions_.size(); ++index) {
    const Action& action = actions_[index];
    if (blocks_ > 1 || std::min(passing(0, action.filters.begin), passing(0, action.filters.end - 1)) != 0)
      choose(action, 0, index);
  }
}

void Actions::choose(const Action& action, std::uint32_t depth, std::uint32_t node) {
  const std::uint32_t filter = action.filters.begin + depth;
  const bool last = filter + 1 == action.filters.end;
  ElementId previous = FlatMap::missing;
  for (std::uint32_t block = 0; block < blocks_; ++block) {
    std::uint32_t free = passing(block, filter);
    for (const std::uint32_t taken : std::span(chosen_).first(depth))
      free &= ~(static_cast<std::uint32_t>(taken / 32 == block) << taken % 32);
    for (; free != 0; free &= free - 1) {
      chosen_[depth] = 32 * block + static_cast<std::uint32_t>(std::countr_zero(free));
      // Equal elements are neighbours, and the first that is free stands for them all.
      if (std::exchange(previous, elements_[chosen_[depth]]) == elements_[chosen_[depth]]) continue;
      std::uint32_t next = cache_.trie.find(pairOf(node, previous));
      if (next == FlatMap::missing) [[unlikely]] {
        next = last ? learn(action) : cache_.nodes++;
        cache_.trie.add(pairOf(node, previous), next);
      }
      last ? take(next, depth + 1) : choose(action, depth + 1, next);
    }
  }
}

SlotSet Actions::slotsChosen(std::uint32_t elements) const {
  SlotSet slots = 0;
  for (const std::uint32_t position : std::span(chosen_).first(elements))
    slots |= SlotSet{1} << inventory_[elements_[position]].slot;
  return slots;
}

std::span<const SlotSet> Actions::slotsReadTogether() {
  if (slotsListed_ == slotsPassing_) return reads_;
  slotsListed_ = slotsPassing_;
  for (const Action& action : actions_) {
    std::set<SlotSet> sets{0};
    for (std::uint32_t filter = action.filters.begin; filter < action.filters.end; ++filter) {
      for (const SlotSet some : std::exchange(sets, {})) {
        for (SlotSet rest = slotsPassing_[filter]; rest != 0 && sets.size() <= mostReads; rest &= rest - 1)
          sets.insert(some | (rest & -rest));
      }
      if (sets.size() > mostReads) reads_.resize(mostReads + 1);
    }
    for (const SlotSet some : sets) {
      if (readsFewSets() && std::ranges::count(reads_, some) == 0) reads_.push_back(some);
    }
  }
  return reads_;
}

inline void Actions::take(std::uint32_t outcome, std::uint32_t elements) {
  const std::uint32_t* word = cache_.outcomes.data() + outcome;
  for (std::uint32_t steps = *word++; steps > 0; --steps) {
    const std::uint32_t rule = *word++;
    Change* change = steps_->reserve(*word);
    for (std::uint32_t edits = *word++; edits > 0; --edits, ++word) {
      const Edit& edit = cache_.edits[*word];
      const Code from = codes_[edit.slot];
      *change++ = {edit.slot, from == edit.from ? edit.to : applyEdit(*word, from)};
    }
    steps_->close(change, rule, nothing);
    if (steps_->wantsCauses) [[unlikely]]
      steps_->causes.push_back({slotsChosen(elements)});
  }
}

std::uint32_t Actions::learn(const Action& action) {
  const std::span<const std::uint32_t> positions = std::span(chosen_).first(action.filters.end - action.filters.begin);
  std::vector<Value> terms;
  terms.reserve(positions.size());
  for (const std::uint32_t position : positions) terms.push_back(inventory_[elements_[position]].term);
  if (action.fire != nullptr) action.fire(&context_, terms.data());
  if (action.fire == nullptr) rewriteEverywhere(context_, terms[0]);
  std::vector<std::uint32_t>& words = cache_.outcomes;
  const auto outcome = static_cast<std::uint32_t>(words.size());
  words.push_back(static_cast<std::uint32_t>(context_.emitted.size()));
  for (const Emitted& result : std::exchange(context_.emitted, {})) {
    std::vector<ElementId> added;
    std::vector<ElementId> removed;
    for (const Value element : elementsOf(context_, collection_, result.term))
      added.push_back(inventory_.idOf(element));
    for (const std::uint32_t position : positions) {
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
    words.insert(words.end(), {result.rule, static_cast<std::uint32_t>(slots.size())});
    for (const std::uint32_t slot : slots) words.push_back(editFor(slot, removed, added));
  }
  return outcome;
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
