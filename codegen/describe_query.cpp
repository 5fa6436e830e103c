#include <fmt/core.h>

#include <algorithm>

#include "codegen/catalogue.h"
#include "ir/printer.h"

namespace rtmcc::codegen {

std::vector<rt::FormulaInfo> Catalogue::describe(const ir::Formula& negated, const std::vector<std::string>& atoms) {
  std::vector<rt::FormulaInfo> formulas;
  std::vector<ir::Formula> seen;
  const auto bound = [&](const ir::Bound& end) { return rt::BoundInfo{end.kind, constant(end.value), end.open}; };
  const std::function<std::uint32_t(const ir::Formula&)> place = [&](const ir::Formula& formula) {
    const auto known = std::ranges::find_if(seen, [&](const ir::Formula& other) { return equal(other, formula); });
    if (known != seen.end()) return static_cast<std::uint32_t>(known - seen.begin());
    const ir::Interval& interval = formula->interval;
    rt::FormulaInfo one{formula->modality,
                        formula->atom,
                        bound(interval.lower),
                        bound(interval.upper),
                        interval.startsAtZero(),
                        {},
                        toText(negation(formula), atoms)};
    for (const ir::Formula& operand : formula->operands) one.operands.push_back(place(operand));
    formulas.push_back(std::move(one));
    seen.push_back(formula);
    return static_cast<std::uint32_t>(seen.size() - 1);
  };
  place(ir::next(negated));
  return formulas;
}

rt::QueryInfo Catalogue::describe(const ir::Query& query) {
  rt::QueryInfo one;
  one.kind = query.kind;
  one.order = static_cast<std::uint32_t>(query.order);
  one.name = query.name;
  one.text = query.text;
  for (const auto* warnings : {&unit.theory.warnings, &query.warnings}) {
    for (const ir::Diagnostic& warning : *warnings)
      one.warnings.push_back(toText(warning.location) + ": " + warning.message);
  }
  one.initial = constant(query.initial);
  one.initialIsNormal = query.initial->normal;
  one.timed = query.timed;
  if (const auto& bound = query.latest)
    one.timeBound = fmt::format("<{} {}", bound->strict ? "" : "=", toText(signature, bound->time));
  one.crossing = query.crossing;
  if (query.clock) one.zero = constant(query.clock->start);

  if (const auto& goal = query.goal) {
    one.goalReadsTime = words.inTime && goal->pattern->hasTop(*words.inTime);
    for (const ir::Term& variable : goal->shown)
      one.shown.push_back(variable->name + ":" + signature[variable->sort].name);
  }
  one.arrow = query.arrow;
  one.solutionLimit = query.solutionLimit.value_or(one.solutionLimit);
  one.depthLimit = query.depthLimit.value_or(one.depthLimit);

  const std::vector<std::string> atoms = atomTexts(query);
  for (const ir::Formula& trigger : query.triggers) one.triggers.push_back({toText(trigger, atoms), 0});
  one.paths = query.paths;
  if (const auto* observer = std::get_if<ir::ClockObserver>(&query.observer)) {
    mpq_class bound = 0;
    for (const ir::ClockObserver::Edge& edge : observer->edges) {
      if (edge.bound) bound = std::max(bound, edge.bound->value);
    }
    one.clockObserver = {0, observer->shape, toText(observer->obligation, atoms), observer->waiting.value_or(0),
                         constant(bound)};
  }
  if (const auto* observer = std::get_if<ir::TableauObserver>(&query.observer)) {
    one.tableau = describe(observer->negated, atoms);
    if (observer->negatedLimit) one.limit = describe(observer->negatedLimit, atoms);
    one.weakens = observer->weakens;
  }

  const ir::Layout& layout = query.layout;
  one.skeleton = constant(layout.skeleton, variablesOf(layout.skeleton));
  one.collection = layout.collection ? runtimeSymbol(*layout.collection) : 0;
  for (const ir::Term& resident : layout.residents) one.residents.push_back(constant(resident));

  one.reductions = reductionTexts(signature, query);
  for (const ir::DroppedField& field : query.droppedFields)
    one.droppedFields.push_back(
        {runtimeSymbol(field.record), static_cast<std::uint32_t>(field.argument), constant(field.standIn)});
  const ir::Symmetry symmetry = query.symmetry.value_or(ir::Symmetry{});
  for (const ir::Term& name : symmetry.names) one.symmetricNames.push_back(constant(name));
  for (const auto& [id, argument] : symmetry.places)
    one.namePlaces.push_back({runtimeSymbol(id), static_cast<std::uint32_t>(argument), 0});
  return one;
}

}  // namespace rtmcc::codegen
