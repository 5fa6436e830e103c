#pragma once

#include <cstdint>

#include "runtime/interface/value.h"

// What generated code and the runtime owe each other.
namespace rtmcc::rt {

/// The part of a thread's context that generated code reads and writes. It addresses the fields by `offsetof`.
struct Frame {
  Value* heap = nullptr;
  /// The free part of the arena, as word addresses.
  std::uint64_t arenaNext = 0;
  std::uint64_t arenaEnd = 0;
  /// Recursive functions count this down, and call `rtmcc_poll` when it is spent or the stack is below its limit.
  std::int64_t fuel = 0;
  std::uintptr_t stackLimit = 0;
  /// The interned constants of the unit.
  const Value* constants = nullptr;
};

/// Every function that the runtime calls has this type.
using Function = Value (*)(Frame*, const Value* arguments);

/// An observer function returns this when the path violates the property, and otherwise an edge.
inline constexpr Value observerViolation = ~Value{0};

constexpr Value observerEdge(Value target, bool resets) { return 2 * target + (resets ? 1 : 0); }
constexpr Value targetOf(Value edge) { return edge / 2; }
constexpr bool resetsClock(Value edge) { return edge % 2 != 0; }

/// The one symbol that generated code exports.
struct Image {
  /// An archived Description, which refers to the functions by their index.
  const char* description;
  std::uint64_t size;
  const Function* functions;
};

// Symbols and counts are passed as whole words, so that every parameter is a word or a pointer.
extern "C" {
extern const Image rtmcc_image;

/// Starts a new stretch of arena and returns the address of `words` words in it.
std::uint64_t rtmcc_allocate(Frame* frame, std::uint64_t words);
void rtmcc_poll(Frame* frame, std::uint64_t symbol);
/// Notes that a term failed to reduce where a number or a truth value was needed.
void rtmcc_stuck(Frame* frame, Value term);

std::uint64_t rtmcc_equal(Frame* frame, Value left, Value right);
/// Negative, zero or positive. Numbers compare by size.
std::int64_t rtmcc_compare(Frame* frame, Value left, Value right);
/// `nothing` if the arguments are not literals on which the operator's primitive is defined.
Value rtmcc_primitive(Frame* frame, std::uint64_t symbol, const Value* arguments);
/// Takes a number apart for a pattern `s N`, `- N` or `N / M`; returns whether it has that form.
std::uint64_t rtmcc_unapply(Frame* frame, std::uint64_t symbol, Value number, Value* parts);

/// The normal form of an associative operator applied to normal forms; `nothing` among them is skipped.
Value rtmcc_apply_list(Frame* frame, std::uint64_t symbol, const Value* arguments, std::uint64_t count);
/// Consecutive elements as one term; `nothing` for none.
Value rtmcc_slice(Frame* frame, std::uint64_t symbol, const Value* elements, std::uint64_t count);
/// The same, less the elements at some positions.
Value rtmcc_without(Frame* frame, std::uint64_t symbol, const Value* elements, std::uint64_t count,
                    const std::uint64_t* positions, std::uint64_t taken);
/// A multiset less a part of it, or `mismatch`.
Value rtmcc_subtract(Frame* frame, std::uint64_t symbol, Value whole, Value part);
/// The part that the bits of `choice` select, or `mismatch` after the last choice.
Value rtmcc_choose(Frame* frame, std::uint64_t symbol, Value whole, std::uint64_t choice);
/// The largest multiset that occurs `times` times in `whole`.
Value rtmcc_repeated(Frame* frame, std::uint64_t symbol, Value whole, std::uint64_t times);
/// Runs a fold by its index; `nothing` if an element is not of the fold's sort.
Value rtmcc_fold(Frame* frame, std::uint64_t fold, const Value* arguments);

/// Instantiates a constant that has variables, without evaluating it.
Value rtmcc_quote(Frame* frame, Value pattern, const Value* variables);
/// The normal form of a term that a lazy strategy left unevaluated.
Value rtmcc_evaluate(Frame* frame, Value term);

/// Reports one result of a rule.
void rtmcc_emit(Frame* frame, std::uint64_t rule, Value result, Value duration);
/// Enumerates the terms reachable from one, for a rewrite condition. `next` returns `nothing` at the end.
std::uint64_t rtmcc_reach(Frame* frame, Value start);
Value rtmcc_reach_next(Frame* frame, std::uint64_t enumeration);
}

}  // namespace rtmcc::rt
