#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/notation.h"
#include "common/primitive.h"
#include "common/question.h"
#include "common/quotation.h"
#include "runtime/interface/archive.h"

// The data that a checker has about its model, beside the generated functions.
namespace rtmcc::rt {

/// An index into Image::functions; 0 is no function.
using FunctionIndex = std::uint32_t;
/// An index into UnitInfo::constants; 0 is no term.
using ConstantIndex = std::uint32_t;

struct DeclarationInfo {
  std::vector<std::uint32_t> domain;
  std::uint32_t range = 0;
  RTMCC_FIELDS(domain, range)
};

struct ArgumentInfo {
  bool eager = true;
  /// Whether a rule can apply at or below this argument.
  bool rewritable = false;
  RTMCC_FIELDS(eager, rewritable)
};

/// What an operator's terms are in a configuration. A `LooseObject` has a name, a class and a set of attributes.
/// A `System` holds the whole state.
enum class Part : std::uint8_t { Other, Object, LooseObject, Message, System };

struct SymbolInfo {
  std::string name;
  std::string location;
  Notation notation;
  /// Least range first.
  std::vector<DeclarationInfo> declarations;
  std::vector<ArgumentInfo> arguments;
  std::uint32_t kind = 0;
  bool associative = false;
  bool commutative = false;
  bool leftIdentity = false;
  bool rightIdentity = false;
  ConstantIndex identity = 0;
  Primitive primitive = Primitive::None;
  Part part = Part::Other;
  /// From arguments to a normal form.
  FunctionIndex apply = 0;
  /// These take one term with this operator on top: its equations if it is associative, its memberships, its rules.
  FunctionIndex reduce = 0;
  FunctionIndex refine = 0;
  FunctionIndex rewrite = 0;
  RTMCC_FIELDS(name, location, notation, declarations, arguments, kind, associative, commutative, leftIdentity,
               rightIdentity, identity, primitive, part, apply, reduce, refine, rewrite)
};

/// A literal if `text` is set, else a symbol applied to earlier constants. A Variable's `sort` is its number.
struct ConstantInfo {
  std::string text;
  std::uint32_t symbol = 0;
  std::uint32_t sort = 0;
  std::vector<ConstantIndex> arguments;
  RTMCC_FIELDS(text, symbol, sort, arguments)
};

struct RuleInfo {
  std::string label;
  bool sampled = false;
  Quotation source;
  /// Its left side, which tells a trace who took part.
  ConstantIndex pattern = 0;
  RTMCC_FIELDS(label, sampled, source, pattern)
};

struct FoldInfo {
  std::uint32_t function = 0;
  std::uint32_t argument = 0;
  std::uint32_t elementSort = 0;
  std::uint32_t combiner = 0;
  RTMCC_FIELDS(function, argument, elementSort, combiner)
};

/// A rule over a few elements of a multiset. Each filter tests one element; `fire` takes one element for each.
struct ActionInfo {
  std::vector<FunctionIndex> filters;
  FunctionIndex fire = 0;
  RTMCC_FIELDS(filters, fire)
};

/// A rule that maps one fold over a multiset, under conditions on the values of others.
struct SweepInfo {
  std::uint32_t rule = 0;
  std::uint32_t map = 0;
  std::vector<std::uint32_t> summaries;
  /// Takes the summaries' values, and emits the map's other argument for each step.
  FunctionIndex choose = 0;
  /// The rule itself, on a whole state.
  FunctionIndex whole = 0;
  RTMCC_FIELDS(rule, map, summaries, choose, whole)
};

struct AtomInfo {
  std::string text;
  /// Takes a state and its time.
  FunctionIndex test = 0;
  /// Whether it depends only on the elements that pass a filter of the footprint.
  bool local = false;
  std::vector<FunctionIndex> footprint;
  RTMCC_FIELDS(text, test, local, footprint)
};

struct BoundInfo {
  BoundKind kind = BoundKind::Finite;
  ConstantIndex value = 0;
  bool open = false;
  RTMCC_FIELDS(kind, value, open)
};

/// A subformula. Its operands come before it.
struct FormulaInfo {
  Modality modality = Modality::True;
  std::uint32_t atom = 0;
  BoundInfo lower;
  BoundInfo upper;
  bool startsAtZero = true;
  std::vector<std::uint32_t> operands;
  /// The user's formula of which this one is the negation.
  std::string demand;
  RTMCC_FIELDS(modality, atom, lower, upper, startsAtZero, operands, demand)
};

struct ClockObserverInfo {
  /// Takes the location, the clock and the valuation of the atoms.
  FunctionIndex step = 0;
  std::string shape;
  std::string obligation;
  /// The location in which time must not stop; 0 if there is none.
  std::uint32_t waiting = 0;
  /// The largest bound that the clock is compared with.
  ConstantIndex bound = 0;
  RTMCC_FIELDS(step, shape, obligation, waiting, bound)
};

struct TriggerInfo {
  std::string text;
  /// Takes the valuation of the atoms.
  FunctionIndex test = 0;
  RTMCC_FIELDS(text, test)
};

/// An argument of an operator, and perhaps a value for it.
struct PlaceInfo {
  std::uint32_t symbol = 0;
  std::uint32_t argument = 0;
  ConstantIndex value = 0;
  RTMCC_FIELDS(symbol, argument, value)
};

struct QueryInfo {
  QueryKind kind = QueryKind::Check;
  std::uint32_t order = 0;
  std::string name;
  std::string text;
  std::vector<std::string> warnings;
  /// What was done to make the space smaller, in words.
  std::vector<std::string> reductions;
  ConstantIndex initial = 0;
  bool initialIsNormal = false;

