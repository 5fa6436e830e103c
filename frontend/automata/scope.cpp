#include "frontend/automata/scope.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

TypePtr rangeType(Range range) { return std::make_shared<const Type>(Type{.range = range, .ranged = true}); }

TypePtr plainType(Type::Kind kind) {
  Type type{.kind = kind};
  if (kind == Type::Kind::Bool) type.range = {0, 1};
  if (kind == Type::Kind::Clock || kind == Type::Kind::Channel) type.range = {0, mostCopies};
  return std::make_shared<const Type>(type);
}

TypePtr arrayType(const TypePtr& element, Range indices, const ir::Location& location) {
  const std::int64_t cells = (indices.high - indices.low + 1) * element->cells;
  if (cells < 1 || cells > mostCopies)
    throw ir::InputError(location, fmt::format("an array must hold from 1 to {} values", mostCopies));
  return compoundType(
      {.kind = Type::Kind::Array, .range = indices, .constant = element->constant, .element = element, .cells = cells},
      location);
}

TypePtr compoundType(Type type, const ir::Location& location) {
  constexpr int deepestType = 50;
  if (type.element) type.depth = type.element->depth + 1;
  for (const auto& [name, field] : type.fields) type.depth = std::max(type.depth, field->depth + 1);
  if (type.depth > deepestType)
    throw ir::LimitError(location, fmt::format("arrays and records may nest {} deep", deepestType));
  return std::make_shared<const Type>(std::move(type));
}

std::vector<Leaf> leavesOf(const TypePtr& type) {
  if (!type->isCompound()) return {{"", type}};
  std::vector<Leaf> leaves;
  const auto add = [&](const std::string& step, const TypePtr& part) {
    for (const Leaf& leaf : leavesOf(part)) leaves.push_back({step + leaf.path, leaf.type});
  };
  for (const auto& [name, field] : type->fields) add("." + name, field);
  for (std::int64_t index = type->range.low; type->element && index <= type->range.high; ++index)
    add(fmt::format("[{}]", index), type->element);
  return leaves;
}

bool sameShape(const Type& left, const Type& right) {
  if (left.isNumber() && right.isNumber()) return true;
  return left.kind == right.kind && left.cells == right.cells &&
         (!left.element || sameShape(*left.element, *right.element)) &&
         std::ranges::equal(left.fields, right.fields, [](const auto& one, const auto& other) {
           return one.first == other.first && sameShape(*one.second, *other.second);
         });
}

Term valueTerm(Expr expr) {
  static const TypePtr integer = plainType(Type::Kind::Int);
  return {.type = integer, .expr = std::move(expr)};
}

void Scope::declare(const Token& name, Term term) {
  if (!terms_.emplace(name.text, std::move(term)).second)
    throw ir::InputError(name.location, fmt::format("`{}` is declared twice", name.text));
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
  if (!isNew) throw ir::InputError(name.location, fmt::format("`{}` is declared twice", name.text));
  return entry->second;
}

std::uint32_t PlaceNumbers::find(const Token& name) const {
  if (const auto found = numbers_.find(name.text); found != numbers_.end()) return found->second;
  throw ir::InputError(name.location, fmt::format("`{}` has no state `{}`{}", process_, name.text,
                                                  suggestionAmongKeys(name.text, numbers_)));
}

}  // namespace rtmcc::frontend::automata
