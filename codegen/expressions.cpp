#include "codegen/expressions.h"

#include "codegen/operators.h"

namespace rtmcc::codegen {
namespace {

bool alwaysDecides(const ir::Signature& signature, const ir::Term& test) {
  return test->isApplication() && signature[test->symbol].builtin > ir::Builtin::If;
}

}  // namespace

Word applyList(Emitter& out, ir::SymbolId id, const Words& arguments) {
  return out.callRuntime("rtmcc_apply_list", {out.symbol(id), out.array(arguments), out.word(arguments.size())});
}

Word applyOperator(Emitter& out, ir::SymbolId id, const Words& arguments, const std::vector<ir::SortId>& known) {
  const ir::Symbol& symbol = out.signature[id];
  switch (symbol.builtin) {
    case ir::Builtin::Equal: return out.truth(out.equal(arguments[0], arguments[1]));
    case ir::Builtin::NotEqual: return out.truth(out.CreateNot(out.equal(arguments[0], arguments[1])));
    case ir::Builtin::SortTest: return out.truth(out.hasSort(arguments[0], symbol.testedSort));
    default: break;
  }
  if (out.catalogue.isPlainConstructor(id)) return out.build(id, arguments, known);
  const bool pairwise =
      symbol.primitive != Primitive::None || (!symbol.identity && !out.catalogue.shapes.equationsAt(id).empty());
  if (symbol.associative && !pairwise) return applyList(out, id, arguments);
  if (arguments.size() > symbol.arity()) {
    Word result = arguments[0];
    for (Word next : std::span(arguments).subspan(1)) result = applyOperator(out, id, {result, next});
    return result;
  }
  return applyQuickly(out, id, arguments, [&] { return out.call(operatorFunction(out.functions, id), arguments); });
}

void Expressions::buildVariables(const ir::Term& term) {
  for (const ir::Term& variable : variablesOf(term)) scope_.find(variable);
}

Word Expressions::evaluate(const ir::Term& term) {
  buildVariables(term);
  return value(term);
}

Word Expressions::value(const ir::Term& term) {
  if (term->normal || term->isLiteral()) return out_.constant(term);
  Word known = scope_.find(term);
  if (term->isVariable()) return scope_.lazy.contains(term) ? out_.callRuntime("rtmcc_evaluate", {known}) : known;
  return known != nullptr ? known : scope_.values[term] = compute(term);
}

Word Expressions::inBranch(const ir::Term& term) {
  Scope inner = scope_;
  return Expressions(out_, inner).value(term);
}

Words Expressions::arguments(const ir::Term& term) {
  Words values;
  for (const ir::Term& argument : term->arguments)
    values.push_back(out_.signature[term->symbol].isEager(values.size()) ? value(argument) : quote(argument));
  return values;
}

std::optional<std::array<ir::Term, 3>> Expressions::asConditional(const ir::Term& term) const {
  if (!term->isApplication() || term->normal) return std::nullopt;
  const ir::Symbol& symbol = out_.signature[term->symbol];
  const std::vector<ir::Term>& parts = term->arguments;
  if (symbol.builtin == ir::Builtin::If) return std::array{parts[0], parts[1], parts[2]};
  if (!symbol.declarations.front().core) return std::nullopt;
  if (term->symbol == out_.catalogue.words.andThen) return std::array{parts[0], parts[1], out_.catalogue.truths[0]};
  if (term->symbol == out_.catalogue.words.orElse) return std::array{parts[0], out_.catalogue.truths[1], parts[1]};
  return std::nullopt;
}

Word Expressions::undecided(const ir::Term& term, Word test) {
  out_.callRuntime("rtmcc_stuck", {test});
  std::vector<ir::Term> parts = term->arguments;
  parts[0] = ir::makeVariable("#test", out_.signature.kindOf(parts[0]));
  Scope inner = scope_;
  inner.values[parts[0]] = test;
  return out_.callRuntime("rtmcc_evaluate",
                          {Expressions(out_, inner).quote(out_.signature.apply(term->symbol, parts))});
}

Word Expressions::quote(const ir::Term& term) {
  if (term->isVariable()) return scope_.find(term);
  const std::vector<ir::Term> variables = variablesOf(term);
  Words values;
  for (const ir::Term& variable : variables) values.push_back(scope_.find(variable));
  return out_.callRuntime("rtmcc_quote", {out_.constant(out_.catalogue.constant(term, variables)), out_.array(values)});
}

Word Expressions::compute(const ir::Term& term) {
  if (const auto parts = asConditional(term)) {
    Word test = value((*parts)[0]);
    const auto otherwise = [&] {
      if (alwaysDecides(out_.signature, (*parts)[0])) return inBranch((*parts)[2]);
      return out_.choose(
          out_.isTruth(test, false), [&] { return inBranch((*parts)[2]); }, [&] { return undecided(term, test); },
          true);
    };
    return out_.choose(out_.isTruth(test, true), [&] { return inBranch((*parts)[1]); }, otherwise);
  }
  std::vector<ir::SortId> known;
  for (const ir::Term& argument : term->arguments) {
    const bool certain =
        argument->normal || argument->isLiteral() || (argument->isVariable() && !scope_.lazy.contains(argument));
    known.push_back(certain ? argument->sort : out_.signature.kindOf(argument));
  }
  return applyOperator(out_, term->symbol, arguments(term), known);
}

void Expressions::yield(const ir::Term& term, const TailCall& tailCall) {
  buildVariables(term);
  const auto parts = asConditional(term);
  if (!parts) {
    if (tailCall && term->isApplication() && !term->normal && !scope_.values.contains(term) &&
        out_.signature[term->symbol].strategy.empty() && tailCall(term->symbol, arguments(term))) {
      return;
    }
    out_.CreateRet(value(term));
    return;
  }
  Word test = value((*parts)[0]);
  const auto branch = [&](const ir::Term& taken) {
    Scope inner = scope_;
    Expressions(out_, inner).yield(taken, tailCall);
  };
  out_.when(out_.isTruth(test, true), [&] { branch((*parts)[1]); });
  if (!alwaysDecides(out_.signature, (*parts)[0])) {
    out_.when(out_.CreateNot(out_.isTruth(test, false)), [&] { out_.CreateRet(undecided(term, test)); }, true);
  }
  branch((*parts)[2]);
}

}  // namespace rtmcc::codegen
