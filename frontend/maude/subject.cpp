#include "frontend/maude/subject.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/limits.h"
#include "frontend/maude/chart.h"
#include "frontend/maude/clauses.h"
#include "frontend/mtl/properties.h"
#include "ir/printer.h"

namespace rtmcc::frontend {
namespace {

ir::Theory flatten(const Module& module, const ir::Location& askedAt) {
  if (!module.parameters.empty() || module.isTheory) {
    throw ir::InputError(askedAt, fmt::format("`{}` is a theory or has parameters, so it cannot be run", module.name));
  }
  return buildTheory(module.name, module.parts);
}

}  // namespace

Subject::Subject(const Module& module, const ir::Location& askedAt)
    : theory_(flatten(module, askedAt)),
      words_(theory_.signature),
      grammar_(theory_.signature, module.variables),
      completer_(theory_.signature, module.parts),
      evaluator_(theory_) {}

std::optional<ir::SortId> Subject::stateSort() const {
  return theory_.signature.findSort(words_.isTimed() ? "GlobalSystem" : "State");
}

ir::SortId Subject::sortNamed(const std::string& name, const std::string& needed, const ir::Location& location) const {
  if (const auto sort = theory_.signature.findSort(name)) return *sort;
  throw ir::InputError(location, fmt::format("`{}` has no sort {}; it needs {}", theory_.name, name, needed));
}

bool Subject::isTerm(Tokens tokens) const { return !Chart(grammar_, tokens).readings(0, tokens.size()).empty(); }

ir::Term Subject::groundTerm(Tokens tokens, std::optional<ir::SortId> expected) const {
  ir::Term term = completer_.spellOut(parseTerm(grammar_, tokens, expected));
  if (!term->ground)
    throw ir::InputError(locate(tokens),
                         fmt::format("this term cannot contain the variable `{}`", variablesOf(term)[0]->name));
  return term;
}

ir::Term Subject::symbolicTerm(Tokens tokens) {
  const ir::Term term = completer_.spellOut(parseTerm(grammar_, tokens));
  ir::Signature& signature = theory_.signature;
  ir::Substitution constants;
  for (const ir::Term& variable : variablesOf(term)) {
    constants.bind(variable, signature.apply(signature.addFunction(
                                 variable->name + ":" + signature[variable->sort].name, {}, variable->sort)));
  }
  return signature.substitute(term, constants);
}

ir::StatePattern Subject::pattern(Tokens tokens, ir::SortId expected) {
  std::vector<ir::Condition> conditions;
  for (const auto& phrase : {findWords(tokens, {"such", "that"}), findWords(tokens, {"s.t."})}) {
    if (phrase.empty() || phrase[0] == 0 || !conditions.empty()) continue;
    const Tokens condition = tokens.subspan(phrase[0] + (tokens[phrase[0]].text == "such" ? 2 : 1));
    if (condition.empty()) throw ir::InputError(tokens.back().location, "a condition must follow");
    conditions = parseConditions(grammar_, condition);
    tokens = tokens.first(phrase[0]);
  }
  ir::Statement statement = ir::makeStatement(parseTerm(grammar_, tokens, expected), nullptr, conditions);
  std::vector<ir::Term> shown;
  forEachTerm(std::as_const(statement), [&](const ir::Term& term, bool) {
    std::ranges::copy_if(variablesOf(term), std::back_inserter(shown),
                         [&](const ir::Term& one) { return !contains(shown, one); });
  });
  completer_.complete(statement);
  if (const ir::Term unbound = unboundVariable(statement)) {
    throw ir::InputError(locate(tokens),
                         fmt::format("the condition uses `{}`, which this pattern does not bind", unbound->name));
  }
  return {statement.left, statement.conditions, shown};
}

ir::Term Subject::time(Tokens tokens) {
  const ir::SortId sort = sortNamed("Time", "to be a timed module", locate(tokens));
  ir::Term value = evaluator_.normalise(groundTerm(tokens, sort));
  if (!theory_.signature.leq(value->sort, sort) || evaluator_.metStuckTerm() ||
      (evaluator_.normalise(words_.zero())->isLiteral() && !value->isLiteral())) {
    throw ir::InputError(locate(tokens), fmt::format("`{}` is no value of sort Time in `{}`",
                                                     toText(theory_.signature, value), theory_.name));
  }
  return value;
}

mpq_class Subject::number(Tokens tokens) {
  const auto literal = tokens.size() == 1 ? parseLiteral(tokens[0].text) : std::nullopt;
  if (literal && std::holds_alternative<mpq_class>(*literal)) return std::get<mpq_class>(*literal);
  if (literal) throw ir::InputError(locate(tokens), "a bound is a natural number or a fraction, such as 5/2");
  const ir::Term value = evaluator_.normalise(groundTerm(tokens, std::nullopt));
  if (const mpq_class* exact = value->number()) return *exact;
  throw ir::InputError(locate(tokens),
                       fmt::format("this bound reduces to `{}`, which is no number", toText(theory_.signature, value)));
}

ir::Formula Subject::formula(Tokens tokens, ir::Query& query) {
  const std::string text = spell(tokens);
  if (text == "true" || text == "false") return ir::constant(text == "true");
  const ir::SortId sort = sortNamed("Prop", "`including TIMED-MODEL-CHECKER .`", locate(tokens));
  return formula(groundTerm(tokens, sort), locate(tokens), query);
}

ir::Formula Subject::formula(const ir::Term& term, const ir::Location& location, ir::Query& query) {
  return convert(evaluator_.normalise(term), location, query);
}

ir::Formula Subject::convert(const ir::Term& term, const ir::Location& location, ir::Query& query) {
  const ir::Signature& signature = theory_.signature;
  const std::string text = toText(signature, term);
  if (signature.leq(term->sort, ir::required(signature.findSort("Prop")))) {
    const ir::Shapes shapes(theory_);
    const auto defines = [&](const ir::Statement* equation) {
      return !term->isApplication() || shapes.mayHaveTop(equation->left->arguments[1], term->symbol);
    };
    const std::size_t known = query.atoms.size();
    ir::Formula atom = addAtom(query, {text, term, {}, {}});
    if (query.atoms.size() > known &&
        std::ranges::none_of(shapes.equationsAt(ir::required(words_.satisfies)), defines)) {
      query.warnings.push_back({ir::Diagnostic::Severity::Warning, location,
                                fmt::format("no equation defines `{}`, so it is false in every state", text)});
    }
    return atom;
  }
  if (!term->isApplication() || !std::ranges::any_of(signature[term->symbol].declarations, &ir::Declaration::core)) {
    throw ir::InputError(location, fmt::format("`{}` is not of sort Prop; check its arguments", text));
  }
  std::vector<ir::Formula> operands;
  for (const ir::Term& argument : term->arguments) operands.push_back(convert(argument, location, query));
  std::string op = signature[term->symbol].name;
  std::erase_if(op, [](char c) { return c == '_' || c == '`'; });
  if (ir::Formula result = applyConnective(op, {}, operands)) return requireSmall(result, location);
  throw ir::InputError(location, fmt::format("`{}` does not reduce to a formula", text));
}

ir::Sampling Subject::sampling(Tokens tokens) {
  using Mode = ir::Sampling::Mode;
  const ir::Location location = locate(tokens);
  if (spell(tokens) == "det") return {Mode::Deterministic, nullptr};
  if (spell(tokens) == "max") return {Mode::Maximal, nullptr};
  if (spell(tokens) == "dense")
    throw ir::InputError(
        location, "dense time is not supported for Real-Time Maude; choose `det`, `def T`, `max` or `max def T`");
  const bool maximal = skipWords(tokens, {"max"});
  if (!skipWords(tokens, {"def"}) || tokens.empty())
    throw ir::InputError(location, "expected `det`, `def T`, `max` or `max def T`");
  const ir::Term step = time(tokens);
  if (ir::equal(step, evaluator_.normalise(words_.zero())))
    throw ir::InputError(locate(tokens), "the sampling step must be positive");
  return {maximal ? Mode::MaximalDefault : Mode::Default, step};
}

ir::Formula addAtom(ir::Query& query, ir::Atom atom) {
  // Terms of different sorts may be written alike.
  const auto same = [&](const ir::Atom& known) {
    const auto* term = std::get_if<ir::Term>(&atom.test);
    const auto* other = std::get_if<ir::Term>(&known.test);
    return term != nullptr && other != nullptr ? ir::equal(*term, *other) : known.text == atom.text;
  };
  const auto index = static_cast<std::size_t>(std::ranges::find_if(query.atoms, same) - query.atoms.begin());
  if (index == mostAtoms)
    throw ir::InputError(query.location, fmt::format("a property may have {} different atoms", mostAtoms));
  if (index == query.atoms.size()) query.atoms.push_back(std::move(atom));
  return ir::atom(static_cast<std::uint32_t>(index));
}

}  // namespace rtmcc::frontend
