#pragma once

#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "ir/observer.h"
#include "ir/theory.h"

namespace rtmcc::ir {

/// How tick rules choose their duration.
struct Sampling {
  enum class Mode : std::uint8_t {
    Unsampled,  ///< Rules run as written, for `red`, `rew` and `search`.
    Deterministic,
    Default,
    Maximal,
    MaximalDefault,
  };

  Mode mode = Mode::Deterministic;
  /// The duration of `def` and `max def`.
  Term step;
};

/// One end of a command's time interval.
struct TimeBound {
  Term time;
  bool strict = false;
};

/// A pattern for states, with its condition. The pattern may end in `in time R`.
struct StatePattern {
  Term pattern;
  std::vector<Condition> conditions;
  /// The variables that the user wrote, whose values a solution shows.
  std::vector<Term> shown;
};

/// A question about one state: a term of sort Prop, or a pattern.
struct Atom {
  std::string text;
  std::variant<Term, StatePattern> test;
  /// Set by the pass `atoms`: a function of the state and its time.
  SymbolId function{};
  /// Set by the pass `components`, if the atom depends only on the elements that match one of these patterns.
  std::optional<std::vector<Term>> footprint;
};

/// How a state is cut into slots, each of which is stored as a small index.
struct Layout {
  /// A term whose variables are the slots; a state of another shape is stored whole.
  Term skeleton;
  /// If the skeleton's one variable holds a multiset: its operator, and the elements that get a slot each.
  /// An element keeps its slot as long as its operator and first argument stay.
  std::optional<SymbolId> collection;
  std::vector<Term> residents;
};

/// An attribute whose value does not matter, and the value that stored states have in its place.
struct DroppedField {
  SymbolId record{};
  std::size_t argument = 0;
  Term standIn;
};

/// Constants that may be permuted wherever they stand as one of these arguments.
struct Symmetry {
  std::vector<Term> names;
  std::set<std::pair<SymbolId, std::size_t>> places;
};

/// A property or a command.
struct Query {
  QueryKind kind = QueryKind::Check;
  /// Its place among the results.
  std::size_t order = 0;
  std::string name;
  std::string text;
  Location location;
  Term initial;

  /// Whether the elapsed time is part of the state.
  bool timed = false;
  std::optional<TimeBound> earliest;
  std::optional<TimeBound> latest;
  Crossing crossing = Crossing::Dropped;

  std::optional<StatePattern> goal;
  Arrow arrow = Arrow::Any;
  std::optional<std::uint64_t> solutionLimit;
  std::optional<std::uint64_t> depthLimit;

  Formula formula;
  std::vector<Atom> atoms;
  /// The state formulas `p` of the parts `[] (p -> ...)`: the property says little if one never holds.
  std::vector<Formula> triggers;
  Paths paths = Paths::All;

  /// Set by the pass `time-bound`: functions for the time after a tick, and for the two ends of the interval.
  struct Clock {
    Term start;
    SymbolId advance{};
    SymbolId precedes{};
    std::optional<SymbolId> reached;
    std::optional<SymbolId> within;
  };
  std::optional<Clock> clock;
  /// Set by the pass `atoms`: rewrites the pair of a state and its time to each solution.
  std::optional<Statement> goalRule;
  /// Set by the pass `clocks`.
  std::variant<std::monostate, ClockObserver, TableauObserver> observer;
  /// Set by the pass `layout`.
  Layout layout;
  /// Set by the pass `reductions`.
  std::vector<DroppedField> droppedFields;
  std::optional<Symmetry> symmetry;
  std::vector<Diagnostic> warnings;
};

/// A rule that reads and replaces a few elements of the state's multiset, and leaves the others alone.
struct Action {
  std::size_t rule = 0;
  std::vector<Term> patterns;
  Term replacement;
};

/// A rule `{C} => {f(C, x)}` that maps a fold over the elements, and otherwise sees `C` only through folds.
struct Sweep {
  std::size_t rule = 0;
  /// These index the theory's folds.
  std::size_t map = 0;
  std::vector<std::size_t> summaries;
  /// One for the value of each summary.
  std::vector<Term> variables;
  /// The rule's conditions and duration over those variables, with `x` as its right side.
  Statement rest;
};

/// The rules of a unit whose states are `{multiset}`, sorted by how much of the state they touch.
struct Components {
  SymbolId collection{};
  std::vector<Action> actions;
  std::vector<Sweep> sweeps;
  /// Rules that need the whole state, by index.
  std::vector<std::size_t> globalRules;
  /// Actions, sweeps and footprints are right only while every element has all these sorts.
  std::vector<SortId> frameSorts;
};

/// A theory under one sampling strategy, with the queries about it.
struct Unit {
  Theory theory;
  Sampling sampling;
  std::vector<Query> queries;
  /// Set by the pass `components`.
  std::optional<Components> components;
  /// Whether passes may merge states that the queries cannot tell apart.
  bool reduce = false;
  /// The rules that the pass `prune` has found can never apply. `--stats` still names them.
  std::vector<Statement> prunedRules{};
};

/// Visits the equations, memberships, rules and goal rules of a unit.
void forEachStatement(Unit& unit, const std::function<void(Statement&)>& visit);
void forEachStatement(const Unit& unit, const std::function<void(const Statement&)>& visit);

/// The term whose first argument names a resident: the resident, or its own first argument, as in `proc(1)`.
Term nameHolderOf(const Term& resident);

std::vector<std::string> atomTexts(const Query& query);

}  // namespace rtmcc::ir
