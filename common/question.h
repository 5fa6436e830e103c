#pragma once

#include <cstdint>

// What a property or command asks, in words that the compiler and the checker share.
namespace rtmcc {

enum class QueryKind : std::uint8_t {
  Reduce,       ///< The normal form of a term.
  Rewrite,      ///< One behaviour, outermost rule first.
  FairRewrite,  ///< One behaviour, rules taking turns.
  Search,       ///< The reachable states that match a goal.
  Earliest,     ///< The goal state with the least time.
  Latest,       ///< The latest first hit of the goal.
  Check,        ///< Whether every path satisfies a formula.
  Tightest,     ///< The tightest value of the formula's `?`.
};

/// Which states a search may report: `=>1`, `=>+`, `=>*` and `=>!`.
enum class Arrow : std::uint8_t { One, Some, Any, Terminal };

/// Whether paths on which time stops count.
enum class Paths : std::uint8_t { All, Divergent };

constexpr const char* nameOf(Paths paths) { return paths == Paths::All ? "all" : "divergent"; }

/// What becomes of a tick that would cross the time bound.
enum class Crossing : std::uint8_t { Dropped, SelfLoop };

/// The operators of a formula in negation normal form.
enum class Modality : std::uint8_t { True, False, Atom, NotAtom, And, Or, Next, Until, Release, Once, Historically };

/// The place of an interval's end: a number, infinity, or the `?` whose tightest value is sought.
enum class BoundKind : std::uint8_t { Finite, Infinite, Parameter };

}  // namespace rtmcc
