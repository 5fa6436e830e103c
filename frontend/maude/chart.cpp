#include "frontend/maude/chart.h"

#include <algorithm>

#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

/// Bounds on the time and memory that one term may take: a fixed part, and a part for each token.
constexpr std::size_t mostWork = 12'000'000;
constexpr std::size_t workPerToken = 60;
constexpr std::size_t mostReadings = 4'000'000;
/// Every pass recurses over terms.
constexpr std::size_t deepestTerm = 20'000;
constexpr std::size_t longestSortName = 4'000;
/// An error is explained by the longest terms around it.
constexpr std::size_t mostFragments = 16;

}  // namespace

Chart::Chart(const Grammar& grammar, Tokens tokens)
    : grammar_(grammar),
      signature_(grammar.signature()),
      tokens_(tokens),
      forecast_(grammar, tokens),
      readings_(tokens.size() + 1) {}

const std::vector<const Reading*>& Chart::pursue(std::size_t begin, const Goal& goal) const {
  const auto [entry, isNew] = readings_[begin].try_emplace(goal);
  if (!isNew || begin == tokens_.size()) return entry->second;
  requireShallow(openGoals_++, begin);
  Agenda agenda{begin, goal, {}};
  addLeaves(agenda);
  addParenthesised(agenda);
  std::vector<const Reading*> children;
  for (const Grammar::Production& production : grammar_.startingWith(tokens_[begin].text)) {
    if (forecast_.leadsTo(production, goal)) extend(agenda, production, 1, begin + 1, children);
  }
  // Growth only adds longer readings, so each is final when its turn comes.
  for (const auto& [end, found] : agenda.byEnd) {
    const bool mayEnd = isSequel(end, goal.sequels);
    for (const Reading* reading : found) {
      if (mayEnd && goal.wants(signature_.kindOf(reading->sort), reading->precedence, reading->chain))
        entry->second.push_back(reading);
      if (end < tokens_.size()) grow(agenda, *reading);
    }
  }
  --openGoals_;
  return entry->second;
}

bool Chart::isSequel(std::size_t at, const Sequels* sequels) const {
  if (sequels == nullptr || at == tokens_.size() || sequels->contains(tokens_[at].text)) return true;
  if (!sequels->contains("")) return false;
  if (isToken(at, "(") || !grammar_.startingWith(tokens_[at].text).empty()) return true;
  Agenda leaves{at, {}, {}};
  addLeaves(leaves);
  return !leaves.byEnd.empty();
}

void Chart::grow(Agenda& agenda, const Reading& first) const {
  std::vector<const Reading*> children{&first};
  for (const std::string& next : {tokens_[first.end].text, std::string()}) {
    for (const Grammar::Production& production : grammar_.continuing(signature_.kindOf(first.sort), next)) {
      const bool fits = first.chain == &production ? first.goesOn : first.precedence <= production.items[0].precedence;
      if (fits && forecast_.leadsTo(production, agenda.goal)) extend(agenda, production, 1, first.end, children);
    }
  }
}

void Chart::requireShallow(std::size_t depth, std::size_t at) const {
  if (depth > deepestTerm)
    throw ir::LimitError(tokens_[at].location, "operators nest deeper than " + std::to_string(deepestTerm));
}

std::optional<std::pair<ir::SortId, std::size_t>> Chart::sortAt(std::string head, std::size_t at) const {
  if (head.empty() && isToken(at, "[")) head = tokens_[at++].text;
  if ((head.empty() || head == "[") && at < tokens_.size()) head += tokens_[at++].text;
  std::erase(head, '`');
  const auto lookUp = [&](const std::string& name,
                          std::size_t end) -> std::optional<std::pair<ir::SortId, std::size_t>> {
    if (!name.starts_with('[')) {
      const auto sort = signature_.findSort(name);
      return sort ? std::optional(std::pair(*sort, end)) : std::nullopt;
    }
    const bool closed = name.ends_with(']');
    const auto member = signature_.findSort(name.substr(1, name.size() - (closed ? 2 : 1)));
    if (!member || (!closed && !isToken(end, "]"))) return std::nullopt;
    return std::pair(signature_.kindOf(*member), closed ? end : end + 1);
  };
  auto longest = lookUp(head, at);
  for (int depth = 0; at < tokens_.size() && (depth > 0 || isToken(at, "{"));) {
    depth += nesting(tokens_[at]);
    if (head.size() > longestSortName) break;
    head += tokens_[at++].text;
    if (const auto found = depth == 0 ? lookUp(head, at) : std::nullopt) longest = found;
  }
  return longest;
}

