#include "common/primitive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "common/failure.h"

namespace rtmcc {
namespace {

using enum Primitive;

constexpr auto primitiveNames = std::to_array<std::string_view>(
    {"none",      "successor",     "negate",    "add",        "subtract",      "distance",   "multiply",
     "divide",    "quotient",      "remainder", "power",      "modular-power", "gcd",        "lcm",
     "min",       "max",           "abs",       "floor",      "ceiling",       "truncate",   "bit-not",
     "bit-and",   "bit-or",        "bit-xor",   "shift-left", "shift-right",   "less",       "less-equal",
     "greater",   "greater-equal", "divides",   "random",     "sqrt",          "exp",        "log",
     "sin",       "cos",           "tan",       "asin",       "acos",          "atan",       "ascii",
     "char",      "length",        "substring", "find",       "reverse-find",  "upper-case", "lower-case",
     "to-string", "to-qid",        "to-float",  "to-rat",     "digits",        "exponent"});
static_assert(primitiveNames.size() == static_cast<std::size_t>(Exponent) + 1);

/// Numbers with more bits than this are a failure rather than an attempt to exhaust memory.
constexpr unsigned long maxBits = 1UL << 30;

Literal exact(const mpq_class& number) { return number; }
Literal whole(const mpz_class& number) { return mpq_class(number); }
bool isWhole(const mpq_class& number) { return number.get_den() == 1; }
bool isNatural(const mpq_class& number) { return isWhole(number) && number >= 0; }
mpz_class truncated(const mpq_class& number) { return number.get_num() / number.get_den(); }

mpz_class floored(const mpq_class& number) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), number.get_num_mpz_t(), number.get_den_mpz_t());
  return result;
}

unsigned long checkedBits(const mpz_class& bits) {
  if (bits > maxBits) throw ModelFailure("a number grew beyond 2^30 bits");
  return bits.get_ui();
}

Literal power(const mpq_class& base, const mpz_class& exponent) {
  if (exponent == 0) return whole(1);
  if (isWhole(base) && abs(base) <= 1) return exponent % 2 == 0 ? exact(abs(base)) : exact(base);
  checkedBits(exponent * (mpz_sizeinbase(base.get_num_mpz_t(), 2) + mpz_sizeinbase(base.get_den_mpz_t(), 2) - 1));
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), exponent.get_ui());
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), exponent.get_ui());
  return result;
}

/// Maude's `random(n)` is output n of the Mersenne Twister seeded with 0.
Literal randomAt(const mpz_class& index) {
  // The generator cannot go back, so its first outputs are kept.
  constexpr unsigned long mostKept = 1UL << 22;
  if (index < mostKept) {
    thread_local std::mt19937 first(0);
    thread_local std::vector<std::uint32_t> kept;
    while (kept.size() <= index.get_ui()) kept.push_back(static_cast<std::uint32_t>(first()));
    return whole(static_cast<unsigned long>(kept[index.get_ui()]));
  }
  thread_local std::mt19937 generator(0);
  thread_local unsigned long position = 0;
  if (index > 1UL << 34) throw ModelFailure("`random` was given an index above 2^34");
  if (index < position) {
    generator.seed(0);
    position = 0;
  }
  generator.discard(index.get_ui() - position);
  position = index.get_ui() + 1;
  return whole(generator());
}

PrimitiveResult ordered(Primitive primitive, const Literal& left, const Literal& right) {
  const std::strong_ordering order = compareLiterals(left, right);
  switch (primitive) {
    case Less: return std::is_lt(order);
    case LessEqual: return std::is_lteq(order);
    case Greater: return std::is_gt(order);
    case GreaterEqual: return std::is_gteq(order);
    case Min: return std::is_lteq(order) ? left : right;
    case Max: return std::is_gteq(order) ? left : right;
    default: return {};
  }
}

PrimitiveResult onNumber(Primitive primitive, const mpq_class& x) {
  switch (primitive) {
    case Successor: return isNatural(x) ? exact(x + 1) : PrimitiveResult{};
    case Negate: return exact(-x);
    case Abs: return exact(abs(x));
    case Floor: return whole(floored(x));
    case Ceiling: return whole(-floored(-x));
    case Truncate: return whole(truncated(x));
    case BitNot: return isWhole(x) ? whole(~x.get_num()) : PrimitiveResult{};
    case Random: return isNatural(x) ? randomAt(x.get_num()) : PrimitiveResult{};
    default: return {};
  }
}

