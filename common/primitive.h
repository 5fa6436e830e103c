#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "common/literal.h"

namespace rtmcc {

/// An operation on literals, which the prelude attaches to an operator with `[primitive NAME]`.
enum class Primitive : std::uint8_t {
  // clang-format off
  None, Successor, Negate, Add, Subtract, Distance, Multiply, Divide, Quotient, Remainder, Power, ModularPower,
  Gcd, Lcm, Min, Max, Abs, Floor, Ceiling, Truncate, BitNot, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight,
  Less, LessEqual, Greater, GreaterEqual, Divides, Random,
  Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan,
  Ascii, Char, Length, Substring, Find, ReverseFind, UpperCase, LowerCase,
  ToString, ToQid, ToFloat, ToRat, Digits, Exponent,
  // clang-format on
};

std::optional<Primitive> primitiveNamed(std::string_view name);

/// Nothing where the operation is undefined, else a truth value or a literal.
using PrimitiveResult = std::variant<std::monostate, bool, Literal>;

/// Applies a primitive exactly. Throws ModelFailure where the result would not fit in memory.
PrimitiveResult applyPrimitive(Primitive primitive, std::span<const Literal> arguments);

/// The primitives that take or give text.
PrimitiveResult applyTextPrimitive(Primitive primitive, std::span<const Literal> arguments);

}  // namespace rtmcc
