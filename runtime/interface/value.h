#pragma once

#include <cstdint>

// A term is one machine word, so that most tests on it touch no memory:
//
//   integer    | 63 bits, two's complement                         | 1 |
//   otherwise  | address: 37 | sort: 11 | symbol: 14 | transient: 1 | 0 |
//
// The address counts words from the heap's base and leads to the arguments; a constant has none. The arguments of an
// associative operator are preceded by their number. Interned terms are equal only if their words are. A transient
// term lives in its thread's arena until the next state is loaded.
namespace rtmcc::rt {

using Value = std::uint64_t;

inline constexpr Value integerBit = 1;
inline constexpr Value transientBit = 2;
inline constexpr unsigned symbolShift = 2;
inline constexpr unsigned sortShift = 16;
inline constexpr unsigned addressShift = 27;
inline constexpr std::uint32_t symbolLimit = 1U << (sortShift - symbolShift);
inline constexpr std::uint32_t sortLimit = 1U << (addressShift - sortShift);
/// The bits that tell whether a term has a given operator on top.
inline constexpr Value headMask = (Value{symbolLimit - 1} << symbolShift) | integerBit;
inline constexpr Value sortMask = Value{sortLimit - 1} << sortShift;

/// No term: an empty collection, an instantaneous step, or an operation that does not apply.
inline constexpr Value nothing = 0;
/// A collection operation that failed.
inline constexpr Value mismatch = transientBit;

/// The symbols that the runtime gives to literals and to its own tuples. A model's operators follow them.
enum Reserved : std::uint8_t { Integer, BigInteger, Ratio, Float, String, QuotedId, Variable, Tuple, FirstOperator };

constexpr bool isInteger(Value value) { return (value & integerBit) != 0; }
constexpr bool isTransient(Value value) { return (value & (integerBit | transientBit)) == transientBit; }
constexpr Value fromInteger(std::int64_t number) { return (static_cast<Value>(number) << 1) | integerBit; }
constexpr std::int64_t toInteger(Value value) { return static_cast<std::int64_t>(value) >> 1; }
constexpr bool fitsInteger(std::int64_t number) { return toInteger(fromInteger(number)) == number; }
constexpr Value headOf(std::uint32_t symbol) { return Value{symbol} << symbolShift; }
constexpr bool hasTop(Value value, std::uint32_t symbol) { return (value & headMask) == headOf(symbol); }
constexpr std::uint32_t symbolOf(Value value) {
  return isInteger(value) ? 0 : (value >> symbolShift) & (symbolLimit - 1);
}
constexpr bool isLiteral(Value value) { return symbolOf(value) <= QuotedId; }
constexpr bool isNumber(Value value) { return value != nothing && symbolOf(value) <= Ratio; }
constexpr Value makeValue(std::uint32_t symbol, std::uint32_t sort, std::uint64_t address = 0) {
  return headOf(symbol) | (Value{sort} << sortShift) | (address << addressShift);
}

}  // namespace rtmcc::rt