PrimitiveResult onIntegers(Primitive primitive, const mpz_class& x, const mpz_class& y) {
  switch (primitive) {
    case Distance: return x >= 0 && y >= 0 ? whole(abs(x - y)) : PrimitiveResult{};
    case BitAnd: return whole(x & y);
    case BitOr: return whole(x | y);
    case BitXor: return whole(x ^ y);
    case ShiftLeft: return y >= 0 ? whole(x == 0 ? x : x << checkedBits(y)) : PrimitiveResult{};
    case ShiftRight: return y >= 0 ? whole(x >> (y > 2 * maxBits ? 2 * maxBits : y.get_ui())) : PrimitiveResult{};
    default: return {};
  }
}

PrimitiveResult onNumbers(Primitive primitive, const mpq_class& x, const mpq_class& y) {
  switch (primitive) {
    case Add: return exact(x + y);
    case Subtract: return exact(x - y);
    case Multiply: return exact(x * y);
    case Divide: return y != 0 ? exact(x / y) : PrimitiveResult{};
    case Quotient: return y != 0 ? whole(truncated(x / y)) : PrimitiveResult{};
    case Remainder: return y != 0 ? exact(x - y * truncated(x / y)) : PrimitiveResult{};
    case Power: return isNatural(y) ? power(x, y.get_num()) : PrimitiveResult{};
    case Gcd: return exact(mpq_class(gcd(x.get_num(), y.get_num())) / lcm(x.get_den(), y.get_den()));
    case Lcm: return exact(mpq_class(lcm(x.get_num(), y.get_num())) / gcd(x.get_den(), y.get_den()));
    case Divides: return x != 0 ? isWhole(y / x) : PrimitiveResult{};
    default: return isWhole(x) && isWhole(y) ? onIntegers(primitive, x.get_num(), y.get_num()) : PrimitiveResult{};
  }
}

PrimitiveResult modularPower(const mpq_class& base, const mpq_class& exponent, const mpq_class& modulus) {
  if (!isNatural(base) || !isNatural(exponent) || !isNatural(modulus) || modulus == 0) return {};
  mpz_class result;
  mpz_powm(result.get_mpz_t(), base.get_num_mpz_t(), exponent.get_num_mpz_t(), modulus.get_num_mpz_t());
  return whole(result);
}

/// NaN stands for "undefined" here: no float literal is NaN.
double onFloats(Primitive primitive, double x, std::optional<double> second) {
  const double y = second.value_or(0);
  switch (primitive) {
    case Negate: return -x;
    case Add: return x + y;
    case Subtract: return x - y;
    case Multiply: return x * y;
    case Divide: return y != 0 ? x / y : NAN;
    case Remainder: return std::fmod(x, y);
    case Power: return std::pow(x, y);
    case Abs: return std::fabs(x);
    case Floor: return std::floor(x);
    case Ceiling: return std::ceil(x);
    case Sqrt: return std::sqrt(x);
    case Exp: return std::exp(x);
    case Log: return std::log(x);
    case Sin: return std::sin(x);
    case Cos: return std::cos(x);
    case Tan: return std::tan(x);
    case Asin: return std::asin(x);
    case Acos: return std::acos(x);
    case Atan: return second ? std::atan2(x, y) : std::atan(x);
    default: return NAN;
  }
}

}  // namespace

std::optional<Primitive> primitiveNamed(std::string_view name) {
  const auto* const found = std::ranges::find(primitiveNames, name);
  if (found == primitiveNames.end()) return std::nullopt;
  return static_cast<Primitive>(found - primitiveNames.begin());
}

PrimitiveResult applyPrimitive(Primitive primitive, std::span<const Literal> arguments) {
  if (primitive >= Ascii) return applyTextPrimitive(primitive, arguments);
  const Literal& first = arguments.front();
  if (!std::ranges::all_of(arguments, [&](const Literal& other) { return other.index() == first.index(); })) return {};
  if (arguments.size() == 2) {
    if (PrimitiveResult result = ordered(primitive, first, arguments[1]); result.index() != 0) return result;
  }
  if (const auto* x = std::get_if<mpq_class>(&first)) {
    if (arguments.size() == 1) return onNumber(primitive, *x);
    const auto& y = std::get<mpq_class>(arguments[1]);
    return primitive == ModularPower ? modularPower(*x, y, std::get<mpq_class>(arguments[2]))
                                     : onNumbers(primitive, *x, y);
  }
  if (const auto* x = std::get_if<double>(&first)) {
    const double result =
        onFloats(primitive, *x, arguments.size() == 2 ? std::optional(std::get<double>(arguments[1])) : std::nullopt);
    if (std::isnan(result)) return {};
    return Literal(result == 0 ? 0.0 : result);  // Negative zero is zero, so that equal floats have equal bits.
  }
  return applyTextPrimitive(primitive, arguments);
}

}  // namespace rtmcc
