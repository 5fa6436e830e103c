#include "ir/evaluator.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "common/deep_stack.h"
#include "common/failure.h"

namespace rtmcc::ir {

Evaluator::Evaluator(const Theory& theory, std::uint64_t stepLimit)
    : theory_(theory),
      signature_(theory.signature),
      shapes_(theory),
      vocabulary_(theory.signature),
      stepLimit_(stepLimit) {}

Term Evaluator::normalise(const Term& term) {
  steps_ = 0;
  stuck_ = false;
  settling_ = nullptr;
  return evaluate(term, {});
}

Matcher Evaluator::matcher(Substitution& substitution) {
  return {shapes_, substitution, [this](const Term& part) { return settlePart(part); }};
}

// A match may try a number of splits that is exponential, so each counts as a step.
Term Evaluator::settlePart(const Term& part) {
  if (part->isApplication()) charge(part->symbol);
  return settle(part);
}

void Evaluator::charge(SymbolId id) {
  const Symbol& symbol = signature_[id];
  const auto fail = [&](const std::string& what) {
    throw ModelFailure(fmt::format("{}: error: the equations for `{}` {}", toText(symbol.declarations.front().location),
                                   symbol.name, what));
  };
  if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stackLimit()) fail("recurse too deeply");
  if (++steps_ > stepLimit_) fail(fmt::format("did not end within {} steps at compile time", stepLimit_));
}

Term Evaluator::evaluate(Term term, const Substitution& substitution) {
  Pending pending;
  const Substitution* bindings = &substitution;
  while (true) {
    if (term->isVariable()) term = bindings->find(term);
    if (term->normal) return term;
    if (term->isLiteral()) return settle(term);
    const Symbol& symbol = signature_[term->symbol];
    std::vector<Term> arguments;
    for (std::size_t index = 0; index < term->arguments.size(); ++index) {
      const Term& argument = term->arguments[index];
      arguments.push_back(symbol.isEager(index) ? evaluate(argument, *bindings) : argument);
    }
    if (symbol.builtin == Builtin::If) {
      const bool yes = equal(arguments[0], vocabulary_.truth(true));
      if (yes || equal(arguments[0], vocabulary_.truth(false))) {
        term = arguments[yes ? 1 : 2];
        continue;
      }
      stuck_ = true;
    }
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      if (!symbol.isEager(index)) arguments[index] = signature_.substitute(arguments[index], *bindings);
    }
    Pending next;
    if (Term result = runStrategy(term->symbol, std::move(arguments), next)) return result;
    pending = std::move(next);
    term = pending.term;
    bindings = &pending.substitution;
  }
}

Term Evaluator::runStrategy(SymbolId id, std::vector<Term> arguments, Pending& pending) {
  const Symbol& symbol = signature_[id];
  const std::vector<std::size_t> strategy = symbol.strategy.empty() ? std::vector<std::size_t>{0} : symbol.strategy;
  Term term;
  for (const std::size_t step : strategy) {
    if (step != 0) {
      arguments[step - 1] = evaluate(arguments[step - 1], {});
      continue;
    }
    term = signature_.apply(id, arguments);
    // A collapse leaves one of the arguments, which has had its own turn.
    if (!term->hasTop(id) || term->normal) return evaluate(term, {});
    if (Term result = applyBuiltin(term)) return result;
    if (applyEquation(term, pending)) return nullptr;
  }
  stuck_ = stuck_ || symbol.primitive != Primitive::None;
  return settle(term);
}

Term Evaluator::applyBuiltin(const Term& term) {
  const Symbol& symbol = signature_[term->symbol];
  const std::vector<Term>& arguments = term->arguments;
  const auto truth = [&](bool value) { return settle(vocabulary_.truth(value)); };
  switch (symbol.builtin) {
    case Builtin::Equal: return truth(equal(arguments[0], arguments[1]));
    case Builtin::NotEqual: return truth(!equal(arguments[0], arguments[1]));
    case Builtin::SortTest: return truth(signature_.leq(arguments[0]->sort, symbol.testedSort));
    default: return symbol.primitive == Primitive::None ? nullptr : applyPrimitiveTo(term);
  }
}

Term Evaluator::applyPrimitiveTo(const Term& term) {
  // Literals sort first in a multiset, so an associative primitive combines its leading pair.
  const Symbol& symbol = signature_[term->symbol];
  std::vector<Literal> literals;
  for (const Term& argument : std::span(term->arguments).first(symbol.arity())) {
    if (!argument->isLiteral()) return nullptr;
    literals.push_back(*argument->literal);
  }
  const PrimitiveResult result = applyPrimitive(symbol.primitive, literals);
  if (const auto* truth = std::get_if<bool>(&result)) return settle(vocabulary_.truth(*truth));
  const auto* literal = std::get_if<Literal>(&result);
  const Term value = literal != nullptr ? signature_.literal(*literal) : nullptr;
  if (!value) return nullptr;
  if (term->arguments.size() == symbol.arity()) return settle(value);
  std::vector<Term> rest(term->arguments.begin() + 2, term->arguments.end());
  rest.push_back(value);
  return evaluate(signature_.apply(term->symbol, std::move(rest)), {});
}

