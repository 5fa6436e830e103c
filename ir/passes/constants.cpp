#include "common/failure.h"
#include "ir/evaluator.h"
#include "ir/passes/passes.h"
#include "ir/printer.h"

namespace rtmcc::ir {
namespace {

/// Right sides get little time: most are never worth more, and a branch that is never taken may not end at all.
constexpr std::uint64_t stepsForRightSides = 5'000;
/// Later passes walk terms as trees, and a normal form that shares its parts can be far too large for that.
constexpr std::size_t mostParts = 4'000'000;

/// Null if the evaluation gives up or would have warned; the checker then does the work, and the reporting.
Term tryToNormalise(Evaluator& evaluator, const Term& term) {
  try {
    const Term result = evaluator.normalise(term);
    return evaluator.metStuckTerm() || isLargerThan(result, mostParts) ? nullptr : result;
  } catch (const ModelFailure&) {
    return nullptr;
  }
}

Term fold(const Signature& signature, Evaluator& evaluator, const Term& term) {
  if (Term result = term->ground ? tryToNormalise(evaluator, term) : nullptr) return result;
  if (!term->isApplication()) return term;
  const Symbol& symbol = signature[term->symbol];
  std::vector<Term> arguments = term->arguments;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if (symbol.isEager(index) || symbol.builtin == Builtin::If)
      arguments[index] = fold(signature, evaluator, arguments[index]);
  }
  return signature.apply(term->symbol, std::move(arguments));
}

void normaliseInitialState(const Unit& unit, Evaluator& evaluator, Query& query) {
  const Signature& signature = unit.theory.signature;
  Term initial;
  try {
    initial = evaluator.normalise(query.initial);
  } catch (const ModelFailure&) {
    return;  // Native code has more patience, and reports the failure if there is one.
  }
  if (isLargerThan(initial, mostParts)) return;
  // No rule or proposition would match such a term, and every invariant would seem to hold.
  if (query.clock && !initial->hasTop(required(Vocabulary(signature).braces))) {
    throw InputError(query.location,
                     "the initial state does not reduce to the form `{...}`: " + toText(signature, initial));
  }
  if (signature.isKind(initial->sort)) {
    query.warnings.push_back(
        {Diagnostic::Severity::Warning, query.location,
         "the initial state has no sort, so rules and propositions may not match it: " + toText(signature, initial)});
  }
  if (!evaluator.metStuckTerm()) query.initial = initial;
}

}  // namespace

void foldConstants(Unit& unit) {
  const Signature& signature = unit.theory.signature;
  Evaluator patient(unit.theory);
  for (Query& query : unit.queries) {
    if (query.kind == QueryKind::Reduce) continue;
    normaliseInitialState(unit, patient, query);
  }
  prune(unit);  // Spares the work on equations that only the initial states needed.
  Evaluator hasty(unit.theory, stepsForRightSides);
  forEachStatement(unit, [&](Statement& statement) {
    Statement folded = statement;
    forEachTerm(folded, [&](Term& term, bool isPattern) { term = isPattern ? term : fold(signature, hasty, term); });
    statement = std::move(folded);
  });
}

}  // namespace rtmcc::ir
