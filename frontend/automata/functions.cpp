#include <fmt/format.h>

#include <algorithm>

#include "frontend/automata/translator.h"

namespace rtmcc::frontend::automata {

namespace m = ir::machine;
using m::Op;
using Owner = Term::Owner;

void Translator::function(const Syntax& syntax, Scope& scope) {
  const Token& name = syntax.words[0];
  const auto signature = std::make_shared<Signature>();
  Scope inner(&scope, scope.prefix() + name.text + ".");
  signature->result = type(syntax[0], scope);
  signature->returned = {INT32_MAX, INT32_MIN};
  if (signature->result->isCompound())
    signature->resultCell = allocate({"result", name.location}, signature->result, inner, Owner::Function).expr->value;
  for (const Syntax& parameter : syntax[1].parts) {
    const TypePtr full = withDimensions(type(parameter[0], inner), parameter[1], inner);
    // Copying a constant cannot be told from referring to it, short of changing it under another name.
    const bool byReference = parameter.has("&") && !full->constant;
    if (!byReference && !std::ranges::all_of(leavesOf(full), [](const Leaf& leaf) { return leaf.type->isNumber(); }))
      throw ir::InputError(parameter.location, "clocks and channels must be passed by reference");
    Term variable =
        allocate(parameter.words.back(), byReference ? rangeType({0, mostCopies}) : full, inner, Owner::Function);
    signature->parameters.push_back({full, variable.expr->value, byReference});
    if (byReference) variable = {variable.kind, full, load(variable), Owner::Caller};
    inner.declare(parameter.words.back(), variable);
  }
  enclosing_ = signature.get();
  effects_ = {};
  Expr body = statement(syntax[2], inner);
  enclosing_ = nullptr;
  if (signature->result->kind != Type::Kind::Void) {
    body = m::sequence({body, machine.checked(m::number(1), {0, 0}, name.location,
                                              fmt::format("`{}` ends without returning a value", name.text))});
  }
  if (signature->returned.low > signature->returned.high) signature->returned = {};
  signature->effects = effects_;
  signature->number = machine.compile(body, scope.prefix() + name.text).function;
  scope.declare(name, {.kind = Term::Kind::Function, .function = signature});
}

Expr Translator::returning(const Syntax& syntax, const Scope& scope) {
  if (enclosing_ == nullptr) throw ir::InputError(syntax.location, "`return` belongs in a function");
  const TypePtr& result = enclosing_->result;
  if (syntax.parts.empty() != (result->kind == Type::Kind::Void))
    throw ir::InputError(syntax.location,
                         syntax.parts.empty() ? "a value must be returned" : "this function is `void`");
  if (syntax.parts.empty()) return make(Op::Return, {m::number(0)});
  if (result->isCompound()) {
    const Term cells{Term::Kind::Variable, result, m::number(enclosing_->resultCell), Owner::Function};
    return make(Op::Return, {assign(cells, term(syntax[0], scope), syntax.location)});
  }
  Expr value = number(syntax[0], scope);
  if (result->kind == Type::Kind::Bool) value = m::truth(value);
  if (result->ranged) value = machine.checked(value, result->range, syntax.location, "the result {} is out of range");
  Range& returned = enclosing_->returned;
  returned = {std::min(returned.low, value->range.low), std::max(returned.high, value->range.high)};
  return make(Op::Return, {value});
}

Term Translator::call(const Syntax& expr, const Scope& scope) {
  const std::vector<Syntax>& arguments = expr[1].parts;
  const Term callee = term(expr[0], scope);
  if (callee.kind == Term::Kind::Family) {
    std::vector<std::int64_t> values;
    values.reserve(arguments.size());
    for (const Syntax& argument : arguments) values.push_back(constant(argument, scope));
    return system.resolve({fmt::format("{}({})", expr[0].word(), fmt::join(values, ",")), expr.location});
  }
  if (callee.kind != Term::Kind::Function) throw ir::InputError(expr[0].location, "this is not a function");
  const Signature& signature = *callee.function;
  if (arguments.size() != signature.parameters.size())
    throw ir::InputError(expr.location, fmt::format("this function takes {} arguments", signature.parameters.size()));
  // All arguments are evaluated before any is stored, since one of them may call the same function.
  std::vector<Expr> steps;
  std::vector<Expr> stores;
  std::vector<Expr> afterwards;
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    const auto& [wanted, cell, byReference] = signature.parameters[at];
    const ir::Location& place = arguments[at].location;
    Term argument = term(arguments[at], scope);
    if (!byReference) {
      if (!wanted->isCompound()) argument = valueTerm(number(argument, place));
      if (argument.expr) argument.expr = remember(argument.expr, steps);
      stores.push_back(assign({Term::Kind::Variable, wanted, m::number(cell), Owner::Function}, argument, place));
      continue;
    }
    if (argument.kind != Term::Kind::Variable || !sameShape(*wanted, *argument.type))
      throw ir::InputError(place, "a variable of the parameter's type is needed here");
    if (signature.effects.writesCaller && wanted->kind != Type::Kind::Channel) markWritten(argument, place);
    argument.expr = remember(argument.expr, steps);
    stores.push_back(make(Op::Store, {m::number(cell), argument.expr}));
    guardReference(argument, wanted, place, stores, afterwards);
  }
  effects_.reads = effects_.reads || signature.effects.reads;
  effects_.writes = effects_.writes || signature.effects.writes;
  steps.insert(steps.end(), stores.begin(), stores.end());
  const Expr result = remember(make(Op::Call, {}, signature.returned, signature.number), steps);
  steps.insert(steps.end(), afterwards.begin(), afterwards.end());
  if (!signature.result->isCompound()) {
    steps.push_back(result);
    return {Term::Kind::Value, signature.result, m::sequence(steps)};
  }
  // The next call overwrites the function's own result.
  Term copy = allocate({"%result", expr.location}, signature.result, scope, Owner::Function);
  copy.readOnly = false;
  steps.push_back(
      assign(copy, {copy.kind, copy.type, m::number(signature.resultCell), Owner::Function}, expr.location));
  steps.push_back(copy.expr);
  return {copy.kind, copy.type, m::sequence(steps), Owner::Function, true};
}

void Translator::guardReference(const Term& argument, const TypePtr& wanted, const ir::Location& location,
                                std::vector<Expr>& before, std::vector<Expr>& after) {
  const std::vector<Leaf> leaves = leavesOf(wanted);
  const std::vector<Term> cells = cellsOf(argument, before, location);
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (!cells[at].type->isNumber()) continue;
    const Range inside = leaves[at].type->range;
    const Range outside = cells[at].type->range;
    const auto require = [&](Range known, Range needed, std::vector<Expr>& steps) {
      const Expr value = make(Op::Load, {cells[at].expr}, known);
      const Expr check = machine.checked(value, needed, location, "the value {} is out of range for this argument");
      if (check != value) steps.push_back(check);
    };
    effects_.reads = effects_.reads || argument.owner == Owner::State;
    require(outside, inside, before);
    require(inside, outside, after);
  }
}

}  // namespace rtmcc::frontend::automata
