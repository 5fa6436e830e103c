#include "frontend/maude/forecast.h"

#include <algorithm>
#include <ranges>
#include <string_view>
#include <unordered_set>

namespace rtmcc::frontend {

Forecast::Forecast(const Grammar& grammar, Tokens tokens) : signature_(grammar.signature()) {
  // The empty word stands for an argument.
  std::unordered_set<std::string_view> present{""};
  for (const Token& token : tokens) present.insert(token.text);
  const auto occurs = [&](const Grammar::Item& item) { return present.contains(item.token); };
  for (const std::string_view word : present) {
    for (const Grammar::Production* production : grammar.continuing(std::string(word))) {
      if (std::ranges::all_of(production->items, occurs)) possible_[production->items[0].kind].push_back(production);
    }
  }
}

bool Forecast::leadsTo(const Grammar::Production& production, const Goal& goal) {
  if (!goal.kind) return true;
  const auto [entry, isNew] = corners_.try_emplace({goal.kind, goal.precedence, goal.within});
  if (isNew) entry->second = cornersOf(goal);
  return leadsTo(production, goal, entry->second);
}

bool Forecast::leadsTo(const Grammar::Production& production, const Goal& goal, const Corners& corners) const {
  if (gives(production, goal)) return true;
  const auto corner = corners.find(signature_.kindOf(production.symbol));
  return corner != corners.end() && production.precedence <= corner->second;
}

Forecast::Corners Forecast::cornersOf(const Goal& goal) const {
  Corners corners;
  for (bool grew = true; grew;) {
    grew = false;
    for (const Grammar::Production* production : possible_ | std::views::values | std::views::join) {
      if (!leadsTo(*production, goal, corners)) continue;
      const Grammar::Item& first = production->items.front();
      const auto [corner, isNew] = corners.try_emplace(first.kind, first.precedence);
      grew = grew || isNew || corner->second < first.precedence;
      corner->second = std::max(corner->second, first.precedence);
    }
  }
  return corners;
}

Goal Forecast::argumentOf(const Grammar::Production& production, std::size_t item, const Goal& outer) {
  const std::vector<Grammar::Item>& items = production.items;
  const bool isLast = item + 1 == items.size();
  const auto [known, isNew] = afterArguments_.try_emplace({&production, item, isLast ? outer : Goal{}});
  if (isNew && isLast) known->second = sequelsOf(production, outer);
  if (isNew && !isLast) known->second = share(production.variadic ? Sequels{",", ")"} : Sequels{items[item + 1].token});
  return {items[item].kind, items[item].precedence, production.chain ? &production : nullptr, known->second};
}

const Sequels* Forecast::sequelsOf(const Grammar::Production& production, const Goal& goal) {
  const bool isWanted = gives(production, goal);
  if (isWanted && goal.sequels == nullptr) return nullptr;
  Sequels sequels = isWanted ? *goal.sequels : Sequels{};
  for (const Grammar::Production* next : possible_[signature_.kindOf(production.symbol)]) {
    const bool fits = (production.chain && next == &production) || production.precedence <= next->items[0].precedence;
    if (fits && leadsTo(*next, goal)) sequels.insert(next->items[1].token);
  }
  return share(std::move(sequels));
}

}  // namespace rtmcc::frontend
