#include "common/literal.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <limits>

namespace rtmcc {
namespace {

constexpr std::string_view escapeLetters = "abfnrtv\"\\";
constexpr std::string_view escapedCharacters = "\a\b\f\n\r\t\v\"\\";

bool isDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

std::string floatText(double value) {
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  if (value == 0) return "0.0";
  const std::string full = fmt::format("{:.16e}", value);
  const std::size_t exponentAt = full.find('e');
  std::string mantissa = full.substr(0, exponentAt);
  while (mantissa.back() == '0' && mantissa[mantissa.size() - 2] != '.') mantissa.pop_back();
  const int exponent = std::stoi(full.substr(exponentAt + 1));
  return exponent == 0 ? mantissa : fmt::format("{}e{:+}", mantissa, exponent);
}

std::string quoted(const std::string& text) {
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (const std::size_t at = escapedCharacters.find(c); at != std::string_view::npos) {
      result += {'\\', escapeLetters[at]};
    } else if (byte < ' ' || byte == 0x7F) {
      result += fmt::format("\\{:03o}", byte);
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string unquoted(std::string_view body) {
  std::string result;
  const auto isOctal = [&](std::size_t at) { return at < body.size() && body[at] >= '0' && body[at] <= '7'; };
  for (std::size_t at = 0; at < body.size(); ++at) {
    const bool escaped = body[at] == '\\' && at + 1 < body.size();
    at += escaped ? 1 : 0;
    const std::size_t letter = escaped ? escapeLetters.find(body[at]) : std::string_view::npos;
    if (escaped && isOctal(at)) {
      int code = body[at] - '0';
      for (int digits = 1; digits < 3 && isOctal(at + 1); ++digits) code = code * 8 + (body[++at] - '0');
      result += static_cast<char>(code);
    } else if (letter != std::string_view::npos) {
      result += escapedCharacters[letter];
    } else if (!escaped || body[at] != '\n') {
      result += body[at];
    }
  }
  return result;
}

std::optional<mpq_class> parseNumber(std::string_view token) {
  const std::string_view magnitude = token.substr(token.starts_with('-') ? 1 : 0);
  const std::size_t slash = magnitude.find('/');
  if (!isDigits(magnitude.substr(0, slash))) return std::nullopt;
  if (slash != std::string_view::npos && !isDigits(magnitude.substr(slash + 1))) return std::nullopt;
  mpq_class number{std::string(token), 10};
  if (number.get_den() == 0) return std::nullopt;
  number.canonicalize();
  return number;
}

}  // namespace

LiteralSort sortOf(const Literal& literal) {
  if (const auto* number = std::get_if<mpq_class>(&literal)) {
    const int sign = sgn(*number);
    if (sign == 0) return LiteralSort::Zero;
    if (number->get_den() == 1) return sign > 0 ? LiteralSort::NzNat : LiteralSort::NzInt;
    return sign > 0 ? LiteralSort::PosRat : LiteralSort::NzRat;
  }
  if (const auto* real = std::get_if<double>(&literal)) {
    return std::isfinite(*real) ? LiteralSort::FiniteFloat : LiteralSort::Float;
  }
  if (const auto* text = std::get_if<std::string>(&literal)) {
    return text->size() == 1 ? LiteralSort::Char : LiteralSort::String;
  }
  return LiteralSort::Qid;
}

std::string_view nameOf(LiteralSort sort) {
  static constexpr std::array<std::string_view, literalSortCount> names = {
      "Zero", "NzNat", "NzInt", "PosRat", "NzRat", "FiniteFloat", "Float", "Char", "String", "Qid"};
  return names[static_cast<std::size_t>(sort)];
}

std::strong_ordering compareLiterals(const Literal& left, const Literal& right) {
  if (left.index() != right.index()) return left.index() <=> right.index();
  if (const auto* number = std::get_if<mpq_class>(&left)) return cmp(*number, std::get<mpq_class>(right)) <=> 0;
  if (const auto* real = std::get_if<double>(&left)) return std::strong_order(*real, std::get<double>(right));
  if (const auto* text = std::get_if<std::string>(&left)) return *text <=> std::get<std::string>(right);
  return std::get<Qid>(left).name <=> std::get<Qid>(right).name;
}

std::string toText(const Literal& literal) {
  if (const auto* number = std::get_if<mpq_class>(&literal)) return number->get_str();
  if (const auto* real = std::get_if<double>(&literal)) return floatText(*real);
  if (const auto* text = std::get_if<std::string>(&literal)) return quoted(*text);
  return "'" + std::get<Qid>(literal).name;
}

std::optional<double> parseFloat(std::string_view token) {
  const bool negative = token.starts_with('-');
  const std::string magnitude(token.substr(negative || token.starts_with('+') ? 1 : 0));
  double value = std::numeric_limits<double>::infinity();
  if (magnitude != "Infinity") {
    if (magnitude.empty() || magnitude.find_first_not_of("0123456789.eE+-") != std::string::npos) return std::nullopt;
    if (magnitude[0] == '-' || magnitude[0] == '+') return std::nullopt;
    char* end = nullptr;
    value = std::strtod(magnitude.c_str(), &end);
    if (*end != '\0') return std::nullopt;
  }
  return negative && value != 0 ? -value : value;
}

std::optional<Literal> parseLiteral(std::string_view token) {
  if (token.size() >= 2 && token.front() == '"' && token.back() == '"') {
    return unquoted(token.substr(1, token.size() - 2));
  }
  if (token.starts_with('\'')) return Qid{std::string(token.substr(1))};
  if (auto number = parseNumber(token)) return std::move(*number);
  if (token.find_first_of(".eEI") == std::string_view::npos) return std::nullopt;
  if (const auto real = parseFloat(token)) return *real;
  return std::nullopt;
}

}  // namespace rtmcc
