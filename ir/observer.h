#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ir/formula.h"

namespace rtmcc::ir {

/// A deterministic automaton with one clock. It reads each state of a path, and takes the first edge that is enabled;
/// with none, it stays. The clock grows with each tick while the automaton is outside its first location.
struct ClockObserver {
  /// The target of an edge that ends the path as a counterexample.
  static constexpr std::uint32_t violation = ~std::uint32_t{0};

  struct Edge {
    std::uint32_t from = 0;
    /// A state formula.
    Formula guard;
    /// The edge needs the clock to be within this upper bound, or, if `beyond`, past it.
    std::optional<Bound> bound;
    bool beyond = false;
    std::uint32_t to = 0;
    bool reset = false;
  };

  /// The class of the formula, such as "bounded response".
  std::string shape;
  std::vector<std::string> locations;
  std::vector<Edge> edges;
  /// The location in which a path must not stay for ever, as it does when time stops there.
  std::optional<std::uint32_t> waiting;
  /// What the formula demands from the step at which the clock is reset.
  Formula obligation;
};

/// The general observer: it keeps the open obligations of the negated formula, each with its age.
struct TableauObserver {
  Formula negated;
  /// For a formula with `?`: whether larger values make it weaker, and its negation as the value goes to infinity.
  bool weakens = false;
  Formula negatedLimit;
};

}  // namespace rtmcc::ir
