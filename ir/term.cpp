#include "ir/term.h"

#include <algorithm>
#include <set>

namespace rtmcc::ir {

Term makeVariable(std::string name, SortId sort) {
  TermNode node;
  node.kind = TermNode::Kind::Variable;
  node.sort = sort;
  node.ground = false;
  node.name = std::move(name);
  return std::make_shared<const TermNode>(std::move(node));
}

Term markNormal(const Term& term, SortId sort, bool normal) {
  if (term->normal == normal && term->sort == sort) return term;
  TermNode node = *term;
  node.normal = normal;
  node.sort = sort;
  return std::make_shared<const TermNode>(std::move(node));
}

std::strong_ordering compare(const Term& left, const Term& right) {
  if (left == right) return std::strong_ordering::equal;
  if (left->kind != right->kind) return left->kind <=> right->kind;
  if (left->isLiteral()) return compareLiterals(*left->literal, *right->literal);
  if (left->isVariable()) return std::tie(left->name, left->sort) <=> std::tie(right->name, right->sort);
  if (left->symbol != right->symbol) return left->symbol <=> right->symbol;
  if (left->arguments.size() != right->arguments.size()) return left->arguments.size() <=> right->arguments.size();
  for (std::size_t index = 0; index < left->arguments.size(); ++index) {
    if (const auto order = compare(left->arguments[index], right->arguments[index]); std::is_neq(order)) return order;
  }
  return std::strong_ordering::equal;
}

bool equal(const Term& left, const Term& right) { return std::is_eq(compare(left, right)); }

void forEachSubterm(const Term& term, const std::function<void(const Term&)>& visit) {
  visit(term);
  for (const Term& argument : term->arguments) forEachSubterm(argument, visit);
}

bool isLargerThan(const Term& term, std::size_t most) {
  std::vector<const TermNode*> parts{term.get()};
  for (std::size_t at = 0; at < parts.size() && parts.size() <= most; ++at) {
    for (const Term& argument : parts[at]->arguments) parts.push_back(argument.get());
  }
  return parts.size() > most;
}

std::vector<Term> variablesOf(const Term& term) {
  std::vector<Term> variables;
  std::set<Term, TermLess> seen;
  forEachSubterm(term, [&](const Term& part) {
    if (part->isVariable() && seen.insert(part).second) variables.push_back(part);
  });
  return variables;
}

std::size_t occurrences(const Term& variable, const Term& term) {
  std::size_t count = 0;
  forEachSubterm(term, [&](const Term& part) { count += part->isVariable() && equal(part, variable) ? 1 : 0; });
  return count;
}

bool contains(const std::vector<Term>& terms, const Term& term) {
  return std::ranges::any_of(terms, [&](const Term& other) { return equal(other, term); });
}

Term Substitution::find(const Term& variable) const {
  for (const auto& [bound, value] : bindings_) {
    if (bound->sort == variable->sort && bound->name == variable->name) return value;
  }
  return nullptr;
}

}  // namespace rtmcc::ir
