#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/fields.h"
#include "common/question.h"
#include "common/quotation.h"

// The structure of a network of timed automata and of its queries, which the compiler and the checker share.
// Clock 0 is the constant zero.
namespace rtmcc::automata {

/// A value that depends on the discrete state: a function by its number from 1, or else a constant.
struct Code {
  std::int32_t constant = 0;
  std::uint32_t function = 0;
  RTMCC_FIELDS(constant, function)
};

enum class CellKind : std::uint8_t { State, Location, Constant, Local };

/// One integer of memory. Functions cannot recurse, so their locals have fixed cells too.
struct Cell {
  std::string name;
  CellKind kind = CellKind::State;
  std::int32_t low = 0;
  std::int32_t high = 0;
  std::int32_t initial = 0;
  bool written = false;
  RTMCC_FIELDS(name, kind, low, high, initial, written)

  /// Whether states can differ in this cell.
  [[nodiscard]] bool varies() const { return kind <= CellKind::Location && written && low < high; }
};

/// `clock <= bound` or `clock >= bound`, or the strict form. It applies only where `when` is true.
struct Comparison {
  std::uint32_t clock = 0;
  bool upper = false;
  bool strict = false;
  Code bound;
  Code when{1};
  RTMCC_FIELDS(clock, upper, strict, bound, when)
};

struct Condition {
  Code test{1};
  std::vector<Comparison> comparisons;
  RTMCC_FIELDS(test, comparisons)
};

/// The largest constants with which a clock may be compared before its next reset, or -1.
struct ClockLimits {
  std::uint32_t clock = 0;
  std::int32_t lower = -1;
  std::int32_t upper = -1;
  RTMCC_FIELDS(clock, lower, upper)
};

/// A `Joint` edge is taken only as part of a synchronisation vector.
enum class Role : std::uint8_t { Internal, Send, Receive, Joint };

struct Edge {
  std::uint32_t target = 0;
  Condition guard;
  Role role = Role::Internal;
  /// -1 for an internal edge without an event.
  Code channel{-1};
  /// Gives 0 if the edge turns out to be disabled.
  Code update{1};
  /// Its place among the network's quotations; 0 if the user did not write it.
  std::uint32_t quotation = 0;
  RTMCC_FIELDS(target, guard, role, channel, update, quotation)
};

struct Place {
  std::string name;
  bool urgent = false;
  bool committed = false;
  Condition invariant;
  std::vector<Edge> edges;
  std::vector<ClockLimits> limits;
  RTMCC_FIELDS(name, urgent, committed, invariant, edges, limits)
};

struct Process {
  std::string name;
  /// The cell that holds the index of its location.
  std::uint32_t cell = 0;
  std::uint32_t priority = 0;
  std::vector<Place> places;
  std::vector<std::uint32_t> initial;
  /// Whether a test plays its part, rather than the system under test.
  bool environment = false;
  RTMCC_FIELDS(name, cell, priority, places, initial, environment)
};

struct Channel {
  std::string name;
  bool broadcast = false;
  bool urgent = false;
  std::uint32_t priority = 0;
  RTMCC_FIELDS(name, broadcast, urgent, priority)
};

/// A channel of one process in a synchronisation vector. A weak party joins only if it can.
struct Party {
  std::uint32_t channel = 0;
  bool weak = false;
  RTMCC_FIELDS(channel, weak)
};

enum class AtomKind : std::uint8_t { Test, Clock, Channel, Deadlock };

struct Atom {
  std::string text;
  AtomKind kind = AtomKind::Test;
  /// The truth of a test, or the index of a channel.
  Code value;
  Comparison comparison;
  RTMCC_FIELDS(text, kind, value, comparison)
};

/// An end of an interval, in units of `1 / Query::scale`.
struct End {
  BoundKind kind = BoundKind::Finite;
  std::int64_t value = 0;
  bool open = false;
  RTMCC_FIELDS(kind, value, open)
};

/// Which ends of an operator's interval are other than 0 and infinity. `(0,inf)` counts as `Lower`.
enum class Window : std::uint8_t { Untimed, Upper, Lower, Both };

/// A subformula of what a search looks for. Operands come before their users.
struct Node {
  Modality modality = Modality::True;
  std::uint32_t atom = 0;
  std::vector<std::uint32_t> operands;
  Window window = Window::Untimed;
  End lower;
  End upper;
  /// For a `Lower` window, the same operator without it.
  std::uint32_t untimed = 0;
  /// Its observer clock, or 0, and its byte of the observer's state, or -1.
  std::uint32_t clock = 0;
  std::int32_t slot = -1;
  RTMCC_FIELDS(modality, atom, operands, window, lower, upper, untimed, clock, slot)

