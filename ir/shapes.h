#pragma once

#include <optional>
#include <vector>

#include "ir/theory.h"

namespace rtmcc::ir {

/// Conservative answers about the terms that a pattern can match. "May" errs towards yes.
class Shapes {
 public:
  explicit Shapes(const Theory& theory);

  /// Whether a pattern may match a term with this operator on top, by collapsing if need be.
  [[nodiscard]] bool mayHaveTop(const Term& pattern, SymbolId top) const;
  /// Whether a pattern may match a literal.
  [[nodiscard]] bool mayBeLiteral(const Term& pattern) const;
  [[nodiscard]] bool mayBeIdentity(const Term& pattern, SymbolId of) const;
  /// Whether an argument of an associative pattern takes exactly one element.
  [[nodiscard]] bool isRigid(const Term& pattern, SymbolId under) const;
  /// Whether a collection has this sort if all its elements have it.
  [[nodiscard]] bool holdsUnions(SortId sort, SymbolId collection) const;
  /// Whether every non-empty part of a collection of this sort has this sort too.
  [[nodiscard]] bool holdsParts(SortId sort, SymbolId collection) const;
  /// Whether some equation or membership may apply at the top of a term with this operator.
  [[nodiscard]] bool hasEquations(SymbolId top) const;
  [[nodiscard]] bool hasMemberships(SymbolId top) const;

  /// The statements that may apply at this operator, in the order in which they are tried.
  [[nodiscard]] std::vector<const Statement*> equationsAt(SymbolId top) const;
  [[nodiscard]] std::vector<const Statement*> membershipsAt(std::optional<SymbolId> topOrLiteral) const;
  [[nodiscard]] std::vector<const Statement*> rulesAt(std::optional<SymbolId> topOrLiteral) const;

 private:
  [[nodiscard]] bool mayMatch(const Term& pattern, std::optional<SymbolId> topOrLiteral) const;
  [[nodiscard]] bool mayHaveSort(std::optional<SymbolId> topOrLiteral, SortId sort) const;
  [[nodiscard]] std::vector<const Statement*> candidates(const std::vector<Statement>& statements,
                                                         std::optional<SymbolId> topOrLiteral) const;

  const Theory& theory_;
  const Signature& signature_;
};

/// The variables that a pattern binds to terms that may be unevaluated, because they lie under a lazy argument.
std::vector<Term> lazyVariables(const Signature& signature, const Term& pattern);

}  // namespace rtmcc::ir
