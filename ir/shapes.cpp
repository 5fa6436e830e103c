#include "ir/shapes.h"

#include <algorithm>
#include <utility>

namespace rtmcc::ir {
namespace {

/// `s N`, `- N` and `N / M` take numbers apart.
bool buildsNumbers(const Symbol& symbol) {
  return symbol.primitive == Primitive::Successor || symbol.primitive == Primitive::Negate ||
         symbol.primitive == Primitive::Divide;
}

}  // namespace

Shapes::Shapes(const Theory& theory) : theory_(theory), signature_(theory.signature) {}

bool Shapes::mayHaveTop(const Term& pattern, SymbolId top) const { return mayMatch(pattern, top); }

bool Shapes::mayBeLiteral(const Term& pattern) const { return mayMatch(pattern, std::nullopt); }

bool Shapes::mayBeGranted(Top top, SortId sort) const {
  if (theory_.memberships.empty()) return false;
  if (!grants_) {
    Grants& grants = grants_.emplace();
    for (const Statement& membership : theory_.memberships) {
      const Term& left = membership.left;
      const bool isFree = left->isApplication() && signature_[left->symbol].isFree();
      (isFree ? grants.byTop[left->symbol] : grants.anywhere).insert(membership.sort);
      if (isFree && buildsNumbers(signature_[left->symbol])) grants.byTop[std::nullopt].insert(membership.sort);
    }
  }
  const auto isWithin = [&](SortId granted) { return signature_.leq(granted, sort); };
  return std::ranges::any_of(grants_->byTop[top], isWithin) || std::ranges::any_of(grants_->anywhere, isWithin);
}

bool Shapes::mayHaveSort(Top top, SortId sort) const {
  if (top && signature_.kindOf(*top) != signature_.kindOf(sort)) return false;
  if (top) {
    return signature_.isKind(sort) || mayBeGranted(top, sort) ||
           std::ranges::any_of(signature_[*top].declarations,
                               [&](const Declaration& one) { return signature_.leq(one.range, sort); });
  }
  for (std::size_t index = 0; index < literalSortCount; ++index) {
    const auto literalSort = signature_.literalSort(static_cast<LiteralSort>(index));
    if (!literalSort || signature_.kindOf(*literalSort) != signature_.kindOf(sort)) continue;
    if (signature_.leq(*literalSort, sort) || mayBeGranted(top, sort)) return true;
  }
  return false;
}

std::vector<Term> Shapes::survivorsOf(const Term& pattern) const {
  const Symbol& symbol = signature_[pattern->symbol];
  const std::vector<Term>& arguments = pattern->arguments;
  if (symbol.idempotent) return arguments;
  if (!symbol.identity) return {};
  // All before a survivor must vanish, and all after it.
  const auto vanishes = [&](std::size_t index) { return mayBeIdentity(arguments[index], pattern->symbol); };
  std::size_t last = 0;
  while (symbol.leftIdentity && last + 1 < arguments.size() && vanishes(last)) ++last;
  std::size_t first = arguments.size() - 1;
  while (symbol.rightIdentity && first > 0 && vanishes(first)) --first;
  std::vector<Term> survivors;
  for (; first <= last; ++first) survivors.push_back(arguments[first]);
  return survivors;
}

bool Shapes::mayMatch(const Term& pattern, Top top) const {
  if (pattern->isVariable()) return mayHaveSort(top, pattern->sort);
  if (pattern->isLiteral()) return !top;
  if (top ? pattern->symbol == *top : buildsNumbers(signature_[pattern->symbol])) return true;
  return std::ranges::any_of(survivorsOf(pattern), [&](const Term& survivor) { return mayMatch(survivor, top); });
}

bool Shapes::mayBeIdentity(const Term& pattern, SymbolId of) const {
  const Term& identity = signature_[of].identity;
  if (!identity) return false;
  if (pattern->ground) return equal(pattern, identity);
  if (pattern->isVariable() && identity->normal) return signature_.leq(identity->sort, pattern->sort);
  return mayMatch(pattern, identity->isLiteral() ? std::nullopt : std::optional(identity->symbol));
}

bool Shapes::isRigid(const Term& pattern, SymbolId under) const {
  return !mayHaveTop(pattern, under) && !mayBeIdentity(pattern, under);
}

bool Shapes::holdsUnions(SortId sort, SymbolId collection) const {
  return signature_.leq(signature_.leastSort(collection, std::array{sort, sort}), sort);
}

bool Shapes::holdsParts(SortId sort, SymbolId collection) const {
  if (signature_.isKind(sort)) return true;
  if (hasMemberships(collection) || !holdsUnions(sort, collection)) return false;
  const auto within = [&](SortId declared) { return signature_.leq(declared, sort); };
  return std::ranges::all_of(signature_[collection].declarations, [&](const Declaration& declaration) {
    return !within(declaration.range) || std::ranges::all_of(declaration.domain, within);
  });
}

bool Shapes::hasEquations(SymbolId top) const { return !equationsAt(top).empty(); }

bool Shapes::hasMemberships(SymbolId top) const { return !membershipsAt(top).empty(); }

void Shapes::addTo(Index& index, const Statement& statement, const Term& pattern) const {
  if (pattern->isVariable()) index.open[signature_.kindOf(statement.left)].push_back(&statement);
  if (!pattern->isApplication() || buildsNumbers(signature_[pattern->symbol]))
    index.byTop[std::nullopt].push_back(&statement);
  if (!pattern->isApplication()) return;
  index.byTop[pattern->symbol].push_back(&statement);
  for (const Term& survivor : survivorsOf(pattern)) addTo(index, statement, survivor);
}

template <class Rank>
const Shapes::Statements& Shapes::candidates(Index& index, const std::vector<Statement>& statements, Top top,
                                             const Rank& rank) const {
  if (!std::exchange(index.built, true)) {
    for (const Statement& statement : statements) {
      if (statement.executable) addTo(index, statement, statement.left);
    }
  }
  const auto [answer, isNew] = index.answers.try_emplace(top);
  Statements& found = answer->second;
  if (!isNew) return found;
  found = index.byTop[top];
  if (top) std::ranges::copy(index.open[signature_.kindOf(*top)], std::back_inserter(found));
  std::ranges::sort(found, {}, [&](const Statement* statement) { return std::pair(rank(*statement), statement); });
  found.erase(std::unique(found.begin(), found.end()), found.end());
  std::erase_if(found, [&](const Statement* statement) {
    return (top && signature_.kindOf(*top) != signature_.kindOf(statement->left)) || !mayMatch(statement->left, top);
  });
  return found;
}

const Shapes::Statements& Shapes::equationsAt(SymbolId top) const {
  return candidates(equations_, theory_.equations, top, [](const Statement& equation) { return equation.otherwise; });
}

const Shapes::Statements& Shapes::membershipsAt(std::optional<SymbolId> topOrLiteral) const {
  // Larger sorts first: a membership may rely on the sort that another one gave.
  return candidates(memberships_, theory_.memberships, topOrLiteral,
                    [&](const Statement& membership) { return ~signature_.countBelow(membership.sort); });
}

const Shapes::Statements& Shapes::rulesAt(std::optional<SymbolId> topOrLiteral) const {
  return candidates(rules_, theory_.rules, topOrLiteral, [](const Statement&) { return 0; });
}

std::vector<Term> lazyVariables(const Signature& signature, const Term& pattern) {
  std::vector<Term> found;
  forEachSubterm(pattern, [&](const Term& part) {
    for (std::size_t index = 0; index < part->arguments.size(); ++index) {
      if (signature[part->symbol].isEager(index)) continue;
      for (const Term& variable : variablesOf(part->arguments[index])) found.push_back(variable);
    }
  });
  return found;
}

}  // namespace rtmcc::ir
