#include "codegen/catalogue.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "codegen/quoter.h"
#include "common/limits.h"
#include "ir/evaluator.h"
#include "ir/passes/passes.h"
#include "ir/printer.h"

namespace rtmcc::codegen {

using ir::indexOf;

Catalogue::Catalogue(const ir::Unit& source)
    : unit(source),
      signature(source.theory.signature),
      shapes(source.theory),
      words(signature),
      constructible(ir::constructibleSymbols(source)) {
  static_assert(mostSorts + 1 == rt::sortLimit && mostOperators + rt::FirstOperator == rt::symbolLimit);
  if (signature.sorts().size() > mostSorts || signature.symbolCount() > mostOperators) {
    throw ir::InputError(
        {}, fmt::format("`{}` has more than {} sorts or {} operators", unit.theory.name, mostSorts, mostOperators));
  }
  ir::Evaluator evaluator(unit.theory);
  truths = {evaluator.settle(words.truth(false)), evaluator.settle(words.truth(true))};
  info.constants.emplace_back();
  info.falsity = constant(truths[0]);
  info.truth = constant(truths[1]);
  info.satisfies = words.satisfies ? runtimeSymbol(*words.satisfies) : 0;
  info.sampling = toText(signature, unit.sampling);
  info.maximalSampling = unit.sampling.mode >= ir::Sampling::Mode::Maximal;
  describeSorts();
  describeSymbols();
  markRewritableArguments();
  findRecursion();
  Quoter quoter;
  const auto ruleInfo = [&](const ir::Statement& rule, rt::ConstantIndex pattern) {
    const Quotation written = quoter.quote(rule.location, rule.lastLine);
    return rt::RuleInfo{rule.label.empty() ? written.place : rule.label, rule.sampled, written, pattern};
  };
  for (const ir::Statement& rule : unit.theory.rules)
    info.rules.push_back(ruleInfo(rule, constant(rule.left, variablesOf(rule.left))));
  for (const ir::Statement& rule : unit.prunedRules) info.prunedRules.push_back(ruleInfo(rule, 0));
  for (const ir::Fold& fold : unit.theory.folds) {
    info.folds.push_back({runtimeSymbol(fold.function), static_cast<std::uint32_t>(fold.argument),
                          indexOf(fold.elementSort), runtimeSymbol(fold.combiner)});
  }
  if (unit.components) {
    info.collection = runtimeSymbol(unit.components->collection);
    for (const ir::SortId sort : unit.components->frameSorts) info.frameSorts.push_back(indexOf(sort));
  }
  for (const ir::Query& query : unit.queries) info.queries.push_back(describe(query));
}

rt::ConstantIndex Catalogue::add(rt::ConstantInfo constant) {
  const auto [entry, isNew] =
      constants_.try_emplace({constant.text, constant.symbol, constant.sort, constant.arguments},
                             static_cast<rt::ConstantIndex>(info.constants.size()));
  if (isNew) info.constants.push_back(std::move(constant));
  return entry->second;
}

rt::ConstantIndex Catalogue::constant(const mpq_class& number) { return add({number.get_str(), 0, 0, {}}); }

rt::ConstantIndex Catalogue::constant(const ir::Term& term, const std::vector<ir::Term>& variables) {
  if (term->isLiteral()) return add({toText(*term->literal), 0, 0, {}});
  if (term->isVariable()) {
    const auto place = std::ranges::find_if(variables, [&](const ir::Term& other) { return ir::equal(other, term); });
    return add({"", rt::Variable, static_cast<std::uint32_t>(place - variables.begin()), {}});
  }
  // A normal form may share its parts, and be far larger as a tree than in memory.
  if (const auto known = groundConstants_.find(term); known != groundConstants_.end()) return known->second;
  rt::ConstantInfo node{"", runtimeSymbol(term->symbol), indexOf(term->sort), {}};
  for (const ir::Term& argument : term->arguments) node.arguments.push_back(constant(argument, variables));
  const rt::ConstantIndex index = add(std::move(node));
  if (term->ground) groundConstants_[term] = index;
  return index;
}

std::optional<rt::Value> Catalogue::immediate(const ir::Term& term) {
  if (const mpq_class* number = term->number()) {
    const bool small =
        number->get_den() == 1 && number->get_num().fits_slong_p() && rt::fitsInteger(number->get_num().get_si());
    return small ? std::optional(rt::fromInteger(number->get_num().get_si())) : std::nullopt;
  }
  if (!term->isApplication() || !term->arguments.empty()) return std::nullopt;
  return rt::makeValue(runtimeSymbol(term->symbol), indexOf(term->sort));
}

bool Catalogue::holdsIntegers(ir::SortId sort) const {
  const std::uint32_t zero = info.literalSorts[static_cast<std::size_t>(LiteralSort::Zero)];
  return zero < info.sortCount && signature.kindOf(static_cast<ir::SortId>(zero)) == signature.kindOf(sort);
}

bool Catalogue::admitsLiteralsByMembership(ir::SortId sort) const {
  return std::ranges::any_of(shapes.membershipsAt(std::nullopt),
                             [&](const ir::Statement* membership) { return signature.leq(membership->sort, sort); });
}

bool Catalogue::isPlainConstructor(ir::SymbolId id) const {
  const ir::Symbol& symbol = signature[id];
  return symbol.isFree() && symbol.strategy.empty() && symbol.primitive == Primitive::None &&
         symbol.builtin == ir::Builtin::None && shapes.equationsAt(id).empty() && !shapes.hasMemberships(id);
}

void Catalogue::describeSorts() {
  const std::vector<ir::SortId> sorts = signature.sorts();
  info.sortCount = static_cast<std::uint32_t>(sorts.size());
  for (const ir::SortId lower : sorts) {
    info.sortNames.push_back(signature[lower].name);
    for (const ir::SortId upper : sorts) info.sortOrder.push_back(signature.leq(lower, upper) ? 1 : 0);
  }
  for (std::size_t index = 0; index < literalSortCount; ++index) {
    const auto sort = signature.literalSort(static_cast<LiteralSort>(index));
    info.literalSorts.push_back(sort ? indexOf(*sort) : info.sortCount);
  }
}

void Catalogue::describeSymbols() {
  for (const ir::SymbolId id : signature.symbols()) {
    const ir::Symbol& symbol = signature[id];
    rt::SymbolInfo& one = info.symbols.emplace_back();
    one.name = symbol.name;
    one.location = toText(symbol.declarations.front().location);
    one.notation = symbol.notation;
    for (const ir::Declaration& declaration : symbol.declarations) {
      one.declarations.push_back({{}, indexOf(declaration.range)});
      for (const ir::SortId sort : declaration.domain) one.declarations.back().domain.push_back(indexOf(sort));
    }
    for (std::size_t argument = 0; argument < symbol.arity(); ++argument)
      one.arguments.push_back({symbol.isEager(argument), false});
    one.kind = indexOf(signature.kindOf(id));
    one.associative = symbol.associative;
    one.commutative = symbol.commutative;
    one.leftIdentity = symbol.leftIdentity;
    one.rightIdentity = symbol.rightIdentity;
    one.identity = symbol.identity ? constant(symbol.identity) : 0;
    one.primitive = symbol.primitive;
    if (words.message && !symbol.associative && signature.leq(symbol.declarations.front().range, *words.message))
      one.part = rt::Part::Message;
    if (symbol.notation.form == Notation::Form::Object) one.part = rt::Part::Object;
    if (id == words.object) one.part = rt::Part::LooseObject;
    if (id == words.braces) one.part = rt::Part::System;
  }
}

void Catalogue::markRewritableArguments() {
  std::set<ir::SortId> kinds;
  for (const ir::Statement& rule : unit.theory.rules) kinds.insert(signature.kindOf(rule.left));
  for (std::size_t known = 0; std::exchange(known, kinds.size()) != kinds.size();) {
    for (const ir::SymbolId id : constructible) {
      for (std::size_t argument = 0; argument < signature[id].arity(); ++argument) {
        if (signature[id].isFrozen(argument) || !kinds.contains(signature.argumentKind(id, argument))) continue;
        info.symbols[indexOf(id)].arguments[argument].rewritable = true;
        kinds.insert(signature.kindOf(id));
      }
    }
  }
}

// Functions that call only functions known to end are struck off, until only those that reach a cycle are left.
void Catalogue::findRecursion() {
  std::map<ir::SymbolId, std::set<ir::SymbolId>> callees;
  for (const ir::SymbolId id : constructible) {
    recursive_.insert(id);
    // Lazy arguments and memberships call back through the runtime.
    bool callsAnything =
        shapes.hasMemberships(id) || (!signature[id].strategy.empty() && signature[id].builtin != ir::Builtin::If);
    for (const ir::Statement* equation : shapes.equationsAt(id)) {
      forEachTerm(*equation, [&](const ir::Term& term, bool isPattern) {
        callsAnything = callsAnything || (isPattern && !lazyVariables(signature, term).empty());
        forEachSubterm(term, [&](const ir::Term& part) {
          if (!isPattern && part->isApplication() && !part->normal) callees[id].insert(part->symbol);
        });
      });
    }
    if (callsAnything) callees[id].insert(id);
  }
  std::map<ir::SymbolId, std::vector<ir::SymbolId>> callers;
  std::vector<ir::SymbolId> ending;
  for (const ir::SymbolId id : constructible) {
    std::erase_if(callees[id], [&](ir::SymbolId callee) { return !recursive_.contains(callee); });
    for (const ir::SymbolId callee : callees[id]) callers[callee].push_back(id);
    if (callees[id].empty()) ending.push_back(id);
  }
  for (std::size_t next = 0; next < ending.size(); ++next) {
    recursive_.erase(ending[next]);
    for (const ir::SymbolId caller : callers[ending[next]]) {
      callees[caller].erase(ending[next]);
      if (callees[caller].empty()) ending.push_back(caller);
    }
  }
}

}  // namespace rtmcc::codegen
