#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "frontend/automata/translator.h"

namespace rtmcc::frontend::automata {

namespace m = ir::machine;
using Kind = Type::Kind;
using m::Op;
using Owner = Term::Owner;

Expr Translator::remember(const Expr& value, std::vector<Expr>& before) {
  if (constantOf(value)) return value;
  const Expr cell = m::number(std::ssize(network.cells));
  network.cells.push_back({fmt::format("%{}", cell->value), CellKind::Local, INT32_MIN, INT32_MAX});
  before.push_back(make(Op::Store, {cell, value}, value->range));
  return make(Op::Load, {cell}, value->range);
}

std::vector<Term> Translator::cellsOf(const Term& term, std::vector<Expr>& before, const ir::Location& location) {
  constexpr std::int64_t stepsForACell = 3;
  spend(stepsForACell * term.type->cells, location);
  const Expr base = remember(term.expr, before);
  std::vector<Term> cells;
  for (const Leaf& leaf : leavesOf(term.type))
    cells.push_back(
        {term.kind, leaf.type, binary(Op::Add, base, m::number(std::ssize(cells))), term.owner, term.readOnly});
  return cells;
}

void Translator::markWritten(const Term& variable, const ir::Location& location) {
  if (variable.kind != Term::Kind::Variable || variable.readOnly || variable.offset ||
      variable.type->kind == Kind::Channel)
    throw ir::InputError(location, "this cannot be assigned to");
  effects_.writesCaller = effects_.writesCaller || variable.owner == Owner::Caller;
  if (variable.owner != Owner::State) return;
  effects_.writes = true;
  for (std::int64_t at = variable.expr->range.low; at < variable.expr->range.high + variable.type->cells; ++at)
    network.cells[at].written = true;
}

Expr Translator::assign(const Term& variable, const Term& value, const ir::Location& location) {
  markWritten(variable, location);
  const Type& target = *variable.type;
  if (target.isCompound()) {
    if (value.kind != Term::Kind::Variable || !sameShape(target, *value.type))
      throw ir::InputError(location, "the two sides do not have the same type");
    std::vector<Expr> steps;
    const std::vector<Term> into = cellsOf(variable, steps, location);
    const std::vector<Term> from = cellsOf(value, steps, location);
    for (std::size_t at = 0; at < into.size(); ++at) steps.push_back(assign(into[at], from[at], location));
    return m::sequence(steps);
  }
  if (value.kind == Term::Kind::Variable && value.type->kind == Kind::Clock && target.kind == Kind::Clock)
    throw ir::InputError(location, "setting a clock from another clock is not supported");
  Expr given = number(value, location);
  if (target.kind == Kind::Clock) {
    effects_.writes = true;
    std::vector<Expr> steps;
    given = remember(machine.checked(given, {0, INT32_MAX}, location, "a clock cannot be set to {}"), steps);
    steps.insert(steps.end(), {make(Op::Reset, {load(variable), given}), given});
    return m::sequence(steps);
  }
  if (target.kind == Kind::Bool) given = m::truth(given);
  const Range range = target.range;
  const Expr inRange = machine.checked(
      given, range, location, fmt::format("the value {{}} is outside the range [{},{}]", range.low, range.high));
  const bool disables = dialect_ == Dialect::TChecker && inRange != given;
  given = disables ? make(Op::Require, {given}, inRange->range, inRange->value) : inRange;
  return make(Op::Store, {variable.expr, given}, given->range);
}

Term Translator::modify(const Term& variable, const std::string& sign, const Expr& operand, bool givesOld,
                        const ir::Location& location) {
  markWritten(variable, location);
  std::vector<Expr> steps;
  Term fixed = variable;
  fixed.expr = remember(variable.expr, steps);
  const Expr old = givesOld ? remember(number(fixed, location), steps) : number(fixed, location);
  steps.push_back(assign(fixed, valueTerm(arithmetic(sign, old, operand, location)), location));
  if (givesOld) steps.push_back(old);
  return valueTerm(m::sequence(steps));
}

Expr Translator::declareLocal(const Token& name, const TypePtr& type, const Syntax* initialiser, Scope& scope) {
  if (std::ranges::any_of(leavesOf(type), [](const Leaf& leaf) { return !leaf.type->isNumber(); }))
    throw ir::InputError(name.location, "a function cannot have clocks or channels of its own");
  Term variable = allocate(name, type, scope, Owner::Function);
  Term part{variable.kind, type, variable.expr, Owner::Function};
  std::vector<Expr> steps;
  std::vector<std::pair<const Syntax*, TypePtr>> pieces;
  if (initialiser != nullptr) flatten(*initialiser, type, pieces);
  for (const auto& [expr, pieceType] : pieces) {
    part.type = pieceType;
    steps.push_back(assign(part, term(*expr, scope), expr->location));
    part.expr = m::number(part.expr->value + pieceType->cells);
  }
  if (initialiser == nullptr) {
    for (const Term& cell : cellsOf(part, steps, name.location)) {
      const std::int64_t start = std::clamp<std::int64_t>(0, cell.type->range.low, cell.type->range.high);
      steps.push_back(assign(cell, valueTerm(m::number(start)), name.location));
    }
  }
  const bool known = type->constant && type->isNumber() && constantOf(steps[0]->operands[1]).has_value();
  scope.declare(name, known ? valueTerm(steps[0]->operands[1]) : variable);
  return m::sequence(steps);
}

Expr Translator::loop(const Syntax& syntax, Scope& scope) {
  const auto test = [&](const Syntax& exprs) {
    std::vector<Expr> values{m::number(1)};
    for (const Syntax& expr : exprs.parts) values.push_back(number(expr, scope));
    return m::sequence(values);
  };
  if (syntax.word() == "while") return make(Op::While, {test(syntax[0]), statement(syntax[1], scope)});
  if (syntax.word() == "do") {
    const Expr body = statement(syntax[0], scope);
    return make(Op::While, {m::sequence({body, test(syntax[1])}), m::number(0)});
  }
  if (syntax[0].rule == "exprs") {
    const Expr start = statement(syntax[0], scope);
    const Expr body = m::sequence({statement(syntax[3], scope), statement(syntax[2], scope)});
    return m::sequence({start, make(Op::While, {test(syntax[1]), body})});
  }
  const Range range = domain(type(syntax[0][0], scope), syntax[0].location);
  Scope inner(&scope, scope.prefix());
  Term counter = allocate(syntax[0].words[0], rangeType(range), inner, Owner::Function);
  counter.readOnly = true;
  inner.declare(syntax[0].words[0], counter);
  const Expr value = make(Op::Load, {counter.expr}, range);
  const Expr goesOn = m::sequence({statement(syntax[1], inner), binary(Op::Less, value, m::number(range.high))});
  return m::sequence(
      {make(Op::Store, {counter.expr, m::number(range.low)}),
       make(Op::While, {goesOn, make(Op::Store, {counter.expr, binary(Op::Add, value, m::number(1))})})});
}

Expr Translator::statement(const Syntax& syntax, Scope& scope) {
  std::vector<Expr> steps;
  const std::string keyword = syntax.rule == "statement" && syntax.startsWithWord ? syntax.word() : "";
  if (syntax.rule == "expr") {
    const Term result = term(syntax, scope);
    return result.kind <= Term::Kind::Variable ? result.expr : number(result, syntax.location);
  }
  if (keyword == "return") return returning(syntax, scope);
  if (keyword == "for" || keyword == "while" || keyword == "do") return loop(syntax, scope);
  if (keyword == "if") {
    if (syntax[0].parts.size() != 1) throw ir::InputError(syntax.location, "`if` needs one condition");
    const Expr test = number(syntax[0][0], scope);
    const Expr then = statement(syntax[1], scope);
    return choose(test, then, syntax.parts.size() > 2 ? statement(syntax[2], scope) : m::number(0));
  }
  if (syntax.rule == "typeDefinition") {
    declare(syntax, scope);
  } else if (syntax.rule == "variables") {
    const TypePtr base = type(syntax[0], scope);
    for (const Syntax& declarator : std::span(syntax.parts).subspan(1)) {
      steps.push_back(declareLocal(declarator.words[0], withDimensions(base, declarator[0], scope),
                                   declarator.parts.size() > 1 ? &declarator[1] : nullptr, scope));
    }
  } else {
    Scope inner(&scope, scope.prefix());
    for (const Syntax& part : syntax.parts) steps.push_back(statement(part, inner));
  }
  return m::sequence(steps);
}

Expr Translator::action(const Syntax& syntax, Scope& scope) {
  const std::string keyword = syntax.rule == "action" ? syntax.word() : "";
  if (syntax.rule == "expr") return statement(syntax, scope);
  if (keyword == "local") {
    return declareLocal(syntax.words[1], withDimensions(rangeType(m::anyInteger), syntax[0], scope),
                        syntax.parts.size() > 1 ? &syntax[1] : nullptr, scope);
  }
  if (keyword == "if" || keyword == "while") {
    const Expr test = number(syntax[0], scope);
    const Expr body = action(syntax[1], scope);
    if (keyword == "while") return make(Op::While, {test, body});
    return choose(test, body, syntax.parts.size() > 2 ? action(syntax[2], scope) : m::number(0));
  }
  std::vector<Expr> steps;
  steps.reserve(syntax.parts.size());
  for (const Syntax& part : syntax.parts) steps.push_back(action(part, scope));
  return m::sequence(steps);
}

Expr Translator::update(const Syntax& syntax, const Scope& scope) {
  if (syntax.parts.empty()) return m::number(1);
  Scope inner(&scope, scope.prefix());
  return m::sequence({syntax.rule == "actions" ? action(syntax, inner) : statement(syntax, inner), m::number(1)});
}

}  // namespace rtmcc::frontend::automata
