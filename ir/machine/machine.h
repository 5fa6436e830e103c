#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/automata.h"
#include "ir/diagnostic.h"
#include "ir/formula.h"

// The machine level of the IR: cells of bounded integers, clocks, guarded edges and functions.
namespace rtmcc::ir::machine {

enum class Op : std::uint8_t {
  Constant,
  // Binary. They compute in 64 bits; a `Check` around them keeps every value within 32.
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitOr,
  BitXor,
  Minimum,
  Maximum,
  Less,
  AtMost,
  Equal,
  Unequal,
  Load,      ///< (address)
  Store,     ///< (address, value); gives the value.
  Check,     ///< (value); fails with message `value` unless it is within the node's range.
  Require,   ///< (value); disables the edge unless it is within the node's range.
  Choose,    ///< (test, then, else); evaluates one branch.
  Sequence,  ///< Gives its last operand.
  While,     ///< (test, body)
  Call,      ///< Runs function `value`, whose arguments are in its cells.
  Return,    ///< (value)
  Reset,     ///< (clock, value)
};

struct Range {
  std::int64_t low = 0;
  std::int64_t high = 0;
};

inline constexpr Range anyInteger{INT32_MIN, INT32_MAX};

struct ExprNode;
using Expr = std::shared_ptr<const ExprNode>;

struct ExprNode {
  Op op = Op::Constant;
  std::int64_t value = 0;
  /// Holds every value that the node can give.
  Range range;
  std::vector<Expr> operands;
};

struct Function {
  std::string name;
  Expr body;
};

/// A query before the observer pass.
struct Question {
  /// What the search looks for: the runs that refute a property, or the states that witness or are measured.
  Formula sought;
  Location location;
  std::optional<Bound> horizon;
  mpq_class tick;
};

/// Where the user wrote an edge.
struct Passage {
  Location start;
  std::uint32_t lastLine = 0;
  /// What to show in place of those lines, if they are markup.
  std::string text;
};

struct Machine {
  automata::Network network;
  /// Function `n` is at index `n - 1`.
  std::vector<Function> functions;
  /// One for each of the network's queries.
  std::vector<Question> questions;
  /// Edges count these from 1. Code generation turns them into the network's quotations.
  std::vector<Passage> passages;
  /// Where the model begins.
  Location origin;
  /// False under `--no-reduce`.
  bool reduce = true;

  /// The number by which an edge refers to a passage.
  std::uint32_t cite(Passage passage) {
    passages.push_back(std::move(passage));
    return passages.size();
  }
  automata::Code compile(const Expr& expr, std::string name = "");
  [[nodiscard]] Expr expression(automata::Code code) const;
  /// Fails at run time, with this place and message, unless the value is in the range.
  Expr checked(const Expr& value, Range range, const Location& location, const std::string& message);
};

Expr number(std::int64_t value);
Expr make(Op op, std::vector<Expr> operands, Range range = {}, std::int64_t value = 0);
std::optional<std::int64_t> constantOf(const Expr& expr);
/// These fold constants and infer ranges.
Expr binary(Op op, const Expr& left, const Expr& right);
Expr choose(const Expr& test, const Expr& then, const Expr& otherwise);
Expr truth(const Expr& value);
Expr negated(const Expr& value);
Expr both(const Expr& left, const Expr& right);
Expr either(const Expr& left, const Expr& right);
Expr sequence(std::vector<Expr> parts);
/// Combines any number of operands in a balanced tree, in order.
Expr combine(const std::vector<Expr>& operands, const Expr& unit, Expr (*join)(const Expr&, const Expr&));

/// As a model spells a binary operator, or the comparison of a clock.
std::string_view signOf(Op op);
std::string signOf(const automata::Comparison& comparison);

std::int64_t apply(Op op, std::int64_t left, std::int64_t right);
/// The value in the initial state. Throws InputError, at `location` if no check fails.
std::int64_t evaluate(const Machine& machine, const Expr& expr, const Location& location);

/// Finds for each location the constants that its clocks can still be compared with.
void findClockLimits(Machine& machine);
/// The limits that a comparison sets, on both sides if it may be negated.
automata::ClockLimits limitsOf(const Machine& machine, const automata::Comparison& comparison, bool negatable);
/// Turns each question into the nodes and clocks of an observer. Refuses what dense time cannot decide.
void buildObservers(Machine& machine);

/// Marks for each query the variables that nothing reads.
void findUnreadCells(Machine& machine);

/// The place of a cell in a packed state.
struct Field {
  std::uint32_t cell = 0;
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  std::uint32_t bits = 0;
};

std::vector<Field> layoutOf(const automata::Network& network);

/// Checks that every index is in range, and throws std::logic_error if not.
void verify(const Machine& machine);
/// Verifies, and runs the passes above.
void runPasses(Machine& machine);
std::string toText(const Machine& machine);
std::string layoutText(const Machine& machine);

}  // namespace rtmcc::ir::machine
