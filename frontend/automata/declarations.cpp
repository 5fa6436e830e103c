#include <fmt/core.h>

#include <algorithm>

#include "frontend/automata/translator.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

namespace m = ir::machine;
using Kind = Type::Kind;

bool Translator::attempt(const std::function<void()>& work) {
  constexpr std::int64_t stepsForAnError = 100;
  if (errors.attempt(work)) return true;
  failed_ = true;
  enclosing_ = nullptr;
  spend(stepsForAnError, machine.origin);
  return false;
}

void Translator::spend(std::int64_t steps, const ir::Location& location) {
  constexpr std::int64_t mostSteps = 4'000'000;
  steps_ += steps;
  if (steps_ <= mostSteps) return;
  throw ir::LimitError(location, fmt::format("with its templates, arrays and quantifiers written out, the model has "
                                             "more than {} parts",
                                             mostSteps));
}

void Translator::attemptDeclaration(const Syntax& declaration, Scope& scope) {
  if (attempt([&] { declare(declaration, scope); })) return;
  if (declaration.rule == "function") scope.markFaulty(declaration.word());
  for (const Syntax& part : declaration.parts) {
    if (part.rule == "declarator") scope.markFaulty(part.word());
  }
}

TypePtr Translator::recordType(const Syntax& syntax, const Scope& scope) {
  Type record{.kind = Kind::Record, .cells = 0};
  for (const Syntax& variables : syntax.parts) {
    const TypePtr base = type(variables[0], scope);
    for (const Syntax& declarator : std::span(variables.parts).subspan(1)) {
      record.fields.emplace_back(declarator.word(), withDimensions(base, declarator[0], scope));
      record.cells += record.fields.back().second->cells;
    }
  }
  if (record.cells > mostCopies) throw ir::InputError(syntax.location, "this record is too large");
  return compoundType(std::move(record), syntax.location);
}

TypePtr Translator::type(const Syntax& syntax, const Scope& scope) {
  static const std::map<std::string, Kind> plain = {
      {"int", Kind::Int}, {"bool", Kind::Bool}, {"clock", Kind::Clock}, {"chan", Kind::Channel}, {"void", Kind::Void}};
  for (const char* refused : {"hybrid", "double", "string"}) {
    if (syntax.has(refused)) throw ir::InputError(syntax.location, fmt::format("`{}` is not supported", refused));
  }
  const Token& last = syntax.words.back();
  TypePtr base;
  if (syntax.has("struct")) {
    base = recordType(syntax, scope);
  } else if (!syntax.parts.empty()) {
    const std::int64_t first = constant(syntax[0], scope);
    base = rangeType(syntax.has("scalar") ? Range{0, first - 1} : Range{first, constant(syntax[1], scope)});
    if (base->range.low > base->range.high) throw ir::InputError(syntax.location, "this range is empty");
  } else if (plain.contains(last.text)) {
    base = plainType(plain.at(last.text));
  } else if (const Term& named = scope.resolve(last, {"int", "bool", "clock", "chan", "void"});
             named.kind == Term::Kind::Type) {
    base = named.type;
  } else {
    throw ir::InputError(last.location, fmt::format("`{}` is not a type", last.text));
  }
  Type result = *withChannelFlags(base, syntax.has("urgent"), syntax.has("broadcast"));
  result.constant = result.constant || syntax.has("const");
  if (result.constant && result.kind == Kind::Int && !result.ranged) result.range = m::anyInteger;
  return std::make_shared<const Type>(result);
}

TypePtr Translator::withDimensions(TypePtr element, const Syntax& dimensions, const Scope& scope) {
  for (std::size_t at = dimensions.parts.size(); at-- > 0;) {
    const Syntax& size = dimensions[at];
    const Term named = size.rule == "type" ? Term{Term::Kind::Type, type(size, scope)} : term(size, scope);
    const Range indices =
        named.kind == Term::Kind::Type ? domain(named.type, size.location) : Range{0, constant(size, scope) - 1};
    element = arrayType(element, indices, size.location);
  }
  return element;
}

