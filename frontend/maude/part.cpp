#include "frontend/maude/part.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "ir/evaluator.h"

namespace rtmcc::frontend {
namespace {

std::optional<ir::SortId> findSortOrKind(const ir::Signature& signature, const std::string& name) {
  if (!name.starts_with('[')) return signature.findSort(name);
  const auto member = signature.findSort(name.substr(1, name.size() - 2));
  return member ? std::optional(signature.kindOf(*member)) : std::nullopt;
}

ir::Statement resolve(const ir::Signature& signature, const NamedStatement& named, const Part& part) {
  const auto term = [&](const std::optional<NamedTerm>& one) {
    return one ? resolve(signature, *one, named.location) : nullptr;
  };
  const auto sort = [&](const std::string& name) {
    return name.empty() ? ir::SortId{} : resolveSort(signature, {name, named.location});
  };
  ir::Statement statement = ir::makeStatement(resolve(signature, named.left, named.location), term(named.right));
  for (const NamedCondition& condition : named.conditions) {
    statement.conditions.push_back({condition.kind, resolve(signature, condition.subject, named.location),
                                    term(condition.other), sort(condition.sort)});
  }
  statement.sort = sort(named.sort);
  statement.label = named.label;
  statement.location = named.location;
  statement.lastLine = named.lastLine;
  statement.otherwise = named.otherwise;
  statement.executable = named.executable;
  statement.core = part.core;
  statement.confluent = part.prelude;
  return statement;
}

}  // namespace

void include(Parts& into, const Parts& added) {
  std::unordered_set<std::string_view> keys;
  for (const auto& part : into) keys.insert(part->key);
  for (const auto& part : added) {
    if (keys.insert(part->key).second) into.push_back(part);
  }
}

std::string sortTestName(const std::string& sort) { return joinOperatorName(splitOperatorName("_::`" + sort)); }

std::string attributeName(const std::string& attribute) { return attribute + "`:_"; }

std::string classConstant(const std::string& sort) { return joinOperatorName(splitOperatorName(sort)); }

NamedTerm toNamed(const ir::Signature& signature, const ir::Term& term) {
  NamedTerm named{term->kind, term->name, {}, signature[term->sort].name, term->literal, {}};
  if (!term->isApplication()) return named;
  const ir::Symbol& symbol = signature[term->symbol];
  named.name = symbol.name;
  for (const ir::SortId sort : symbol.declarations.front().domain) named.domain.push_back(signature[sort].name);
  named.range = signature[symbol.declarations.front().range].name;
  if (symbol.builtin == ir::Builtin::SortTest) named.domain = {signature[symbol.testedSort].name};
  for (const ir::Term& argument : term->arguments) named.arguments.push_back(toNamed(signature, argument));
  return named;
}

NamedStatement toNamed(const ir::Signature& signature, const ir::Statement& statement, NamedStatement::Kind kind) {
  const auto term = [&](const ir::Term& one) { return one ? std::optional(toNamed(signature, one)) : std::nullopt; };
  NamedStatement named{kind,
                       toNamed(signature, statement.left),
                       term(statement.right),
                       statement.right ? "" : signature[statement.sort].name,
                       {},
                       statement.label,
                       statement.location,
                       statement.lastLine,
                       statement.otherwise,
                       statement.executable};
  for (const ir::Condition& condition : statement.conditions) {
    named.conditions.push_back({condition.kind, toNamed(signature, condition.subject), term(condition.other),
                                condition.other ? "" : signature[condition.sort].name});
  }
  return named;
}

ir::SortId resolveSort(const ir::Signature& signature, const Token& name) {
  if (const auto sort = findSortOrKind(signature, name.text)) return *sort;
  std::vector<std::string> known;
  for (const ir::SortId sort : signature.sorts()) known.push_back(signature[sort].name);
  throw ir::InputError(name.location, fmt::format("unknown sort `{}`{}", name.text, suggestion(name.text, known)));
}

std::optional<ir::SymbolId> resolveOperator(const ir::Signature& signature, const std::string& name,
                                            const std::vector<std::string>& domain, const std::string& range) {
  std::vector<ir::SortId> sorts;
  for (const std::string& sortName : domain) {
    const auto sort = findSortOrKind(signature, sortName);
    if (!sort) return std::nullopt;
    sorts.push_back(*sort);
  }
  const auto result = findSortOrKind(signature, range);
  return result ? signature.findSymbol(name, sorts, result) : std::nullopt;
}

ir::Term resolve(const ir::Signature& signature, const NamedTerm& term, const ir::Location& location) {
  if (term.kind == ir::TermNode::Kind::Variable)
    return ir::makeVariable(term.name, resolveSort(signature, {term.range, location}));
  if (term.literal) {
    if (ir::Term literal = signature.literal(*term.literal)) return literal;
    throw ir::InputError(location, fmt::format("the built-in sort `{}` cannot be renamed", term.range));
  }
  const auto symbol = resolveOperator(signature, term.name, term.domain, term.range);
  if (!symbol)
    throw ir::InputError(location, fmt::format("after instantiation, no operator stands for `{}`", term.name));
  std::vector<ir::Term> arguments;
  arguments.reserve(term.arguments.size());
  for (const NamedTerm& argument : term.arguments) arguments.push_back(resolve(signature, argument, location));
  return signature.apply(*symbol, std::move(arguments));
}

ir::Theory buildTheory(const std::string& name, const Parts& parts) {
  ir::Theory theory{name, buildSignature(parts), {}, {}, {}, {}, {}, {}};
  for (const auto& part : parts) {
    if (part->core) theory.coreModules.push_back(part->key);
    theory.warnings.insert(theory.warnings.end(), part->warnings.begin(), part->warnings.end());
    for (const NamedStatement& statement : part->statements) {
      const std::array lists = {&theory.equations, &theory.memberships, &theory.rules};
      lists[static_cast<std::size_t>(statement.kind)]->push_back(resolve(theory.signature, statement, *part));
    }
  }
  // A match may bind a variable to an identity, so each needs its final sort.
  ir::Evaluator evaluator(theory);
  for (const ir::SymbolId id : theory.signature.symbols()) {
    ir::Term& identity = theory.signature.edit(id).identity;
    if (identity) identity = evaluator.settle(identity);
  }
  return theory;
}

}  // namespace rtmcc::frontend
