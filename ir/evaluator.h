#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ir/matcher.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {

/// One rewrite of a term.
struct Transition {
  const Statement* rule = nullptr;
  Term target;
  /// Null for an instantaneous step.
  Term duration;
};

/// The reference semantics of a theory: plain and slow. It computes constants and initial states at compile time,
/// and the tests hold generated code against it. Equations that do not end make it throw ModelFailure.
class Evaluator {
 public:
  /// The equations that one call of `normalise` may apply, unless the caller says otherwise.
  static constexpr std::uint64_t defaultStepLimit = 500'000;

  explicit Evaluator(const Theory& theory, std::uint64_t stepLimit = defaultStepLimit);

  /// The normal form of a ground term.
  Term normalise(const Term& term);
  /// Every one-step rewrite of a normal form.
  std::vector<Transition> successors(const Term& state);
  /// The right side of a statement, for each way in which it applies at the top of a term.
  std::vector<Term> instances(const Statement& statement, const Term& subject);
  /// Applies the memberships to a term whose arguments are normal.
  Term settle(const Term& term);

  /// Whether a number or truth value was needed, and missing, since the last call of `normalise` began.
  [[nodiscard]] bool metStuckTerm() const { return stuck_; }

 private:
  /// What is left to do after an equation applied: evaluate `term` under `substitution`.
  struct Pending {
    Term term;
    Substitution substitution;
  };
  using Found = std::function<bool(const Substitution&, const Matcher::Extension&)>;

  Term evaluate(Term term, const Substitution& substitution);
  /// Runs an operator's strategy. Returns a normal form, or null with `pending` set.
  Term runStrategy(SymbolId id, std::vector<Term> arguments, Pending& pending);
  Term applyBuiltin(const Term& term);
  Term applyPrimitiveTo(const Term& term);
  bool applyEquation(const Term& term, Pending& pending);
  bool forEachMatch(const Statement& statement, const Term& subject, bool extended, const Found& found);
  bool satisfy(std::span<const Condition> conditions, Substitution& substitution, const Matcher::Next& next);
  bool forEachReachable(const Term& start, const std::function<bool(const Term&)>& visit);
  [[nodiscard]] Term extend(const Term& subject, const Term& part, const Matcher::Extension& extension) const;
  void charge(SymbolId id);
  Term settlePart(const Term& part);
  Matcher matcher(Substitution& substitution);

  const Theory& theory_;
  const Signature& signature_;
  Shapes shapes_;
  Vocabulary vocabulary_;
  std::uint64_t stepLimit_;
  std::uint64_t steps_ = 0;
  bool stuck_ = false;
  /// The term to which memberships are being applied.
  Term settling_;
};

}  // namespace rtmcc::ir
