#include "ir/signature.h"

#include <algorithm>

namespace rtmcc::ir {
namespace {

void dropIdentities(const Symbol& symbol, std::vector<Term>& arguments) {
  std::vector<Term> kept;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const bool vanishes =
        (symbol.leftIdentity && index + 1 < arguments.size()) || (symbol.rightIdentity && !kept.empty());
    if (!vanishes || !equal(arguments[index], symbol.identity)) kept.push_back(arguments[index]);
  }
  arguments = std::move(kept);
}

}  // namespace

bool Symbol::isEager(std::size_t argument) const {
  const auto firstAttempt = std::ranges::find(strategy, 0);
  return strategy.empty() || std::find(strategy.begin(), firstAttempt, argument + 1) != firstAttempt;
}

bool Symbol::isFrozen(std::size_t argument) const {
  return !frozen.empty() && frozen[std::min(argument, frozen.size() - 1)];
}

SortId Signature::addKind(std::string name) { return addSort(std::move(name), static_cast<SortId>(sorts_.size())); }

SortId Signature::addSort(std::string name, SortId kind, bool core) {
  const SortId id = sorts_.add({name, kind, core, std::vector<bool>(sorts_.size() + 1)});
  sortsByName_.emplace(std::move(name), id);
  sorts_[id].below.back() = true;
  sorts_[kind].below.resize(sorts_.size());
  sorts_[kind].below.back() = true;
  return id;
}

void Signature::addSubsort(SortId lower, SortId upper) {
  std::vector<SortId> added = sorts();
  std::erase_if(added, [&](SortId id) { return !leq(id, lower); });
  for (const SortId id : sorts()) {
    if (!leq(upper, id) || leq(lower, id)) continue;
    std::vector<bool>& below = sorts_[id].below;
    below.resize(sorts_.size());
    for (const SortId one : added) below[indexOf(one)] = true;
  }
}

SymbolId Signature::addSymbol(Symbol symbol) {
  const SymbolId id = symbols_.add(std::move(symbol));
  symbolsByName_[symbols_[id].name].push_back(id);
  return id;
}

SymbolId Signature::addFunction(const std::string& name, std::vector<SortId> domain, SortId range) {
  Symbol symbol;
  symbol.name = name;
  symbol.notation.tokens = {name};
  symbol.declarations.push_back({std::move(domain), range, {}, false});
  return addSymbol(std::move(symbol));
}

void Signature::orderDeclarations(SymbolId id) {
  std::vector<Declaration>& declarations = symbols_[id].declarations;
  for (std::size_t index = 0, count = declarations.size(); symbols_[id].commutative && index < count; ++index) {
    Declaration swapped = declarations[index];
    std::swap(swapped.domain[0], swapped.domain[1]);
    const auto same = [&](const Declaration& other) {
      return other.domain == swapped.domain && other.range == swapped.range;
    };
    if (std::ranges::none_of(declarations, same)) declarations.push_back(std::move(swapped));
  }
  std::ranges::stable_sort(declarations, {}, [&](const Declaration& one) { return countBelow(one.range); });
}

bool Signature::leq(SortId lower, SortId upper) const {
  const std::vector<bool>& below = sorts_[upper].below;
  return indexOf(lower) < below.size() && below[indexOf(lower)];
}

std::size_t Signature::countBelow(SortId sort) const {
  return static_cast<std::size_t>(std::ranges::count(sorts_[sort].below, true));
}

SortId Signature::argumentKind(SymbolId id, std::size_t argument) const {
  const std::vector<SortId>& domain = symbols_[id].declarations.front().domain;
  return kindOf(domain[std::min(argument, domain.size() - 1)]);
}

std::optional<SortId> Signature::findSort(const std::string& name) const {
  const auto found = sortsByName_.find(name);
  return found == sortsByName_.end() ? std::nullopt : std::optional(found->second);
}

std::span<const SymbolId> Signature::symbolsNamed(const std::string& name) const {
  const auto found = symbolsByName_.find(name);
  return found == symbolsByName_.end() ? std::span<const SymbolId>{} : found->second;
}