void Chart::addLeaves(Agenda& agenda) const {
  const std::size_t begin = agenda.begin;
  const std::string& text = tokens_[begin].text;
  const auto leaf = [&](const ir::Term& term, std::size_t end) {
    if (term) offer(agenda, {begin, end, term->sort, 0, 0, term, std::nullopt, {}});
  };
  leaf(grammar_.variable(text), begin + 1);
  if (auto literal = parseLiteral(text)) leaf(signature_.literal(std::move(*literal)), begin + 1);
  const std::size_t colon = text.rfind(':');
  if (colon == 0 || colon == std::string::npos || text.front() == '"') return;
  if (colon + 1 == text.size() && !isToken(begin + 1, "[")) return;
  if (const auto sort = sortAt(text.substr(colon + 1), begin + 1))
    leaf(ir::makeVariable(text.substr(0, colon), sort->first), sort->second);
}

void Chart::addParenthesised(Agenda& agenda) const {
  if (!isToken(agenda.begin, "(")) return;
  for (const Reading* inner : startingAt(agenda.begin + 1, {")"})) {
    if (!isToken(inner->end, ")")) continue;
    Reading reading{agenda.begin, inner->end + 1, inner->sort, 0, inner->misfits, nullptr, std::nullopt, {inner}};
    reading.depth = inner->depth;
    offer(agenda, reading);
    if (reading.end == tokens_.size() || !tokens_[reading.end].text.starts_with('.') || isToken(reading.end, "."))
      continue;
    const auto qualifier = sortAt(tokens_[reading.end].text.substr(1), reading.end + 1);
    if (!qualifier || signature_.kindOf(qualifier->first) != signature_.kindOf(inner->sort)) continue;
    reading.end = qualifier->second;
    offer(agenda, reading);
  }
}

void Chart::extend(Agenda& agenda, const Grammar::Production& production, std::size_t item, std::size_t at,
                   std::vector<const Reading*>& children) const {
  if (++work_ > mostWork + workPerToken * tokens_.size() || storage_.size() > mostReadings) {
    throw ir::LimitError(locate(tokens_),
                         "this term is too long or too ambiguous to parse; split it into several constants");
  }
  const std::vector<Grammar::Item>& items = production.items;
  if (production.variadic && item + 1 == items.size() && isToken(at, ",")) {
    requireShallow(children.size(), at);
    return extend(agenda, production, item - 1, at + 1, children);
  }
  if (item == items.size()) return complete(agenda, production, at, children);
  if (!items[item].token.empty()) {
    if (isToken(at, items[item].token)) extend(agenda, production, item + 1, at + 1, children);
    return;
  }
  const Goal goal = forecast_.argumentOf(production, item, agenda.goal);
  std::span<const Reading* const> arguments = pursue(at, goal);
  if (goal.sequels == nullptr) arguments = arguments.last(std::min(arguments.size(), mostFragments));
  for (const Reading* argument : arguments) {
    children.push_back(argument);
    extend(agenda, production, item + 1, argument->end, children);
    children.pop_back();
  }
}