  [[nodiscard]] bool isExistential() const { return modality == Modality::Until || modality == Modality::Once; }
};

inline constexpr std::size_t mostNodes = 512;
inline constexpr std::size_t mostSlots = 31;
/// The product of a clock constant and the number of clocks stays below this, so that sums of bounds fit 32 bits.
inline constexpr std::int64_t largestSum = std::int64_t{1} << 28;

constexpr std::int64_t largestTime(std::uint32_t dimension) { return largestSum / (dimension + 1); }

/// What a query makes of the runs or states that it looks for.
enum class Aim : std::uint8_t { Refute, Witness, Tightest, Supremum, Infimum };

/// How runs are cut into the positions that the observer reads.
enum class Reading : std::uint8_t {
  States,    ///< Not at all: the formula is about one state.
  Steps,     ///< At steps only: the formula cannot tell the instants of a delay apart.
  Segments,  ///< Into instants and open stretches of time.
  Samples,   ///< At steps and at ticks of fixed length.
};

/// An operand of `sup` or `inf`: a clock, or else a value.
struct Measure {
  std::uint32_t clock = 0;
  Code value;
  RTMCC_FIELDS(clock, value)
};

struct Query {
  std::string name;
  std::string text;
  Aim aim = Aim::Refute;
  Paths paths = Paths::Divergent;
  Reading reading = Reading::States;
  std::vector<Atom> atoms;
  /// The last node is the whole formula.
  std::vector<Node> nodes;
  /// For each node that is an until or a release, the user's formula of which it is the negation.
  std::vector<std::string> demands;
  std::uint32_t slots = 0;
  std::vector<Measure> measures;
  /// What the atoms compare clocks with.
  std::vector<ClockLimits> limits;
  /// The bits of a packed discrete state that cannot matter to the answer.
  std::vector<std::uint64_t> unread;
  /// Time is counted in units of `1 / scale`, which makes every bound whole.
  std::int64_t scale = 1;
  End horizon{BoundKind::Infinite};
  /// The length of a tick; 0 in dense time.
  std::int64_t tick = 0;
  /// The clocks that the search adds, or 0: the length of a delay, progress of time, and total time.
  std::uint32_t delayClock = 0;
  std::uint32_t progressClock = 0;
  std::uint32_t horizonClock = 0;
  /// The size of a zone's matrix, and the first of the three functions that are compiled for that size.
  std::uint32_t dimension = 0;
  std::uint32_t kernels = 0;
  RTMCC_FIELDS(name, text, aim, paths, reading, atoms, nodes, demands, slots, measures, limits, unread, scale, horizon,
               tick, delayClock, progressClock, horizonClock, dimension, kernels)
};

/// A proposition that the model declares.
struct Label {
  std::string name;
  Code test;
  RTMCC_FIELDS(name, test)
};

/// What to say when a check fails.
struct Failure {
  std::string place;
  /// With `{}` for the value.
  std::string message;
  RTMCC_FIELDS(place, message)

  [[nodiscard]] std::string about(std::int64_t value) const {
    const std::size_t hole = message.rfind("{}");
    return hole == std::string::npos ? message : std::string(message).replace(hole, 2, std::to_string(value));
  }
};

struct Network {
  std::vector<Cell> cells;
  std::vector<std::string> clocks{"0"};
  std::vector<Channel> channels;
  std::vector<Process> processes;
  std::vector<std::vector<Party>> vectors;
  std::vector<Label> labels;
  std::uint32_t defaultPriority = 0;
  bool hasPriorities = false;
  std::vector<Failure> failures;
  std::vector<Query> queries;
  std::vector<Quotation> quotations;
  /// The words of a packed discrete state, and the functions that pack and unpack one.
  std::uint32_t words = 0;
  std::uint32_t pack = 0;
  std::uint32_t unpack = 0;
  /// The kernels for zones over the model's own clocks.
  std::uint32_t kernels = 0;
  RTMCC_FIELDS(cells, clocks, channels, processes, vectors, labels, defaultPriority, hasPriorities, failures, queries,
               quotations, words, pack, unpack, kernels)
};

}  // namespace rtmcc::automata
