#include "runtime/terms/numbers.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>

#include "runtime/store/hash.h"

namespace rtmcc::rt {
namespace {

constexpr std::size_t bytesPerWord = 7;

/// A tuple of the length and then seven bytes a word.
Value packBytes(Context& context, std::uint32_t symbol, std::uint32_t sort, const std::string& bytes) {
  std::vector<Value> words(1 + (bytes.size() + bytesPerWord - 1) / bytesPerWord, fromInteger(0));
  words[0] = fromInteger(static_cast<std::int64_t>(bytes.size()));
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    words[1 + at / bytesPerWord] |= Value{static_cast<unsigned char>(bytes[at])} << (8 * (at % bytesPerWord + 1));
  }
  return context.make(symbol, sort, words);
}

std::string unpackBytes(Values words) {
  std::string bytes(static_cast<std::size_t>(toInteger(words[0])), '\0');
  for (std::size_t at = 0; at < bytes.size(); ++at)
    bytes[at] = static_cast<char>(words[1 + at / bytesPerWord] >> (8 * (at % bytesPerWord + 1)));
  return bytes;
}

mpz_class toWhole(const Algebra& algebra, Value number) {
  return isInteger(number) ? mpz_class(toInteger(number)) : mpz_class(unpackBytes(algebra.arguments(number)), 32);
}

Value fromWhole(Context& context, const mpz_class& number) {
  if (number.fits_slong_p() && fitsInteger(number.get_si())) return fromInteger(number.get_si());
  return packBytes(context, BigInteger,
                   context.algebra.literalSort(number > 0 ? LiteralSort::NzNat : LiteralSort::NzInt),
                   number.get_str(32));
}

Value ratioOf(Context& context, bool positive, Value numerator, Value denominator) {
  return context.make(Ratio, context.algebra.literalSort(positive ? LiteralSort::PosRat : LiteralSort::NzRat),
                      std::array{numerator, denominator});
}

Value fromNumber(Context& context, const mpq_class& number) {
  const Value numerator = fromWhole(context, number.get_num());
  return number.get_den() == 1 ? numerator
                               : ratioOf(context, number > 0, numerator, fromWhole(context, number.get_den()));
}

/// A number whose parts are machine words. Products of two such parts fit in a Wide.
struct Fraction {
  Wide top = 0;
  Wide bottom = 1;
};

std::optional<Fraction> smallFraction(const Algebra& algebra, Value number) {
  if (isInteger(number)) return Fraction{toInteger(number), 1};
  if (!hasTop(number, Ratio)) return std::nullopt;
  const Values parts = algebra.words(number);
  return isInteger(parts[0] & parts[1]) ? std::optional(Fraction{toInteger(parts[0]), toInteger(parts[1])})
                                        : std::nullopt;
}

/// `nothing` if the result needs GMP.
Value fromFraction(Context& context, Fraction fraction) {
  const auto fits = [](Wide part) { return part < (Wide{1} << 62) && part > -(Wide{1} << 62); };
  if (!fits(fraction.top) || !fits(fraction.bottom) || fraction.bottom <= 0) return nothing;
  const std::int64_t divisor =
      std::gcd(static_cast<std::int64_t>(fraction.top), static_cast<std::int64_t>(fraction.bottom));
  const std::int64_t top = static_cast<std::int64_t>(fraction.top) / divisor;
  const std::int64_t bottom = static_cast<std::int64_t>(fraction.bottom) / divisor;
  return bottom == 1 ? fromInteger(top) : ratioOf(context, top > 0, fromInteger(top), fromInteger(bottom));
}

Value truthValue(const Context& context, bool truth) {
  return context.constants[truth ? context.algebra.unit.truth : context.algebra.unit.falsity];
}

/// The arithmetic of rational time, without GMP.
Value onFractions(Context& context, Primitive primitive, Value left, Value right) {
  const auto x = smallFraction(context.algebra, left);
  const auto y = smallFraction(context.algebra, right);
  if (!x || !y) return nothing;
  const Wide first = x->top * y->bottom;
  const Wide second = y->top * x->bottom;
  switch (primitive) {
    case Primitive::Add: return fromFraction(context, {first + second, x->bottom * y->bottom});
    case Primitive::Subtract: return fromFraction(context, {first - second, x->bottom * y->bottom});
    case Primitive::Multiply: return fromFraction(context, {x->top * y->top, x->bottom * y->bottom});
    case Primitive::Divide: return fromFraction(context, {first, second});
    case Primitive::Min: return first <= second ? left : right;
    case Primitive::Max: return first >= second ? left : right;
    case Primitive::Less: return truthValue(context, first < second);
    case Primitive::LessEqual: return truthValue(context, first <= second);
    case Primitive::Greater: return truthValue(context, first > second);
    case Primitive::GreaterEqual: return truthValue(context, first >= second);
    default: return nothing;
  }
}

}  // namespace

