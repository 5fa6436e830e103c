#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/question.h"

namespace rtmcc::ir {

/// One end of an interval.
struct Bound {
  BoundKind kind = BoundKind::Finite;
  mpq_class value;
  bool open = false;

  bool operator==(const Bound& other) const = default;
};

/// The default interval is `[0,inf)`.
struct Interval {
  Bound lower;
  Bound upper{BoundKind::Infinite, 0, true};

  bool operator==(const Interval& other) const = default;
  [[nodiscard]] bool startsAtZero() const { return lower == Bound{}; }
  [[nodiscard]] bool isEverything() const { return *this == Interval{}; }
  [[nodiscard]] bool isEmpty() const;
};

struct FormulaNode;

/// A formula of metric temporal logic in negation normal form. The builders below fold constants.
using Formula = std::shared_ptr<const FormulaNode>;

struct FormulaNode {
  Modality modality = Modality::True;
  /// An index into the query's atoms.
  std::uint32_t atom = 0;
  Interval interval;
  /// `And` and `Or` are flattened. `Until` and `Release` have two operands, the other modalities one.
  std::vector<Formula> operands;
};

Formula constant(bool value);
Formula atom(std::uint32_t index);
Formula negation(const Formula& formula);
Formula conjunction(const std::vector<Formula>& operands);
Formula disjunction(const std::vector<Formula>& operands);
Formula implication(const Formula& premise, const Formula& conclusion);
Formula equivalence(const Formula& left, const Formula& right);
Formula temporal(Modality modality, const Interval& interval, std::vector<Formula> operands);
Formula next(const Formula& operand);
Formula eventually(const Formula& operand, const Interval& interval = {});
Formula always(const Formula& operand, const Interval& interval = {});
Formula weakUntil(const Formula& left, const Formula& right);
/// `[] (p -> (p W [][0,gap) ~ p))`: a gap of exactly that length is allowed.
Formula separated(const Formula& operand, Bound gap);

/// Operators such as `<->` copy their operands, so a formula can be far larger than its text. Readers refuse more.
inline constexpr std::size_t largestFormula = 20'000;
std::size_t sizeOf(const Formula& formula);

bool equal(const Formula& left, const Formula& right);
/// Whether a formula has no temporal operator.
bool isStateFormula(const Formula& formula);
/// Whether a formula is `<> p` or `[] p` over some interval; `p` is then the last operand.
bool isEventually(const Formula& formula);
bool isAlways(const Formula& formula);

std::string toText(const Interval& interval);
/// The formula in the syntax of property files.
std::string toText(const Formula& formula, const std::vector<std::string>& atoms);

}  // namespace rtmcc::ir
