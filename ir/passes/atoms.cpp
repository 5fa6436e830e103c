#include <fmt/core.h>

#include <algorithm>

#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

/// Defines the functions of one query. They take the state, and its time if the query keeps time.
class AtomDefiner {
 public:
  AtomDefiner(Theory& theory, Query& query)
      : theory_(theory), signature_(theory.signature), words_(signature_), query_(query) {
    parameters_.push_back(makeVariable("#state", signature_.kindOf(query.initial)));
    if (query.timed) parameters_.push_back(makeVariable("#time", signature_.kindOf(words_.timeSort())));
  }

  void run() {
    for (std::size_t index = 0; index < query_.atoms.size(); ++index) {
      Atom& atom = query_.atoms[index];
      atom.function = declare(fmt::format("#atom-{}-{}", query_.order + 1, index + 1), parameters_,
                              signature_.kindOf(words_.truth(true)));
      const Term call = signature_.apply(atom.function, parameters_);
      if (const auto* proposition = std::get_if<Term>(&atom.test)) {
        theory_.equations.push_back(makeStatement(call, satisfaction(*proposition, atom.text)));
      } else {
        theory_.equations.push_back(matching(std::get<StatePattern>(atom.test), atom.function, words_.truth(true)));
        theory_.equations.push_back(makeStatement(call, words_.truth(false)));
        theory_.equations.back().otherwise = true;
      }
    }
    if (const auto& goal = query_.goal) {
      const SortId kind = signature_.addKind(fmt::format("[#Solution-{}]", query_.order + 1));
      const SymbolId solution = declare(fmt::format("#solution-{}", query_.order + 1), goal->shown, kind);
      query_.goalRule = matching(*goal, declare(fmt::format("#goal-{}", query_.order + 1), parameters_, kind),
                                 signature_.apply(solution, goal->shown));
    }
  }

 private:
  SymbolId declare(const std::string& name, const std::vector<Term>& parameters, SortId range) {
    std::vector<SortId> domain;
    domain.reserve(parameters.size());
    for (const Term& parameter : parameters) domain.push_back(signature_.kindOf(parameter));
    return signature_.addFunction(name, std::move(domain), range);
  }

  /// Whether an equation may define this proposition on `S in time R`.
  [[nodiscard]] bool readsTime(const Term& proposition) const {
    return words_.isTimed() && std::ranges::any_of(theory_.equations, [&](const Statement& equation) {
             if (!equation.left->hasTop(required(words_.satisfies))) return false;
             const Term& defined = equation.left->arguments[1];
             return equation.left->arguments[0]->hasTop(required(words_.inTime)) &&
                    (defined->isVariable() || defined->hasTop(proposition->symbol));
           });
  }

  Term satisfaction(const Term& proposition, const std::string& text) {
    const SymbolId satisfies = required(words_.satisfies);
    if (signature_.kindOf(query_.initial) != signature_.argumentKind(satisfies, 0)) {
      throw InputError(query_.location, "propositions need the initial state to be of the kind of `State`");
    }
    Term untimed = signature_.apply(satisfies, {parameters_[0], proposition});
    if (!readsTime(proposition)) return untimed;
    if (!query_.timed) {
      query_.warnings.push_back({Diagnostic::Severity::Warning, query_.location,
                                 fmt::format("`{}` is defined on the elapsed time, which is not kept without a time "
                                             "bound, so that definition is never true here",
                                             text)});
      return untimed;
    }
    const Term timed =
        signature_.apply(satisfies, {signature_.apply(required(words_.inTime), parameters_), proposition});
    return words_.conditional(words_.equals(timed, words_.truth(true)), words_.truth(true), untimed);
  }

  Statement matching(const StatePattern& state, SymbolId function, const Term& result) {
    std::vector<Term> patterns = parameters_;
    patterns[0] = state.pattern;
    const bool clocked = query_.clock && state.pattern->hasTop(required(words_.inTime));
    if (clocked && !query_.timed) {
      throw InputError(query_.location, "this command keeps no time, so its pattern cannot end in `in time`");
    }
    if (clocked) patterns = state.pattern->arguments;
    Statement statement = makeStatement(signature_.apply(function, patterns), result, state.conditions);
    statement.location = query_.location;
    return statement;
  }

  Theory& theory_;
  Signature& signature_;
  Vocabulary words_;
  Query& query_;
  std::vector<Term> parameters_;
};

}  // namespace

void defineAtoms(Unit& unit) {
  for (Query& query : unit.queries) AtomDefiner(unit.theory, query).run();
}

}  // namespace rtmcc::ir
