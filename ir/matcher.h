#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ir/shapes.h"

namespace rtmcc::ir {

/// Enumerates the matches of a pattern modulo the operators' axioms, by plain backtracking.
class Matcher {
 public:
  /// Called at each match; returning true ends the enumeration, and the enumerator then returns true.
  using Next = std::function<bool()>;
  /// Gives a term that the matcher had to build, a part of the subject, its least sort.
  using Settle = std::function<Term(const Term&)>;

  /// What a match with extension left over on either side; null for nothing.
  struct Extension {
    Term before;
    Term after;
  };

  Matcher(const Shapes& shapes, Substitution& substitution, Settle settle);

  bool match(const Term& pattern, const Term& subject, const Next& next);
  /// At an associative operator, also matches parts of the subject, and says what is left.
  bool matchWithExtension(const Term& pattern, const Term& subject, Extension& extension, const Next& next);

 private:
  using Terms = std::span<const Term>;
  /// Receives what the patterns left of a multiset.
  using Leftover = std::function<bool(const std::vector<Term>&)>;

  bool matchVariable(const Term& variable, const Term& subject, const Next& next);
  bool matchAll(Terms patterns, Terms subjects, const Next& next);
  bool matchNumber(const Term& pattern, const mpq_class& number, const Next& next);
  bool matchBinary(const Term& pattern, const Term& subject, const Next& next);
  bool matchList(SymbolId symbol, Terms patterns, Terms elements, bool first, const Next& next);
  bool matchMultiset(SymbolId symbol, Terms patterns, const std::vector<Term>& elements, bool extended,
                     const Leftover& leftover);
  bool matchPart(SymbolId symbol, const Term& pattern, const std::vector<Term>& elements, const Next& next);
  bool matchSomePart(SymbolId symbol, Terms patterns, const std::vector<Term>& elements, bool largestFirst,
                     const Leftover& others);
  [[nodiscard]] std::vector<Term> rigidFirst(SymbolId symbol, std::vector<Term> patterns) const;
  [[nodiscard]] Term collect(SymbolId symbol, Terms elements) const;

  const Signature& signature_;
  const Shapes& shapes_;
  Substitution& substitution_;
  Settle settle_;
};

}  // namespace rtmcc::ir
