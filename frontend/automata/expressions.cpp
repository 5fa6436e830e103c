#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "frontend/automata/translator.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

namespace m = ir::machine;
using Kind = Type::Kind;
using m::Op;

namespace {

std::string describe(const Term& term) {
  switch (term.kind) {
    case Term::Kind::Condition: return "a comparison of clocks";
    case Term::Kind::Type: return "a type";
    case Term::Kind::Function: return "a function";
    case Term::Kind::Process:
    case Term::Kind::Family: return "a process";
    default: break;
  }
  static constexpr std::array kinds{"a number", "a number", "a clock", "a channel", "an array", "a record", "nothing"};
  return kinds[static_cast<int>(term.type->kind)];
}

/// `a.b.c` as one name, which TChecker allows; nothing if the expression has another form.
std::string dottedName(const Syntax& expr) {
  if (expr.parts.empty()) return expr.word();
  return expr.word() == "." ? dottedName(expr[0]) + "." + expr.word(1) : "";
}

}  // namespace

Expr Translator::load(const Term& variable) {
  const Range address = variable.expr->range;
  Range range = variable.type->range;
  const bool fixed =
      variable.owner == Term::Owner::Constant || (variable.owner == Term::Owner::State && !variable.type->isNumber());
  if (fixed) {
    if (constantOf(variable.expr)) return m::number(network.cells[address.low].initial);
    Range seen{INT32_MAX, INT32_MIN};
    for (std::int64_t at = address.low; at <= address.high; ++at) {
      const Cell& cell = network.cells[at];
      if (cell.low == range.low && cell.high == range.high)
        seen = {std::min<std::int64_t>(seen.low, cell.initial), std::max<std::int64_t>(seen.high, cell.initial)};
    }
    range = seen;
  }
  effects_.reads = effects_.reads || variable.owner == Term::Owner::State;
  effects_.readsLocals = effects_.readsLocals || variable.owner >= Term::Owner::Function;
  return make(Op::Load, {variable.expr}, range);
}

Expr Translator::number(const Term& term, const ir::Location& location) {
  if (term.kind > Term::Kind::Variable || !term.type->isNumber())
    throw ir::InputError(location, fmt::format("a number is needed here, not {}", describe(term)));
  return term.kind == Term::Kind::Value ? term.expr : load(term);
}

std::int64_t Translator::constant(const Syntax& expr, const Scope& scope) {
  const Effects outer = std::exchange(effects_, {});
  const Expr value = number(expr, scope);
  const Effects own = std::exchange(effects_, outer);
  if (own.reads || own.writes || (own.readsLocals && enclosing_ != nullptr))
    throw ir::InputError(expr.location, "a constant is needed here");
  return evaluate(machine, value, expr.location);
}

Term Translator::pureTerm(const Syntax& expr, const Scope& scope) {
  effects_ = {};
  Term result = term(expr, scope);
  if (effects_.writes) throw ir::InputError(expr.location, "this changes the state, which only an update may do");
  return result;
}

Term Translator::primary(const Token& word, const Scope& scope) {
  if (dialect_ != Dialect::TChecker || system.find(word.text) == nullptr) {
    if (word.text == "true" || word.text == "false") return valueTerm(m::number(word.text == "true"));
    if (word.text == "deadlock")
      return {.kind = Term::Kind::Condition, .condition = addAtom({"deadlock", AtomKind::Deadlock, {}, {}})};
  }
  if (std::isdigit(static_cast<unsigned char>(word.text[0])) == 0)
    return scope.resolve(word, {"true", "false", "deadlock"});
  std::int32_t value = 0;
  const char* end = word.text.data() + word.text.size();
  const auto [stop, error] = std::from_chars(word.text.data(), end, value);
  if (error != std::errc() || stop != end)
    throw ir::InputError(word.location, fmt::format("`{}` is not a whole number of 32 bits", word.text));
  return valueTerm(m::number(value));
}

