#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

Range rangeOf(Op op, Range left, Range right) {
  const std::int64_t largest = std::max(std::abs(left.low), std::abs(left.high));
  const std::int64_t least = left.low >= 0 && right.low >= 0 ? 0 : -largest;
  switch (op) {
    case Op::Divide: return {least, largest};
    case Op::Remainder: {
      const std::int64_t most = std::max({-right.low, right.high, std::int64_t{1}}) - 1;
      return {left.low >= 0 ? 0 : -most, most};
    }
    case Op::BitAnd:
    case Op::BitOr:
    case Op::BitXor:
      if (left.low < 0 || right.low < 0) return anyInteger;
      return {0, static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(left.high | right.high) + 1)) - 1};
    default: break;
  }
  if (op >= Op::Less) return {0, 1};
  // The others are monotone in each operand.
  const auto [low, high] = std::minmax({apply(op, left.low, right.low), apply(op, left.low, right.high),
                                        apply(op, left.high, right.low), apply(op, left.high, right.high)});
  return {low, high};
}

}  // namespace

std::int64_t apply(Op op, std::int64_t left, std::int64_t right) {
  switch (op) {
    case Op::Add: return left + right;
    case Op::Subtract: return left - right;
    case Op::Multiply: return left * right;
    case Op::Divide: return right == 0 ? 0 : left / right;
    case Op::Remainder: return right == 0 ? 0 : left % right;
    case Op::ShiftLeft: return left << (right & 31);
    case Op::ShiftRight: return left >> (right & 31);
    case Op::BitAnd: return left & right;
    case Op::BitOr: return left | right;
    case Op::BitXor: return left ^ right;
    case Op::Minimum: return std::min(left, right);
    case Op::Maximum: return std::max(left, right);
    case Op::Less: return left < right;
    case Op::AtMost: return left <= right;
    case Op::Equal: return left == right;
    default: return left != right;
  }
}

std::string_view signOf(Op op) {
  static constexpr auto signs = std::to_array<std::string_view>(
      {"", "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "<?", ">?", "<", "<=", "==", "!="});
  return signs.at(static_cast<std::size_t>(op));
}

std::string signOf(const automata::Comparison& comparison) {
  return std::string(comparison.upper ? "<" : ">") + (comparison.strict ? "" : "=");
}

Expr number(std::int64_t value) { return make(Op::Constant, {}, {value, value}, value); }

Expr make(Op op, std::vector<Expr> operands, Range range, std::int64_t value) {
  return std::make_shared<const ExprNode>(ExprNode{op, value, range, std::move(operands)});
}

std::optional<std::int64_t> constantOf(const Expr& expr) {
  return expr->op == Op::Constant ? std::optional(expr->value) : std::nullopt;
}

Expr binary(Op op, const Expr& left, const Expr& right) {
  if (constantOf(left) && constantOf(right)) return number(apply(op, left->value, right->value));
  if ((op == Op::Add && constantOf(right) == 0) || (op == Op::Multiply && constantOf(right) == 1)) return left;
  return make(op, {left, right}, rangeOf(op, left->range, right->range));
}

Expr choose(const Expr& test, const Expr& then, const Expr& otherwise) {
  if (constantOf(test)) return test->value != 0 ? then : otherwise;
  return make(Op::Choose, {test, then, otherwise},
              {std::min(then->range.low, otherwise->range.low), std::max(then->range.high, otherwise->range.high)});
}

Expr truth(const Expr& value) {
  return value->range.low >= 0 && value->range.high <= 1 ? value : binary(Op::Unequal, value, number(0));
}

Expr negated(const Expr& value) { return binary(Op::Equal, value, number(0)); }

Expr both(const Expr& left, const Expr& right) {
  return constantOf(right) == 1 ? truth(left) : choose(left, truth(right), number(0));
}

Expr either(const Expr& left, const Expr& right) {
  return constantOf(right) == 0 ? truth(left) : choose(left, number(1), truth(right));
}

Expr sequence(std::vector<Expr> parts) {
  if (parts.size() < 2) return parts.empty() ? number(0) : parts[0];
  const Range range = parts.back()->range;
  return make(Op::Sequence, std::move(parts), range);
}

Expr combine(const std::vector<Expr>& operands, const Expr& unit, Expr (*join)(const Expr&, const Expr&)) {
  if (operands.size() < 2) return operands.empty() ? unit : join(unit, operands[0]);
  const auto middle = operands.begin() + std::ssize(operands) / 2;
  return join(combine({operands.begin(), middle}, unit, join), combine({middle, operands.end()}, unit, join));
}

automata::Code Machine::compile(const Expr& expr, std::string name) {
  if (constantOf(expr) && name.empty()) return {static_cast<std::int32_t>(expr->value)};
  functions.push_back({std::move(name), expr});
  return {0, static_cast<std::uint32_t>(functions.size())};
}

Expr Machine::expression(automata::Code code) const {
  return code.function == 0 ? number(code.constant) : functions[code.function - 1].body;
}

Expr Machine::checked(const Expr& value, Range range, const Location& location, const std::string& message) {
  const Range known = value->range;
  if (known.low >= range.low && known.high <= range.high) return value;
  network.failures.push_back({ir::toText(location), message});
  if (known.low <= range.high && known.high >= range.low)
    range = {std::max(range.low, known.low), std::min(range.high, known.high)};
  return make(Op::Check, {value}, range, std::ssize(network.failures) - 1);
}

}  // namespace rtmcc::ir::machine