std::optional<SymbolId> Signature::findSymbol(const std::string& name, std::span<const SortId> domain,
                                              std::optional<SortId> range) const {
  const auto sameKind = [&](SortId left, SortId right) { return kindOf(left) == kindOf(right); };
  for (const SymbolId id : symbolsNamed(name)) {
    const Declaration& declaration = symbols_[id].declarations.front();
    if (std::ranges::equal(declaration.domain, domain, sameKind) && (!range || sameKind(*range, declaration.range))) {
      return id;
    }
  }
  return std::nullopt;
}

std::optional<SymbolId> Signature::findSymbol(const std::string& name, std::initializer_list<const char*> domain,
                                              const char* range) const {
  std::vector<SortId> sorts;
  for (const char* sortName : domain) {
    const auto sort = findSort(sortName);
    if (!sort) return std::nullopt;
    sorts.push_back(*sort);
  }
  const auto result = findSort(range);
  return result ? findSymbol(name, sorts, result) : std::nullopt;
}

SortId Signature::leastSort(SymbolId id, std::span<const SortId> arguments) const {
  const Symbol& symbol = symbols_[id];
  if (arguments.size() > symbol.arity()) {
    SortId sort = arguments.front();
    for (const SortId next : arguments.subspan(1)) sort = leastSort(id, std::array{sort, next});
    return sort;
  }
  const auto fits = [&](SortId actual, SortId declared) { return leq(actual, declared); };
  for (const Declaration& declaration : symbol.declarations) {
    if (std::ranges::equal(arguments, declaration.domain, fits)) return declaration.range;
  }
  return kindOf(id);
}

std::optional<SortId> Signature::literalSort(LiteralSort sort) const {
  const std::optional<SortId> found = findSort(std::string(nameOf(sort)));
  return found && sorts_[*found].core ? found : std::nullopt;
}

Term Signature::literal(Literal value) const {
  const std::optional<SortId> sort = literalSort(sortOf(value));
  if (!sort) return nullptr;
  TermNode node;
  node.kind = TermNode::Kind::Literal;
  node.sort = *sort;
  node.literal = std::make_shared<const Literal>(std::move(value));
  return std::make_shared<const TermNode>(std::move(node));
}

Term Signature::apply(SymbolId id, std::vector<Term> arguments) const {
  const Symbol& symbol = symbols_[id];
  if (symbol.associative) {
    std::vector<Term> flat;
    for (const Term& argument : arguments) {
      if (!argument->hasTop(id)) flat.push_back(argument);
      if (argument->hasTop(id)) flat.insert(flat.end(), argument->arguments.begin(), argument->arguments.end());
    }
    arguments = std::move(flat);
  }
  if (symbol.identity) dropIdentities(symbol, arguments);
  if (symbol.idempotent && arguments.size() == 2 && equal(arguments[0], arguments[1])) arguments.pop_back();
  if (arguments.size() < symbol.arity()) return arguments.empty() ? symbol.identity : arguments.front();

  TermNode node;
  node.symbol = id;
  node.ground = std::ranges::all_of(arguments, [](const Term& argument) { return argument->ground; });
  if (symbol.commutative && node.ground) std::ranges::stable_sort(arguments, TermLess{});
  std::vector<SortId> sorts;
  sorts.reserve(arguments.size());
  for (const Term& argument : arguments) sorts.push_back(argument->sort);
  node.sort = leastSort(id, sorts);
  node.arguments = std::move(arguments);
  return std::make_shared<const TermNode>(std::move(node));
}

Term Signature::substitute(const Term& term, const Substitution& substitution) const {
  if (term->ground) return term;
  if (term->isVariable()) {
    const Term value = substitution.find(term);
    return value ? value : term;
  }
  std::vector<Term> arguments;
  arguments.reserve(term->arguments.size());
  for (const Term& argument : term->arguments) arguments.push_back(substitute(argument, substitution));
  return apply(term->symbol, std::move(arguments));
}

std::vector<Term> Signature::elements(SymbolId id, const Term& term) const {
  if (term->hasTop(id)) return term->arguments;
  const Symbol& symbol = symbols_[id];
  if (symbol.leftIdentity && symbol.rightIdentity && equal(term, symbol.identity)) return {};
  return {term};
}

}  // namespace rtmcc::ir
