#include "codegen/rules.h"

#include <fmt/core.h>

#include "codegen/expressions.h"
#include "codegen/operators.h"

namespace rtmcc::codegen {
namespace {

void emit(Emitter& out, Matching& matching, std::size_t rule, Word result, const ir::Term& duration) {
  out.callRuntime(
      "rtmcc_emit",
      {out.word(rule), result, duration ? Expressions(out, matching.scope).evaluate(duration) : out.word(rt::nothing)});
  out.CreateBr(matching.retry);
}

/// A rewrite condition runs rules again, and may do so without end.
void pollIfRecursive(Emitter& out, const ir::Statement& rule) {
  if (!rule.rewritesInCondition()) return;
  out.poll(out.catalogue.words.blamedFor(rule));
}

/// Emits every result of a rule at the top of a term, whose own operator is `top` if that is known.
llvm::Function* ruleFunction(Functions& functions, const ir::Statement& rule, std::optional<ir::SymbolId> top) {
  const ir::Signature& signature = functions.catalogue.signature;
  const auto index = static_cast<std::size_t>(&rule - functions.catalogue.unit.theory.rules.data());
  std::optional<ir::SymbolId> collection = rule.left->isApplication() ? rule.left->symbol : top;
  if (rule.left->isLiteral() || (collection && !signature[*collection].associative)) collection.reset();
  const std::string name = fmt::format("rule.{}.{}.{}", rule.label, index, collection ? runtimeSymbol(*collection) : 0);
  return functions.get(name, 1, [&rule, index, collection](Emitter& out) {
    pollIfRecursive(out, rule);
    attempt(out, [&](Matching& matching) {
      emit(out, matching, index, rewriteWith(out, matching, rule, out.parameters[0], collection, false), rule.duration);
    });
    out.CreateRet(out.word(0));
  });
}

/// Operators with the same rules share one function.
rt::FunctionIndex exportGroup(Functions& functions, const std::vector<const ir::Statement*>& rules,
                              std::optional<ir::SymbolId> top,
                              std::map<std::vector<llvm::Function*>, rt::FunctionIndex>& groups) {
  std::vector<llvm::Function*> members;
  members.reserve(rules.size());
  for (const ir::Statement* rule : rules) members.push_back(ruleFunction(functions, *rule, top));
  if (members.empty() || groups.contains(members)) return groups[members];
  // Many rules would make one function too large for LLVM to be quick.
  constexpr std::size_t mostInlined = 32;
  for (llvm::Function* member : members) {
    if (members.size() > mostInlined) member->addFnAttr(llvm::Attribute::NoInline);
  }
  const rt::FunctionIndex index =
      functions.exported(fmt::format("rules.{}", groups.size()), 1, [members](Emitter& out) {
        for (llvm::Function* member : members) out.call(member, out.parameters);
        out.CreateRet(out.word(0));
      });
  return groups[members] = index;
}

rt::ActionInfo exportAction(Functions& functions, const ir::Action& action) {
  const ir::Statement& rule = functions.catalogue.unit.theory.rules[action.rule];
  const std::string name = fmt::format("action.{}.{}", rule.label, action.rule);
  return {exportFilters(functions, name, action.patterns),
          functions.exported(name, action.patterns.size(), [&](Emitter& out) {
            writeTupleRule(out, action.patterns, rule, action.replacement, action.rule);
          })};
}

rt::SweepInfo exportSweep(Functions& functions, const ir::Sweep& sweep, rt::FunctionIndex whole) {
  const rt::FunctionIndex choose = functions.exported(
      fmt::format("sweep.{}.{}", sweep.rest.label, sweep.rule), sweep.variables.size(),
      [&](Emitter& out) { writeTupleRule(out, sweep.variables, sweep.rest, sweep.rest.right, sweep.rule); });
  return {static_cast<std::uint32_t>(sweep.rule),
          static_cast<std::uint32_t>(sweep.map),
          {sweep.summaries.begin(), sweep.summaries.end()},
          choose,
          whole};
}

}  // namespace

std::vector<rt::FunctionIndex> exportFilters(Functions& functions, const std::string& name,
                                             const std::vector<ir::Term>& patterns) {
  std::vector<rt::FunctionIndex> filters;
  filters.reserve(patterns.size());
  for (const ir::Term& pattern : patterns) {
    filters.push_back(
        functions.exported(fmt::format("{}.filter.{}", name, filters.size()), 1, [&pattern](Emitter& out) {
          attempt(out, [&](Matching& matching) {
            matching.match(pattern, out.parameters[0]);
            out.CreateRet(out.word(1));
          });
          out.CreateRet(out.word(0));
        }));
  }
  return filters;
}

void writeTupleRule(Emitter& out, const std::vector<ir::Term>& patterns, const ir::Statement& rule,
                    const ir::Term& result, std::size_t index) {
  pollIfRecursive(out, rule);
  attempt(out, [&](Matching& matching) {
    matching.matchArguments(nullptr, patterns, out.parameters);
    matching.satisfy(rule.conditions);
    emit(out, matching, index, Expressions(out, matching.scope).evaluate(result), rule.duration);
  });
  out.CreateRet(out.word(0));
}

void exportRules(Functions& functions) {
  Catalogue& catalogue = functions.catalogue;
  std::map<std::vector<llvm::Function*>, rt::FunctionIndex> groups;
  for (const ir::SymbolId id : catalogue.constructible)
    catalogue.info.symbols[ir::indexOf(id)].rewrite = exportGroup(functions, catalogue.shapes.rulesAt(id), id, groups);
  catalogue.info.rewriteLiteral = exportGroup(functions, catalogue.shapes.rulesAt(std::nullopt), std::nullopt, groups);
  if (!catalogue.unit.components) return;
  std::vector<const ir::Statement*> global;
  for (const std::size_t rule : catalogue.unit.components->globalRules)
    global.push_back(&catalogue.unit.theory.rules[rule]);
  catalogue.info.globalRules = exportGroup(functions, global, std::nullopt, groups);
  for (const ir::Sweep& sweep : catalogue.unit.components->sweeps) {
    catalogue.info.sweeps.push_back(exportSweep(
        functions, sweep, exportGroup(functions, {&catalogue.unit.theory.rules[sweep.rule]}, std::nullopt, groups)));
  }
  for (const ir::Action& action : catalogue.unit.components->actions)
    catalogue.info.actions.push_back(exportAction(functions, action));
}

}  // namespace rtmcc::codegen