void Chart::complete(Agenda& agenda, const Grammar::Production& production, std::size_t end,
                     const std::vector<const Reading*>& children) const {
  const ir::Symbol& symbol = signature_[production.symbol];
  Reading reading{agenda.begin, end, {}, production.precedence, 0, nullptr, production.symbol, children};
  std::vector<ir::SortId> sorts;
  sorts.reserve(children.size());
  for (const Reading* child : children) {
    sorts.push_back(child->sort);
    reading.misfits += child->misfits;
    const bool flattens = symbol.associative && child->symbol == production.symbol;
    reading.depth = std::max(reading.depth, child->depth + (flattens ? 0 : 1));
  }
  requireShallow(reading.depth, agenda.begin);
  reading.sort = signature_.leastSort(production.symbol, sorts);
  const bool partial = signature_.isKind(symbol.declarations.back().range);
  reading.misfits += signature_.isKind(reading.sort) && !partial ? 1 : 0;
  if (production.chain) {
    reading.chain = &production;
    reading.goesOn = children.back()->precedence <= production.items[0].precedence;
  }
  offer(agenda, std::move(reading));
}

void Chart::offer(Agenda& agenda, Reading reading) const {
  std::vector<Reading*>& peers = agenda.byEnd[reading.end];
  const auto role = [](const Reading& one) { return std::tie(one.sort, one.precedence, one.chain, one.goesOn); };
  const auto found = std::ranges::find_if(peers, [&](const Reading* peer) { return role(*peer) == role(reading); });
  if (found == peers.end()) {
    peers.push_back(&storage_.emplace_back(std::move(reading)));
  } else if (reading.misfits < (*found)->misfits) {
    **found = std::move(reading);
  } else if (reading.misfits == (*found)->misfits && (*found)->rival == nullptr) {
    (*found)->rival = &storage_.emplace_back(std::move(reading));
  }
}

std::vector<const Reading*> Chart::readings(std::size_t begin, std::size_t end) const {
  const Sequels next = end < tokens_.size() ? Sequels{tokens_[end].text} : Sequels{};
  const auto [first, last] = std::ranges::equal_range(startingAt(begin, next), end, {}, &Reading::end);
  return {first, last};
}

ir::Term Chart::build(const Reading& reading, bool checked) const {
  // A list is built in one step, since each application would copy and sort all the elements so far.
  const bool flat =
      reading.symbol && signature_[*reading.symbol].associative && !signature_[*reading.symbol].idempotent;
  std::vector<ir::Term> arguments;
  for (std::vector waiting(reading.children.rbegin(), reading.children.rend()); !waiting.empty();) {
    const Reading* child = waiting.back();
    waiting.pop_back();
    if (flat && child->symbol == reading.symbol && (child->rival == nullptr || !checked)) {
      waiting.insert(waiting.end(), child->children.rbegin(), child->children.rend());
    } else {
      arguments.push_back(build(*child, checked));
    }
  }
  ir::Term term = reading.leaf;
  if (!term) term = reading.symbol ? signature_.apply(*reading.symbol, std::move(arguments)) : arguments.front();
  if (checked && reading.rival != nullptr && !ir::equal(term, build(*reading.rival, false)))
    reportAmbiguity(*this, reading, *reading.rival);
  return term;
}

ir::Term Chart::term(const Reading& reading) const { return build(reading, true); }

ir::Term Chart::term(std::size_t begin, std::size_t end, std::optional<ir::SortId> expected) const {
  std::vector<const Reading*> found = readings(begin, end);
  std::erase_if(found, [&](const Reading* one) {
    return expected && signature_.kindOf(one->sort) != signature_.kindOf(*expected);
  });
  if (found.empty()) explainFailure(*this, begin, end, expected);
  std::ranges::stable_sort(found, {}, &Reading::misfits);
  ir::Term best = term(*found[0]);
  for (const Reading* other : std::span(found).subspan(1)) {
    if (other->misfits == found[0]->misfits && !ir::equal(best, term(*other)))
      reportAmbiguity(*this, *found[0], *other);
  }
  return best;
}

ir::Term parseTerm(const Grammar& grammar, Tokens tokens, std::optional<ir::SortId> expected) {
  return Chart(grammar, tokens).term(0, tokens.size(), expected);
}

}  // namespace rtmcc::frontend