Term Translator::element(const Syntax& expr, const Scope& scope) {
  Term array = term(expr[0], scope);
  if (array.kind == Term::Kind::Family && array.members != nullptr)
    return array.members->resolve({std::to_string(constant(expr[1], scope)), expr[1].location});
  const bool single = array.kind == Term::Kind::Variable && !array.type->isCompound() && dialect_ == Dialect::TChecker;
  if (single) array.type = arrayType(array.type, {0, 0}, expr.location);
  if (array.kind != Term::Kind::Variable || array.type->kind != Kind::Array)
    throw ir::InputError(expr.location, fmt::format("{} cannot be indexed", describe(array)));
  const Range range = array.type->range;
  // Loads and stores look at every cell that the index can reach.
  constexpr std::int64_t cellsPerStep = 1'000;
  spend(array.type->cells / cellsPerStep, expr.location);
  const Expr index = machine.checked(number(expr[1], scope), range, expr[1].location,
                                     fmt::format("the index {{}} is outside [{},{}]", range.low, range.high));
  array.type = array.type->element;
  const Expr offset = binary(Op::Multiply, binary(Op::Add, index, m::number(-range.low)), m::number(array.type->cells));
  array.expr = binary(Op::Add, offset, array.expr);
  return array;
}

Term Translator::member(const Syntax& expr, const Scope& scope) {
  if (const Term* whole = dialect_ == Dialect::TChecker ? globals.find(dottedName(expr)) : nullptr) return *whole;
  Term owner = term(expr[0], scope);
  const Token& name = expr.words[1];
  std::vector<std::string> known;
  if (owner.kind == Term::Kind::Process) {
    if (const Term* found = owner.members->find(name.text)) return *found;
    if (owner.members->isFaulty(name.text)) throw ir::followUpError();
    known = owner.members->names();
  } else if (owner.kind == Term::Kind::Variable) {
    for (const auto& [field, fieldType] : TypePtr(owner.type)->fields) {
      if (field == name.text) return {owner.kind, fieldType, owner.expr, owner.owner, owner.readOnly};
      owner.expr = binary(Op::Add, owner.expr, m::number(fieldType->cells));
      known.push_back(field);
    }
  }
  throw ir::InputError(name.location,
                       fmt::format("there is no `{}` in this{}", name.text, suggestion(name.text, known)));
}

Expr Translator::arithmetic(const std::string& sign, const Expr& left, Expr right, const ir::Location& location) {
  if (sign == ">" || sign == ">=") return m::negated(binary(sign == ">" ? Op::AtMost : Op::Less, left, right));
  Op op = Op::Add;
  while (m::signOf(op) != sign) op = static_cast<Op>(static_cast<int>(op) + 1);
  if ((op == Op::Divide || op == Op::Remainder) && right->range.low <= 0 && right->range.high >= 0) {
    std::vector<Expr> steps;
    const Expr divisor = remember(right, steps);
    const Expr failure = machine.checked(m::number(0), {1, 1}, location, "division by zero");
    steps.push_back(choose(divisor, divisor, failure));
    right = m::sequence(steps);
  }
  if (op == Op::ShiftLeft || op == Op::ShiftRight)
    right = machine.checked(right, {0, 31}, location, "cannot shift by {}");
  return machine.checked(binary(op, left, right), m::anyInteger, location, "the value {} does not fit in 32 bits");
}

Term Translator::prefix(const Syntax& expr, const Scope& scope) {
  const std::string sign = expr.word();
  Term operand = term(expr[0], scope);
  if (sign == "(") return operand;
  if (sign == "++" || sign == "--") return modify(operand, sign.substr(1), m::number(1), false, expr.location);
  if (sign == "!" || sign == "not") {
    if (operand.kind != Term::Kind::Condition) return valueTerm(m::negated(number(operand, expr[0].location)));
    return {.kind = Term::Kind::Condition, .condition = ir::negation(operand.condition)};
  }
  return valueTerm(arithmetic(sign == "+" ? "+" : "-", m::number(sign == "~" ? -1 : 0),
                              number(operand, expr[0].location), expr.location));
}