  bool timed = false;
  /// Such as `<= 10`; empty without an upper bound.
  std::string timeBound;
  Crossing crossing = Crossing::Dropped;
  ConstantIndex zero = 0;
  FunctionIndex advance = 0;
  FunctionIndex precedes = 0;
  FunctionIndex reached = 0;
  FunctionIndex within = 0;

  /// Takes a state and its time, and emits the values of `shown` for each match.
  FunctionIndex goal = 0;
  bool goalReadsTime = false;
  std::vector<std::string> shown;
  Arrow arrow = Arrow::Any;
  std::uint64_t solutionLimit = ~std::uint64_t{0};
  std::uint64_t depthLimit = ~std::uint64_t{0};

  std::vector<AtomInfo> atoms;
  std::vector<TriggerInfo> triggers;
  Paths paths = Paths::All;
  ClockObserverInfo clockObserver;
  /// The negated formula and, for `?`, its negated limit. The last subformula is `O` of the whole.
  std::vector<FormulaInfo> tableau;
  std::vector<FormulaInfo> limit;
  bool weakens = false;

  ConstantIndex skeleton = 0;
  /// The multiset operator of the skeleton's one variable; 0 if each variable is a slot.
  std::uint32_t collection = 0;
  std::vector<ConstantIndex> residents;

  std::vector<PlaceInfo> droppedFields;
  std::vector<ConstantIndex> symmetricNames;
  std::vector<PlaceInfo> namePlaces;

  RTMCC_FIELDS(kind, order, name, text, warnings, reductions, initial, initialIsNormal, timed, timeBound, crossing,
               zero, advance, precedes, reached, within, goal, goalReadsTime, shown, arrow, solutionLimit, depthLimit,
               atoms, triggers, paths, clockObserver, tableau, limit, weakens, skeleton, collection, residents,
               droppedFields, symmetricNames, namePlaces)
};

struct UnitInfo {
  std::string sampling;
  bool maximalSampling = false;
  std::uint32_t sortCount = 0;
  std::vector<std::string> sortNames;
  /// Whether sort `lower` lies at or below `upper`, at `lower * sortCount + upper`.
  std::vector<std::uint8_t> sortOrder;
  /// By LiteralSort; `sortCount` for one that the model lacks.
  std::vector<std::uint32_t> literalSorts;
  /// Gives the sort of a literal to which memberships may apply.
  FunctionIndex refineLiteral = 0;
  FunctionIndex rewriteLiteral = 0;
  /// From `FirstOperator` on.
  std::vector<SymbolInfo> symbols;
  std::vector<ConstantInfo> constants;
  ConstantIndex truth = 0;
  ConstantIndex falsity = 0;
  /// A term with this operator on top is an atom that no equation made true.
  std::uint32_t satisfies = 0;
  std::vector<RuleInfo> rules;
  /// Those that can never apply, and have no code.
  std::vector<RuleInfo> prunedRules;
  std::vector<FoldInfo> folds;

  /// For states that hold this multiset: the rules over a few elements or over each, and a function for all other
  /// rules.
  std::uint32_t collection = 0;
  std::vector<ActionInfo> actions;
  std::vector<SweepInfo> sweeps;
  FunctionIndex globalRules = 0;
  std::vector<std::uint32_t> frameSorts;

  std::vector<QueryInfo> queries;

  RTMCC_FIELDS(sampling, maximalSampling, sortCount, sortNames, sortOrder, literalSorts, refineLiteral, rewriteLiteral,
               symbols, constants, truth, falsity, satisfies, rules, prunedRules, folds, collection, actions, sweeps,
               globalRules, frameSorts, queries)
};

}  // namespace rtmcc::rt
