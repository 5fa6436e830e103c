#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "ir/theory.h"

namespace rtmcc::ir {

/// Conservative answers about the terms that a pattern can match. "May" errs towards yes.
/// Statements are indexed when they are first asked for. From then on none may come, go, or get another left side.
class Shapes {
 public:
  explicit Shapes(const Theory& theory);

  using Statements = std::vector<const Statement*>;

  [[nodiscard]] const Signature& signature() const { return signature_; }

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
  [[nodiscard]] const Statements& equationsAt(SymbolId top) const;
  [[nodiscard]] const Statements& membershipsAt(std::optional<SymbolId> topOrLiteral) const;
  [[nodiscard]] const Statements& rulesAt(std::optional<SymbolId> topOrLiteral) const;

 private:
  /// An operator, or nothing for a literal.
  using Top = std::optional<SymbolId>;

  struct Index {
    bool built = false;
    /// The statements that may apply at a top, and by their kinds those whose left side may be just a variable.
    std::map<Top, Statements> byTop;
    std::map<SortId, Statements> open;
    std::map<Top, Statements> answers;
  };
  /// The sorts that memberships give: to terms with some top, and to others as well.
  struct Grants {
    std::map<Top, std::set<SortId>> byTop;
    std::set<SortId> anywhere;
  };

  [[nodiscard]] bool mayMatch(const Term& pattern, Top top) const;
  [[nodiscard]] bool mayHaveSort(Top top, SortId sort) const;
  [[nodiscard]] bool mayBeGranted(Top top, SortId sort) const;
  /// The arguments to which a pattern may collapse.
  [[nodiscard]] std::vector<Term> survivorsOf(const Term& pattern) const;
  void addTo(Index& index, const Statement& statement, const Term& pattern) const;
  /// In the order of their ranks, and then as they are written.
  template <class Rank>
  const Statements& candidates(Index& index, const std::vector<Statement>& statements, Top top, const Rank& rank) const;

  const Theory& theory_;
  const Signature& signature_;
  mutable Index equations_;
  mutable Index memberships_;
  mutable Index rules_;
  mutable std::optional<Grants> grants_;
};

/// The variables that a pattern binds to terms that may be unevaluated, because they lie under a lazy argument.
std::vector<Term> lazyVariables(const Signature& signature, const Term& pattern);

}  // namespace rtmcc::ir