Term Translator::infix(const Syntax& expr, const Scope& scope) {
  const std::string sign = expr.word();
  const Term left = term(expr[0], scope);
  const Term right = term(expr[1], scope);
  if (sign == "=" || sign == ":=") return valueTerm(assign(left, right, expr.location));
  if (sign == "&&" || sign == "||" || std::isalpha(static_cast<unsigned char>(sign[0])) != 0)
    return logic(sign, left, right, expr);
  const bool equality = sign == "==" || sign == "!=";
  if (sign.ends_with('=') && !equality && sign != "<=" && sign != ">=")
    return modify(left, sign.substr(0, sign.size() - 1), number(right, expr[1].location), false, expr.location);
  if (left.isClock() || right.isClock()) return clockOperation(sign, left, right, expr);
  if (equality && left.kind == Term::Kind::Variable && right.kind == left.kind && left.type->isCompound() &&
      sameShape(*left.type, *right.type)) {
    std::vector<Expr> steps;
    const std::vector<Term> ones = cellsOf(left, steps, expr.location);
    const std::vector<Term> others = cellsOf(right, steps, expr.location);
    std::vector<Expr> equal;
    equal.reserve(ones.size());
    for (std::size_t at = 0; at < ones.size(); ++at)
      equal.push_back(binary(Op::Equal, number(ones[at], expr.location), number(others[at], expr.location)));
    steps.push_back(arithmetic(sign, combine(equal, m::number(1), m::both), m::number(1), expr.location));
    return valueTerm(m::sequence(steps));
  }
  return valueTerm(arithmetic(sign, number(left, expr[0].location), number(right, expr[1].location), expr.location));
}

Term Translator::quantifier(const Syntax& expr, const Scope& scope) {
  std::vector<Term> terms;
  forEachChoice({expr.parts.data(), 1}, scope, [&](const Scope& inner) { terms.push_back(term(expr[1], inner)); });
  // Joining neighbours keeps the tree shallow.
  const std::string sign = expr.word() == "forall" ? "&&" : "||";
  terms.push_back(valueTerm(m::number(expr.word() == "forall")));
  while (terms.size() > 1) {
    std::vector<Term> joined;
    for (std::size_t at = 0; at + 1 < terms.size(); at += 2) {
      joined.push_back(expr.word() != "sum"
                           ? logic(sign, terms[at], terms[at + 1], expr)
                           : valueTerm(arithmetic("+", number(terms[at], expr.location),
                                                  number(terms[at + 1], expr.location), expr.location)));
    }
    if (terms.size() % 2 == 1) joined.push_back(terms.back());
    terms = std::move(joined);
  }
  return terms[0];
}

Term Translator::conditional(const Syntax& expr, const Scope& scope) {
  const Term test = term(expr[0], scope);
  Term then = term(expr[1], scope);
  const Term otherwise = term(expr[2], scope);
  if (then.kind == Term::Kind::Condition || otherwise.kind == Term::Kind::Condition)
    return logic("&&", logic("imply", test, then, expr), logic("||", test, otherwise, expr), expr);
  const Expr chooser = number(test, expr[0].location);
  if (then.kind == Term::Kind::Variable && otherwise.kind == then.kind && !then.type->isNumber() &&
      then.owner == otherwise.owner && sameShape(*then.type, *otherwise.type) && !then.type->isCompound()) {
    then.expr = choose(chooser, then.expr, otherwise.expr);
    if (then.offset || otherwise.offset) then.offset = choose(chooser, then.offsetOrZero(), otherwise.offsetOrZero());
    return then;
  }
  const auto branch = [&](const Term& one, const Syntax& syntax) {
    return one.kind == Term::Kind::Value ? one.expr : number(one, syntax.location);
  };
  return valueTerm(choose(chooser, branch(then, expr[1]), branch(otherwise, expr[2])));
}

Term Translator::term(const Syntax& expr, const Scope& scope) {
  spend(1, expr.location);
  const std::string sign = expr.word();
  if (expr.parts.empty()) return primary(expr.words[0], scope);
  if (expr.parts.size() == 3) return conditional(expr, scope);
  if (expr.startsWithWord) return expr.parts.size() == 1 ? prefix(expr, scope) : quantifier(expr, scope);
  if (sign == "[") return element(expr, scope);
  if (sign == "(") return call(expr, scope);
  if (sign == ".") return member(expr, scope);
  if (sign == "'") throw ir::InputError(expr.location, "stopwatches and other clock rates are not supported");
  if (expr.parts.size() == 1) return modify(term(expr[0], scope), sign.substr(1), m::number(1), true, expr.location);
  return infix(expr, scope);
}

}  // namespace rtmcc::frontend::automata