Range Translator::domain(const TypePtr& type, const ir::Location& location) {
  if (type->kind != Kind::Bool && (type->kind != Kind::Int || !type->ranged))
    throw ir::InputError(location, "a bounded type such as `int[0,3]` is needed here");
  return type->range;
}

Term Translator::allocate(const Token& name, const TypePtr& type, const Scope& scope, Term::Owner owner,
                          const std::vector<std::int64_t>& initial) {
  const std::int64_t first = std::ssize(network.cells);
  if (type->kind == Kind::Void) throw ir::InputError(name.location, "a variable cannot be `void`");
  if (first + type->cells > mostCopies)
    throw ir::LimitError(name.location, fmt::format("the model has too many variables; it may have {}", mostCopies));
  for (const auto& [path, leaf] : leavesOf(type)) {
    Cell cell{scope.prefix() + name.text + path};
    std::int64_t value = initial.empty() ? 0 : initial[network.cells.size() - first];
    if (leaf->kind == Kind::Bool) value = value != 0;
    if (owner == Term::Owner::Function) {
      cell.kind = CellKind::Local;
    } else if (leaf->kind == Kind::Clock) {
      value = std::ssize(network.clocks);
      network.clocks.push_back(cell.name);
    } else if (leaf->kind == Kind::Channel) {
      value = std::ssize(network.channels);
      network.channels.push_back({cell.name, leaf->broadcast, leaf->urgent});
    } else if (value < leaf->range.low || value > leaf->range.high) {
      throw ir::InputError(name.location, fmt::format("`{}` starts at {}, outside its range [{},{}]", name.text + path,
                                                      value, leaf->range.low, leaf->range.high));
    }
    if (cell.kind != CellKind::Local && (owner == Term::Owner::Constant || !leaf->isNumber()))
      cell.kind = CellKind::Constant;
    cell.initial = static_cast<std::int32_t>(value);
    cell.low = static_cast<std::int32_t>(leaf->range.low);
    cell.high = static_cast<std::int32_t>(leaf->range.high);
    network.cells.push_back(std::move(cell));
  }
  if (network.clocks.size() > 200) throw ir::LimitError(name.location, "a model may have 199 clocks");
  return {Term::Kind::Variable, type, m::number(first), owner, type->constant};
}

void Translator::define(const Token& name, const TypePtr& type, Scope& scope,
                        const std::vector<std::int64_t>& initial) {
  spend(type->cells, name.location);
  const std::vector<Leaf> leaves = leavesOf(type);
  for (std::size_t at = 0; at < initial.size(); ++at) {
    if (!leaves[at].type->isNumber() && initial[at] != 0) throw ir::InputError(name.location, "clocks start at 0");
  }
  scope.declare(name,
                allocate(name, type, scope, type->constant ? Term::Owner::Constant : Term::Owner::State, initial));
}

std::vector<std::int64_t> Translator::initialValues(const Term& term, const TypePtr& type,
                                                    const ir::Location& location) {
  if (!type->isCompound()) return {evaluate(machine, number(term, location), location)};
  if (term.kind != Term::Kind::Variable || !sameShape(*term.type, *type))
    throw ir::InputError(location, "this does not have the type that is needed here");
  std::vector<Expr> steps;
  std::vector<std::int64_t> values;
  for (const Term& cell : cellsOf(term, steps, location)) {
    steps.push_back(number(cell, location));
    values.push_back(evaluate(machine, m::sequence(steps), location));
    steps.pop_back();
  }
  return values;
}

