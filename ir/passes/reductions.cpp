#include "ir/passes/reductions.h"

#include <algorithm>
#include <utility>

#include "ir/matcher.h"
#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

/// Drops the equations of propositions that the query does not ask about, unless one proposition may call another.
void dropOtherPropositions(Unit& unit) {
  const std::optional<SymbolId> satisfies = Vocabulary(unit.theory.signature).satisfies;
  if (!satisfies) return;
  std::vector<Term> asked;
  forEachStatement(std::as_const(unit), [&](const Statement& statement) {
    forEachTerm(statement, [&](const Term& term, bool isPattern) {
      forEachSubterm(term, [&](const Term& part) {
        if (!isPattern && part->hasTop(*satisfies)) asked.push_back(part->arguments[1]);
      });
    });
  });
  if (!std::ranges::all_of(asked, [](const Term& proposition) { return proposition->normal; })) return;
  const Shapes shapes(unit.theory);
  std::vector<Statement> kept;
  std::ranges::copy_if(unit.theory.equations, std::back_inserter(kept), [&](const Statement& equation) {
    Substitution parameters;
    Matcher matcher(shapes, parameters, [](const Term& part) { return part; });
    return !equation.left->hasTop(*satisfies) || std::ranges::any_of(asked, [&](const Term& proposition) {
      return matcher.match(equation.left->arguments[1], proposition, [] { return true; });
    });
  });
  unit.theory.equations = std::move(kept);
}

/// The analyses do not follow terms through lazy arguments or rewrite conditions.
bool isAnalysable(const Unit& unit) {
  const Signature& signature = unit.theory.signature;
  const auto isLazy = [&](SymbolId id) {
    return !signature[id].strategy.empty() && !signature[id].declarations.front().core;
  };
  return std::ranges::none_of(constructibleSymbols(unit), isLazy) &&
         std::ranges::none_of(unit.theory.rules, &Statement::rewritesInCondition);
}

}  // namespace

void findReductions(Unit& unit) {
  for (Query& query : unit.queries) {
    // A search reports states, so it must tell them all apart.
    if (!unit.reduce || !query.formula || !query.layout.collection || query.layout.residents.empty()) continue;
    Unit alone{unit.theory, unit.sampling, {query}, {}, true};
    alone.theory.folds.clear();
    prune(alone);
    dropOtherPropositions(alone);
    prune(alone);
    findFolds(alone);
    if (!isAnalysable(alone)) continue;
    query.droppedFields = findDroppedFields(alone);
    query.symmetry = findSymmetry(alone);
  }
}

}  // namespace rtmcc::ir