Literal toLiteral(const Algebra& algebra, Value literal) {
  const Values parts = algebra.arguments(literal);
  switch (symbolOf(literal)) {
    case Ratio: return mpq_class(toWhole(algebra, parts[0]), toWhole(algebra, parts[1]));
    case Float: return std::bit_cast<double>((parts[0] >> 1) << 32 | parts[1] >> 1);
    case String: return unpackBytes(parts);
    case QuotedId: return Qid{unpackBytes(parts)};
    default: return mpq_class(toWhole(algebra, literal));
  }
}

Value fromLiteral(Context& context, const Literal& literal) {
  const std::uint32_t sort = context.algebra.literalSort(sortOf(literal));
  if (const auto* number = std::get_if<mpq_class>(&literal)) return fromNumber(context, *number);
  if (const auto* text = std::get_if<std::string>(&literal)) return packBytes(context, String, sort, *text);
  if (const auto* qid = std::get_if<Qid>(&literal)) return packBytes(context, QuotedId, sort, qid->name);
  const auto bits = std::bit_cast<std::uint64_t>(std::get<double>(literal));
  return context.make(
      Float, sort,
      std::array{fromInteger(static_cast<std::int64_t>(bits >> 32)), fromInteger(static_cast<std::uint32_t>(bits))});
}

int compareLiteralValues(const Algebra& algebra, Value left, Value right) {
  const auto x = smallFraction(algebra, left);
  const auto y = smallFraction(algebra, right);
  const std::strong_ordering order = x && y ? x->top * y->bottom <=> y->top * x->bottom
                                            : compareLiterals(toLiteral(algebra, left), toLiteral(algebra, right));
  return static_cast<int>(std::is_gt(order)) - static_cast<int>(std::is_lt(order));
}

Value applyPrimitive(Context& context, Primitive primitive, Values arguments) {
  if (!std::ranges::all_of(arguments, isLiteral)) return nothing;
  if (const Value quick = arguments.size() == 2 ? onFractions(context, primitive, arguments[0], arguments[1]) : nothing)
    return quick;
  std::vector<Literal> literals;
  literals.reserve(arguments.size());
  for (const Value argument : arguments) literals.push_back(toLiteral(context.algebra, argument));
  const PrimitiveResult result = rtmcc::applyPrimitive(primitive, literals);
  if (const auto* truth = std::get_if<bool>(&result)) return truthValue(context, *truth);
  const auto* literal = std::get_if<Literal>(&result);
  return literal != nullptr ? fromLiteral(context, *literal) : nothing;
}

Value addNumbers(Context& context, Value left, Value right) {
  return applyPrimitive(context, Primitive::Add, std::array{left, right});
}

bool takeApart(Context& context, Primitive primitive, Value number, Value* parts) {
  if (!isNumber(number) || hasTop(number, Ratio) != (primitive == Primitive::Divide)) return false;
  if (primitive == Primitive::Divide) {
    std::ranges::copy(context.algebra.words(number), parts);
    return true;
  }
  const mpz_class whole = toWhole(context.algebra, number);
  if (primitive == Primitive::Successor ? whole <= 0 : whole >= 0) return false;
  parts[0] = fromWhole(context, primitive == Primitive::Successor ? mpz_class(whole - 1) : mpz_class(-whole));
  return true;
}

}  // namespace rtmcc::rt
