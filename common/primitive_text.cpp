#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>

#include "common/notation.h"
#include "common/primitive.h"

namespace rtmcc {
namespace {

using enum Primitive;

template <class T>
const T* argument(std::span<const Literal> arguments, std::size_t index) {
  return index < arguments.size() ? std::get_if<T>(&arguments[index]) : nullptr;
}

/// A natural argument, saturated far above any string's length.
std::optional<std::size_t> natural(std::span<const Literal> arguments, std::size_t index) {
  const auto* number = argument<mpq_class>(arguments, index);
  if (number == nullptr || number->get_den() != 1 || *number < 0) return std::nullopt;
  constexpr std::size_t cap = std::size_t{1} << 62;
  return number->get_num() > cap ? cap : number->get_num().get_ui();
}

std::optional<int> base(std::span<const Literal> arguments) {
  const auto value = natural(arguments, 1);
  return value && *value >= 2 && *value <= 36 ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

Literal count(std::size_t value) { return mpq_class(value); }

Literal mapped(std::string text, int (*change)(int)) {
  for (char& c : text) c = static_cast<char>(change(static_cast<unsigned char>(c)));
  return text;
}

PrimitiveResult numberIn(const std::string& text, int radix) {
  mpq_class number;
  if (text.find_first_of(" \t\n") != std::string::npos || number.set_str(text, radix) != 0) return {};
  if (number.get_den() <= 0) return {};
  number.canonicalize();
  return Literal(number);
}

PrimitiveResult qidOf(const std::string& text) {
  std::string name;
  bool gap = false;
  for (const char c : text) {
    if (std::isspace(static_cast<unsigned char>(c)) != 0) {
      gap = !name.empty();
      continue;
    }
    if (c == '"') return {};
    const bool special = isPunctuation({&c, 1});
    if ((gap || special) && !name.ends_with('`')) name += '`';
    name += c;
    gap = false;
  }
  return Literal(Qid{name});
}

PrimitiveResult onString(Primitive primitive, const std::string& text, std::span<const Literal> arguments) {
  const auto* other = argument<std::string>(arguments, 1);
  const auto second = natural(arguments, 1);
  const auto third = natural(arguments, 2);
  switch (primitive) {
    case Add: return other != nullptr ? Literal(text + *other) : PrimitiveResult{};
    case Ascii: return text.size() == 1 ? count(static_cast<unsigned char>(text[0])) : PrimitiveResult{};
    case Length: return count(text.size());
    case Substring:
      return second && third ? Literal(text.substr(std::min(*second, text.size()), *third)) : PrimitiveResult{};
    // The position plus one, which makes "not found" 0.
    case Find: return other != nullptr && third ? count(text.find(*other, *third) + 1) : PrimitiveResult{};
    case ReverseFind: return other != nullptr && third ? count(text.rfind(*other, *third) + 1) : PrimitiveResult{};
    case UpperCase: return mapped(text, ::toupper);
    case LowerCase: return mapped(text, ::tolower);
    case ToQid: return qidOf(text);
    case ToFloat: {
      const auto real = parseFloat(text);
      return real ? Literal(*real) : PrimitiveResult{};
    }
    case ToRat: {
      const auto radix = base(arguments);
      return radix ? numberIn(text, *radix) : PrimitiveResult{};
    }
    default: return {};
  }
}

/// The double nearest to a rational; GMP's own conversion truncates.
double nearest(const mpq_class& number) {
  const double toward = number.get_d();
  const double away = std::nextafter(toward, number > 0 ? INFINITY : -INFINITY);
  if (!std::isfinite(away)) return toward;
  const int side = cmp(abs(number - toward), abs(number - away));
  if (side != 0) return side < 0 ? toward : away;
  return (std::bit_cast<std::uint64_t>(toward) & 1) == 0 ? toward : away;
}

/// The digits, or the exponent, of 0.DIGITS * 10^EXPONENT. Precision 0 asks for every digit.
PrimitiveResult decimal(Primitive primitive, double value, std::size_t precision) {
  constexpr std::size_t everyDigit = 800;
  if (!std::isfinite(value)) return primitive == Digits ? Literal(std::string("Infinity")) : count(0);
  if (precision > 1'000'000) return {};
  const std::string text = fmt::format("{:.{}e}", std::fabs(value), (precision == 0 ? everyDigit : precision) - 1);
  const std::size_t exponentAt = text.find('e');
  if (primitive == Exponent) return Literal(mpq_class(value == 0 ? 0 : std::stoi(text.substr(exponentAt + 1)) + 1));
  std::string digits = text.substr(0, exponentAt);
  std::erase(digits, '.');
  while (precision == 0 && digits.size() > 1 && digits.back() == '0') digits.pop_back();
  return Literal(digits);
}

}  // namespace

PrimitiveResult applyTextPrimitive(Primitive primitive, std::span<const Literal> arguments) {
  if (const auto* text = argument<std::string>(arguments, 0)) return onString(primitive, *text, arguments);
  if (const auto* qid = argument<Qid>(arguments, 0)) {
    return primitive == ToString ? Literal(qid->name) : PrimitiveResult{};
  }
  if (const auto* real = argument<double>(arguments, 0)) {
    if (primitive == ToString) return Literal(toText(*real));
    if (primitive == ToRat && std::isfinite(*real)) return Literal(mpq_class(*real));
    const auto precision = natural(arguments, 1);
    return precision && primitive >= Digits ? decimal(primitive, *real, *precision) : PrimitiveResult{};
  }
  const auto& number = std::get<mpq_class>(arguments[0]);
  if (primitive == ToFloat) return Literal(nearest(number));
  if (const auto radix = base(arguments); radix && primitive == ToString) return Literal(number.get_str(*radix));
  if (const auto code = natural(arguments, 0); primitive == Char && code && *code < 256) {
    return Literal(std::string(1, static_cast<char>(*code)));
  }
  return {};
}

}  // namespace rtmcc
