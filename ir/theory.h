#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/signature.h"

namespace rtmcc::ir {

/// One conjunct of a statement's condition.
struct Condition {
  enum class Kind : std::uint8_t {
    Equal,    ///< `subject = other`
    Match,    ///< `other := subject`
    HasSort,  ///< `subject : sort`
    Rewrite,  ///< `subject => other`
  };

  Kind kind = Kind::Equal;
  Term subject;
  Term other;
  SortId sort{};

  /// Whether `other` is a pattern, which binds variables.
  [[nodiscard]] bool binds() const { return kind == Kind::Match || kind == Kind::Rewrite; }
};

/// An equation, a membership or a rule.
struct Statement {
  Term left;
  /// Null in a membership.
  Term right;
  std::vector<Condition> conditions;
  /// The time that a sampled tick rule takes; null in every other statement.
  Term duration;
  /// The sort that a membership gives.
  SortId sort{};
  std::string label;
  Location location;
  /// The line on which its text ends.
  std::uint32_t lastLine = 0;
  bool otherwise = false;
  bool executable = true;
  /// Stated by a module that Maude itself provides.
  bool core = false;
  /// Stated by the prelude, whose equations give the same result whichever match they take.
  bool confluent = false;
  /// A tick rule whose duration the sampling strategy chose.
  bool sampled = false;

  [[nodiscard]] bool rewritesInCondition() const;
};

/// A function that distributes over a collection: `f(.., X Y, ..) = combiner(f(.., X, ..), f(.., Y, ..))`.
/// It may run as a loop over a collection whose every element has the sort of `X`.
struct Fold {
  /// The equation that says so, by index.
  std::size_t equation = 0;
  SymbolId function{};
  std::size_t argument = 0;
  SymbolId collection{};
  SortId elementSort{};
  SymbolId combiner{};
};

/// A flattened module.
struct Theory {
  std::string name;
  Signature signature;
  std::vector<Statement> equations;
  std::vector<Statement> memberships;
  std::vector<Statement> rules;
  /// In the order of their equations.
  std::vector<Fold> folds;
  /// The modules, among those that Maude itself provides, that the theory imports.
  std::vector<std::string> coreModules;
  /// These go with every result.
  std::vector<Diagnostic> warnings;
};

/// Visits every term of a statement; the second argument says whether the term is a pattern.
void forEachTerm(Statement& statement, const std::function<void(Term&, bool)>& visit);
void forEachTerm(const Statement& statement, const std::function<void(const Term&, bool)>& visit);

/// How often a variable occurs in a whole statement.
std::size_t occurrences(const Term& variable, const Statement& statement);

/// A variable that the statement uses before any pattern binds it, or null.
Term unboundVariable(const Statement& statement);

/// A statement with just two sides.
Statement makeStatement(Term left, Term right, std::vector<Condition> conditions = {});

}  // namespace rtmcc::ir
