#include "frontend/maude/grammar.h"

#include "frontend/maude/part.h"

namespace rtmcc::frontend {

Grammar::Grammar(const ir::Signature& signature, const std::vector<VariableSyntax>& variables)
    : signature_(signature), vocabulary_{"(", ")", ","} {
  for (const ir::SymbolId id : signature.symbols()) {
    const Notation& notation = signature[id].notation;
    if (notation.form == Notation::Form::Prefix) addPrefixForm(id, notation.tokens);
    if (notation.tokens.size() > 1) addPrefixForm(id, {signature[id].name});
    if (notation.form != Notation::Form::Mixfix) continue;
    Production production{id, notation.precedence, {}, false};
    std::size_t argument = 0;
    for (const std::string& token : notation.tokens) {
      production.items.push_back(
          token == "_" ? Item{"", signature.argumentKind(id, argument), notation.gather[argument]} : Item{token});
      argument += token == "_" ? 1 : 0;
    }
    const Item& first = production.items.front();
    const Item& last = production.items.back();
    production.chain = signature[id].associative && first.token.empty() && last.token.empty() &&
                       last.precedence >= std::max(first.precedence, production.precedence);
    add(std::move(production));
  }
  ir::ErrorList errors;
  for (const VariableSyntax& declared : variables) {
    errors.attempt([&] {
      variables_[declared.name.text] = ir::makeVariable(declared.name.text, resolveSort(signature, declared.sort));
    });
    vocabulary_.insert(declared.name.text);
  }
  errors.throwIfAny();
}

void Grammar::addPrefixForm(ir::SymbolId id, const std::vector<std::string>& name) {
  const ir::Symbol& symbol = signature_[id];
  Production production{id, 0, {}, symbol.associative};
  for (const std::string& token : name) production.items.push_back({token});
  for (std::size_t argument = 0; argument < symbol.arity(); ++argument) {
    production.items.push_back({argument == 0 ? "(" : ","});
    production.items.push_back({"", signature_.argumentKind(id, argument)});
  }
  if (symbol.arity() > 0) production.items.push_back({")"});
  add(std::move(production));
}

void Grammar::add(Production production) {
  for (const Item& item : production.items) {
    if (!item.token.empty()) vocabulary_.insert(item.token);
  }
  const Item first = production.items.front();
  auto& bucket = first.token.empty() ? byFirstArgument_[production.items[1].token][first.kind] : byToken_[first.token];
  bucket.push_back(std::move(production));
}

std::span<const Grammar::Production> Grammar::startingWith(const std::string& token) const {
  const auto found = byToken_.find(token);
  return found == byToken_.end() ? std::span<const Production>{} : found->second;
}

std::span<const Grammar::Production> Grammar::continuing(ir::SortId kind, const std::string& token) const {
  const auto byKind = byFirstArgument_.find(token);
  if (byKind == byFirstArgument_.end()) return {};
  const auto found = byKind->second.find(kind);
  return found == byKind->second.end() ? std::span<const Production>{} : found->second;
}

std::vector<const Grammar::Production*> Grammar::continuing(const std::string& token) const {
  std::vector<const Production*> all;
  const auto byKind = byFirstArgument_.find(token);
  if (byKind == byFirstArgument_.end()) return all;
  for (const auto& [kind, productions] : byKind->second) {
    for (const Production& production : productions) all.push_back(&production);
  }
  return all;
}

ir::Term Grammar::variable(const std::string& name) const {
  const auto found = variables_.find(name);
  return found == variables_.end() ? nullptr : found->second;
}

}  // namespace rtmcc::frontend
