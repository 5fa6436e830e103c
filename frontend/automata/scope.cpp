#include "frontend/automata/scope.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

Term valueTerm(Expr expr) {
  static const TypePtr integer = plainType(Type::Kind::Int);
  return {.type = integer, .expr = std::move(expr)};
}

void Scope::declare(const Token& name, Term term) {
  if (!terms_.emplace(name.text, std::move(term)).second) throw declaredTwice(name);
}

const Term* Scope::find(const std::string& name) const {
  const auto found = terms_.find(name);
  return found == terms_.end() ? nullptr : &found->second;
}

const Term& Scope::resolve(const Token& name, std::vector<std::string> keywords) const {
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer_) {
    if (scope->isFaulty(name.text)) throw ir::followUpError();
    if (const Term* term = scope->find(name.text)) return *term;
  }
  std::vector<std::string> known = std::move(keywords);
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer_)
    std::ranges::copy(scope->names(), std::back_inserter(known));
  throw ir::InputError(name.location, fmt::format("`{}` is not declared{}", name.text, suggestion(name.text, known)));
}

std::vector<std::string> Scope::names() const {
  std::vector<std::string> all;
  all.reserve(terms_.size());
  for (const auto& [name, term] : terms_) all.push_back(name);
  return all;
}

std::uint32_t PlaceNumbers::add(const Token& name) {
  const auto [entry, isNew] = numbers_.emplace(name.text, numbers_.size());
  if (!isNew) throw declaredTwice(name);
  return entry->second;
}

std::uint32_t PlaceNumbers::find(const Token& name) const {
  if (const auto found = numbers_.find(name.text); found != numbers_.end()) return found->second;
  throw ir::InputError(name.location, fmt::format("`{}` has no state `{}`{}", process_, name.text,
                                                  suggestionAmongKeys(name.text, numbers_)));
}

ir::InputError declaredTwice(const Token& name) {
  return {name.location, fmt::format("`{}` is declared twice", name.text)};
}

}  // namespace rtmcc::frontend::automata