void Translator::flatten(const Syntax& initialiser, const TypePtr& type,
                         std::vector<std::pair<const Syntax*, TypePtr>>& into) {
  if (initialiser.rule == "expr" || !initialiser.has("{")) {
    into.emplace_back(initialiser.rule == "expr" ? &initialiser : initialiser.parts.data(), type);
    return;
  }
  const std::int64_t needed = type->element ? type->range.high - type->range.low + 1 : std::ssize(type->fields);
  if (std::ssize(initialiser.parts) != needed) {
    throw ir::InputError(initialiser.location,
                         fmt::format("this lists {} values where {} are needed", initialiser.parts.size(), needed));
  }
  for (std::int64_t at = 0; at < needed; ++at)
    flatten(initialiser[at], type->element ? type->element : type->fields[at].second, into);
}

void Translator::declare(const Syntax& declaration, Scope& scope) {
  if (declaration.rule == "function") return function(declaration, scope);
  const TypePtr base = type(declaration[0], scope);
  for (const Syntax& declarator : std::span(declaration.parts).subspan(1)) {
    const TypePtr full = withDimensions(base, declarator[0], scope);
    if (declaration.rule == "typeDefinition") {
      scope.declare(declarator.words[0], {Term::Kind::Type, full});
      continue;
    }
    std::vector<std::pair<const Syntax*, TypePtr>> pieces;
    if (declarator.parts.size() > 1) flatten(declarator[1], full, pieces);
    if (pieces.empty() && full->constant) throw ir::InputError(declarator.location, "a constant needs a value");
    std::vector<std::int64_t> initial;
    for (const auto& [expr, part] : pieces)
      std::ranges::copy(initialValues(pureTerm(*expr, scope), part, expr->location), std::back_inserter(initial));
    define(declarator.words[0], full, scope, initial);
  }
}

void Translator::forEachChoice(std::span<const Syntax> bindings, const Scope& scope,
                               const std::function<void(const Scope&)>& visit) {
  if (bindings.empty()) return visit(scope);
  if (bindings.size() > deepestNesting) throw ir::LimitError(bindings[0].location, "this binds too many names");
  const Range range = domain(type(bindings[0][0], scope), bindings[0].location);
  for (std::int64_t value = range.low; value <= range.high; ++value) {
    if (range.high - range.low > mostCopies)
      throw ir::InputError(bindings[0].location, "this has too many values to write out");
    spend(1, bindings[0].location);
    Scope inner(&scope, scope.prefix());
    inner.declare(bindings[0].words[0], valueTerm(m::number(value)));
    forEachChoice(bindings.subspan(1), inner, visit);
  }
}

Scope& Translator::addScope(const Scope& outer, std::string prefix, const ir::Location& location) {
  constexpr std::int64_t stepsForAScope = 20;
  spend(stepsForAScope + std::ssize(prefix), location);
  return processScopes_.emplace_back(&outer, std::move(prefix));
}

Scope& Translator::addProcess(const Token& name, const Scope& outer) {
  Scope& members = addScope(outer, name.text + ".", name.location);
  system.declare(name, {.kind = Term::Kind::Process, .members = &members});
  network.processes.emplace_back().name = name.text;
  return members;
}

void Translator::finishProcess(Process& process, Scope& members, const ir::Location& location) {
  if (process.initial.empty())
    throw ir::InputError(location, fmt::format("`{}` has no initial location", process.name));
  constexpr std::int64_t stepsForAPlace = 5;
  spend(stepsForAPlace * std::ssize(process.places), location);
  process.cell = network.cells.size();
  network.cells.push_back({process.name, CellKind::Location, 0, static_cast<std::int32_t>(process.places.size() - 1),
                           static_cast<std::int32_t>(process.initial[0]), true});
  for (std::size_t place = 0; place < process.places.size(); ++place)
    members.declare({process.places[place].name, location}, valueTerm(isAt(process, place)));
}

Expr Translator::isAt(const Process& process, std::size_t place) const {
  const Expr current = make(m::Op::Load, {m::number(process.cell)}, {0, network.cells[process.cell].high});
  return binary(m::Op::Equal, current, m::number(static_cast<std::int64_t>(place)));
}

void Translator::addLabel(const std::string& name, const Expr& test) { labels[name].push_back(test); }

}  // namespace rtmcc::frontend::automata
