#pragma once

#include <gmpxx.h>

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace rtmcc {

/// A quoted identifier, without its quote.
struct Qid {
  std::string name;
};

/// A built-in value: an exact number, a float, a string or a quoted identifier.
using Literal = std::variant<mpq_class, double, std::string, Qid>;

/// The least built-in sort of a literal.
enum class LiteralSort : std::uint8_t { Zero, NzNat, NzInt, PosRat, NzRat, FiniteFloat, Float, Char, String, Qid };
inline constexpr std::size_t literalSortCount = 10;

LiteralSort sortOf(const Literal& literal);
std::string_view nameOf(LiteralSort sort);

/// The total order of literals inside multisets: by alternative, then by value.
std::strong_ordering compareLiterals(const Literal& left, const Literal& right);

/// The token that denotes a literal.
std::string toText(const Literal& literal);

/// The literal that a token denotes, if any.
std::optional<Literal> parseLiteral(std::string_view token);

/// Reads a decimal float, with or without a point.
std::optional<double> parseFloat(std::string_view token);

}  // namespace rtmcc
