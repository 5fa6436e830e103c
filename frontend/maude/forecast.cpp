#include "frontend/maude/forecast.h"

#include <algorithm>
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
      if (std::ranges::all_of(production->items, occurs)) possible_.push_back(production);
    }
  }
}

bool Forecast::leadsTo(const Grammar::Production& production, const Goal& goal) {
  if (!goal.kind) return true;
  const auto [entry, isNew] = corners_.try_emplace(goal);
  if (isNew) entry->second = cornersOf(goal);
  return leadsTo(production, goal, entry->second);
}

bool Forecast::leadsTo(const Grammar::Production& production, const Goal& goal, const Corners& corners) const {
  const ir::SortId kind = signature_.kindOf(production.symbol);
  if (kind == goal.kind && production.precedence <= goal.precedence && &production != goal.within) return true;
  const auto corner = corners.find(kind);
  return corner != corners.end() && production.precedence <= corner->second;
}

Forecast::Corners Forecast::cornersOf(const Goal& goal) const {
  Corners corners;
  for (bool grew = true; grew;) {
    grew = false;
    for (const Grammar::Production* production : possible_) {
      if (!leadsTo(*production, goal, corners)) continue;
      const Grammar::Item& first = production->items.front();
      const auto [corner, isNew] = corners.try_emplace(first.kind, first.precedence);
      grew = grew || isNew || corner->second < first.precedence;
      corner->second = std::max(corner->second, first.precedence);
    }
  }
  return corners;
}

}  // namespace rtmcc::frontend
