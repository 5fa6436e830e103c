#include "ir/shapes.h"

#include <algorithm>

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

bool Shapes::mayHaveSort(std::optional<SymbolId> topOrLiteral, SortId sort) const {
  if (topOrLiteral && signature_.kindOf(*topOrLiteral) != signature_.kindOf(sort)) return false;
  const auto grants = [&](const Statement& membership) {
    const Term& left = membership.left;
    return signature_.leq(membership.sort, sort) &&
           (!left->isApplication() || !signature_[left->symbol].isFree() ||
            (topOrLiteral ? left->symbol == *topOrLiteral : buildsNumbers(signature_[left->symbol])));
  };
  if (topOrLiteral) {
    return signature_.isKind(sort) || std::ranges::any_of(theory_.memberships, grants) ||
           std::ranges::any_of(signature_[*topOrLiteral].declarations,
                               [&](const Declaration& one) { return signature_.leq(one.range, sort); });
  }
  for (std::size_t index = 0; index < literalSortCount; ++index) {
    const auto literalSort = signature_.findSort(std::string(nameOf(static_cast<LiteralSort>(index))));
    if (!literalSort || signature_.kindOf(*literalSort) != signature_.kindOf(sort)) continue;
    if (signature_.leq(*literalSort, sort) || std::ranges::any_of(theory_.memberships, grants)) return true;
  }
  return false;
}

bool Shapes::mayMatch(const Term& pattern, std::optional<SymbolId> topOrLiteral) const {
  if (pattern->isVariable()) return mayHaveSort(topOrLiteral, pattern->sort);
  if (pattern->isLiteral()) return !topOrLiteral;
  const Symbol& symbol = signature_[pattern->symbol];
  if (topOrLiteral ? pattern->symbol == *topOrLiteral : buildsNumbers(symbol)) return true;
  if (!symbol.identity && !symbol.idempotent) return false;
  const std::vector<Term>& arguments = pattern->arguments;
  for (std::size_t survivor = 0; survivor < arguments.size(); ++survivor) {
    bool othersVanish = true;
    for (std::size_t other = 0; other < arguments.size() && !symbol.idempotent; ++other) {
      if (other == survivor) continue;
      const bool allowed = other < survivor ? symbol.leftIdentity : symbol.rightIdentity;
      othersVanish = othersVanish && allowed && mayBeIdentity(arguments[other], pattern->symbol);
    }
    if (othersVanish && mayMatch(arguments[survivor], topOrLiteral)) return true;
  }
  return false;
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

bool Shapes::hasEquations(SymbolId top) const { return !candidates(theory_.equations, top).empty(); }

bool Shapes::hasMemberships(SymbolId top) const { return !candidates(theory_.memberships, top).empty(); }

std::vector<const Statement*> Shapes::candidates(const std::vector<Statement>& statements,
                                                 std::optional<SymbolId> topOrLiteral) const {
  std::vector<const Statement*> found;
  for (const Statement& statement : statements) {
    if (topOrLiteral && signature_.kindOf(*topOrLiteral) != signature_.kindOf(statement.left)) continue;
    if (statement.executable && mayMatch(statement.left, topOrLiteral)) found.push_back(&statement);
  }
  return found;
}

std::vector<const Statement*> Shapes::equationsAt(SymbolId top) const {
  std::vector<const Statement*> found = candidates(theory_.equations, top);
  std::ranges::stable_sort(found, {}, [](const Statement* equation) { return equation->otherwise; });
  return found;
}

std::vector<const Statement*> Shapes::membershipsAt(std::optional<SymbolId> topOrLiteral) const {
  // Larger sorts first: a membership may rely on the sort that another one gave.
  std::vector<const Statement*> found = candidates(theory_.memberships, topOrLiteral);
  std::ranges::stable_sort(found, std::greater{},
                           [&](const Statement* membership) { return signature_.countBelow(membership->sort); });
  return found;
}

std::vector<const Statement*> Shapes::rulesAt(std::optional<SymbolId> topOrLiteral) const {
  return candidates(theory_.rules, topOrLiteral);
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
