#include "frontend/maude/chart.h"

#include <algorithm>

namespace rtmcc::frontend {
namespace {

/// Bounds on the time and memory that one term may take.
constexpr std::size_t mostWork = 300'000'000;
constexpr std::size_t mostReadings = 4'000'000;

}  // namespace

Chart::Chart(const Grammar& grammar, Tokens tokens)
    : grammar_(grammar), signature_(grammar.signature()), tokens_(tokens), readings_(tokens.size() + 1) {
  for (std::size_t begin = tokens.size(); begin-- > 0;) {
    addLeaves(begin);
    addParenthesised(begin);
    Reading partial;
    partial.begin = begin;
    for (const Grammar::Production& production : grammar.startingWith(tokens[begin].text))
      extend(production, 1, begin + 1, partial);
    // Growth only adds longer readings, so each is final when its turn comes.
    for (const auto& [end, found] : agenda_) {
      for (const Reading* first : found) {
        readings_[begin].push_back(first);
        if (end == tokens.size()) continue;
        partial.children = {first};
        for (const std::string& next : {tokens[end].text, std::string()}) {
          for (const Grammar::Production& production : grammar.continuing(signature_.kindOf(first->sort), next)) {
            if (fits(*first, production.items[0])) extend(production, 1, end, partial);
          }
        }
      }
    }
    agenda_.clear();
  }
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
    head += tokens_[at++].text;
    if (const auto found = depth == 0 ? lookUp(head, at) : std::nullopt) longest = found;
  }
  return longest;
}

void Chart::addLeaves(std::size_t begin) {
  const std::string& text = tokens_[begin].text;
  const auto leaf = [&](const ir::Term& term, std::size_t end) {
    if (term) offer({begin, end, term->sort, 0, 0, term, std::nullopt, {}, nullptr});
  };
  leaf(grammar_.variable(text), begin + 1);
  if (auto literal = parseLiteral(text)) leaf(signature_.literal(std::move(*literal)), begin + 1);
  const std::size_t colon = text.rfind(':');
  if (colon == 0 || colon == std::string::npos || text.front() == '"') return;
  if (colon + 1 == text.size() && !isToken(begin + 1, "[")) return;
  if (const auto sort = sortAt(text.substr(colon + 1), begin + 1))
    leaf(ir::makeVariable(text.substr(0, colon), sort->first), sort->second);
}

void Chart::addParenthesised(std::size_t begin) {
  if (!isToken(begin, "(")) return;
  for (const Reading* inner : readings_[begin + 1]) {
    if (!isToken(inner->end, ")")) continue;
    Reading reading{begin, inner->end + 1, inner->sort, 0, inner->misfits, nullptr, std::nullopt, {inner}, nullptr};
    offer(reading);
    if (reading.end == tokens_.size() || !tokens_[reading.end].text.starts_with('.') || isToken(reading.end, "."))
      continue;
    const auto qualifier = sortAt(tokens_[reading.end].text.substr(1), reading.end + 1);
    if (!qualifier || signature_.kindOf(qualifier->first) != signature_.kindOf(inner->sort)) continue;
    reading.end = qualifier->second;
    offer(reading);
  }
}

bool Chart::fits(const Reading& reading, const Grammar::Item& item) const {
  return reading.precedence <= item.precedence && signature_.kindOf(reading.sort) == item.kind;
}

void Chart::extend(const Grammar::Production& production, std::size_t item, std::size_t at, Reading& partial) {
  const std::vector<Grammar::Item>& items = production.items;
  if (production.variadic && item + 1 == items.size() && isToken(at, ","))
    return extend(production, item - 1, at + 1, partial);
  if (item == items.size()) return complete(production, at, partial);
  if (!items[item].token.empty()) {
    if (isToken(at, items[item].token)) extend(production, item + 1, at + 1, partial);
    return;
  }
  // An associative chain is read in one nesting only, to the right wherever its gathering allows that.
  const bool chained = signature_[production.symbol].associative && item + 1 == items.size() &&
                       items[0].token.empty() && partial.children[0]->symbol == production.symbol &&
                       partial.children[0]->precedence == production.precedence;
  if (chained && items[item].precedence >= production.precedence) return;
  work_ += readings_[at].size() + 1;
  if (work_ > mostWork || storage_.size() > mostReadings) {
    throw ir::InputError(locate(tokens_),
                         "this term is too long or too ambiguous to parse; split it into several constants");
  }
  for (const Reading* argument : readings_[at]) {
    if (!fits(*argument, items[item])) continue;
    partial.children.push_back(argument);
    extend(production, item + 1, argument->end, partial);
    partial.children.pop_back();
  }
}

void Chart::complete(const Grammar::Production& production, std::size_t end, Reading reading) {
  std::vector<ir::SortId> sorts;
  for (const Reading* child : reading.children) {
    sorts.push_back(child->sort);
    reading.misfits += child->misfits;
  }
  reading.end = end;
  reading.symbol = production.symbol;
  reading.precedence = production.precedence;
  reading.sort = signature_.leastSort(production.symbol, sorts);
  const bool partial = signature_.isKind(signature_[production.symbol].declarations.back().range);
  reading.misfits += signature_.isKind(reading.sort) && !partial ? 1 : 0;
  offer(std::move(reading));
}

void Chart::offer(Reading reading) {
  std::vector<Reading*>& peers = agenda_[reading.end];
  const auto found = std::ranges::find_if(
      peers, [&](const Reading* peer) { return peer->sort == reading.sort && peer->precedence == reading.precedence; });
  if (found == peers.end()) {
    peers.push_back(&storage_.emplace_back(std::move(reading)));
  } else if (reading.misfits < (*found)->misfits) {
    **found = std::move(reading);
  } else if (reading.misfits == (*found)->misfits && (*found)->rival == nullptr) {
    (*found)->rival = &storage_.emplace_back(std::move(reading));
  }
}

std::vector<const Reading*> Chart::readings(std::size_t begin, std::size_t end) const {
  const auto [first, last] = std::ranges::equal_range(readings_[begin], end, {}, &Reading::end);
  return {first, last};
}

ir::Term Chart::build(const Reading& reading, bool checked) const {
  std::vector<ir::Term> arguments;
  arguments.reserve(reading.children.size());
  for (const Reading* child : reading.children) arguments.push_back(build(*child, checked));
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