bool Evaluator::applyEquation(const Term& term, Pending& pending) {
  const Shapes::Statements& equations = shapes_.equationsAt(term->symbol);
  if (!equations.empty()) charge(term->symbol);
  return std::ranges::any_of(equations, [&](const Statement* equation) {
    return forEachMatch(*equation, term, true, [&](const Substitution& found, const Matcher::Extension& extension) {
      pending = {equation->right, found};
      if (extension.before || extension.after)
        pending = {extend(term, evaluate(equation->right, found), extension), {}};
      return true;
    });
  });
}

Term Evaluator::extend(const Term& subject, const Term& part, const Matcher::Extension& extension) const {
  if (!extension.before && !extension.after) return part;
  std::vector<Term> parts{extension.before, part, extension.after};
  std::erase(parts, nullptr);
  return signature_.apply(subject->symbol, std::move(parts));
}

Term Evaluator::settle(const Term& term) {
  Term result = markNormal(term, term->sort);
  if (theory_.memberships.empty()) return result;
  // A membership's own match may take the whole term as a part.
  if (settling_ && equal(settling_, term)) return settling_;
  const Term outer = std::exchange(settling_, result);
  for (const Statement* membership :
       shapes_.membershipsAt(term->isLiteral() ? std::nullopt : std::optional(term->symbol))) {
    if (membership->sort == result->sort || !signature_.leq(membership->sort, result->sort)) continue;
    charge(term->isApplication() ? term->symbol : vocabulary_.blamedFor(*membership));
    if (forEachMatch(*membership, result, false, [](const auto&, const auto&) { return true; })) {
      settling_ = result = markNormal(result, membership->sort);
    }
  }
  settling_ = outer;
  return result;
}

bool Evaluator::forEachMatch(const Statement& statement, const Term& subject, bool extended, const Found& found) {
  Substitution substitution;
  Matcher::Extension extension;
  const Matcher::Next check = [&] {
    return satisfy(statement.conditions, substitution, [&] { return found(substitution, extension); });
  };
  if (!extended) return matcher(substitution).match(statement.left, subject, check);
  // Parts of a normal form are normal forms, but parts of the term that an equation is reducing need not be.
  const Matcher::Settle settleRedex = [&](const Term& part) {
    return markNormal(part, settlePart(part)->sort, subject->normal || !part->hasTop(subject->symbol));
  };
  return Matcher(shapes_, substitution, settleRedex).matchWithExtension(statement.left, subject, extension, check);
}

bool Evaluator::satisfy(std::span<const Condition> conditions, Substitution& substitution, const Matcher::Next& next) {
  if (conditions.empty()) return next();
  const Condition& condition = conditions.front();
  const Matcher::Next rest = [&] { return satisfy(conditions.subspan(1), substitution, next); };
  const auto matches = [&](const Term& value) { return matcher(substitution).match(condition.other, value, rest); };
  const Term subject = evaluate(condition.subject, substitution);
  switch (condition.kind) {
    case Condition::Kind::Match: return matches(subject);
    case Condition::Kind::Rewrite: return forEachReachable(subject, matches);
    case Condition::Kind::HasSort: return signature_.leq(subject->sort, condition.sort) && rest();
    case Condition::Kind::Equal: break;
  }
  if (equal(subject, evaluate(condition.other, substitution))) return rest();
  stuck_ = stuck_ || (vocabulary_.testOf(condition) && !equal(subject, vocabulary_.truth(false)));
  return false;
}

bool Evaluator::forEachReachable(const Term& start, const std::function<bool(const Term&)>& visit) {
  std::set<Term, TermLess> seen{start};
  std::vector<Term> queue{start};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Term state = queue[next];
    if (visit(state)) return true;
    for (const Transition& transition : successors(state)) {
      if (seen.insert(transition.target).second) queue.push_back(transition.target);
    }
  }
  return false;
}

std::vector<Term> Evaluator::instances(const Statement& statement, const Term& subject) {
  std::vector<Term> results;
  forEachMatch(statement, subject, false, [&](const Substitution& found, const Matcher::Extension&) {
    results.push_back(evaluate(statement.right, found));
    return false;
  });
  return results;
}

std::vector<Transition> Evaluator::successors(const Term& state) {
  std::vector<Transition> transitions;
  for (const Statement* rule : shapes_.rulesAt(state->isLiteral() ? std::nullopt : std::optional(state->symbol))) {
    forEachMatch(*rule, state, true, [&](const Substitution& found, const Matcher::Extension& extension) {
      transitions.push_back({rule, evaluate(extend(state, evaluate(rule->right, found), extension), {}),
                             rule->duration ? evaluate(rule->duration, found) : nullptr});
      return false;
    });
  }
  for (std::size_t index = 0; index < state->arguments.size(); ++index) {
    if (signature_[state->symbol].isFrozen(index)) continue;
    for (Transition& inner : successors(state->arguments[index])) {
      if (inner.duration) continue;  // Time passes for the whole system or not at all.
      std::vector<Term> arguments = state->arguments;
      arguments[index] = inner.target;
      inner.target = evaluate(signature_.apply(state->symbol, std::move(arguments)), {});
      transitions.push_back(std::move(inner));
    }
  }
  return transitions;
}

}  // namespace rtmcc::ir
