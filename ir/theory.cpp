#include "ir/theory.h"

#include <algorithm>
#include <set>

namespace rtmcc::ir {
namespace {

/// In the order of execution, so that a pattern comes before the uses of its variables.
template <class AnyStatement, class Visit>
void visitTerms(AnyStatement& statement, const Visit& visit) {
  visit(statement.left, true);
  for (auto& condition : statement.conditions) {
    visit(condition.subject, false);
    if (condition.other) visit(condition.other, condition.binds());
  }
  if (statement.duration) visit(statement.duration, false);
  if (statement.right) visit(statement.right, false);
}

}  // namespace

bool Statement::rewritesInCondition() const {
  return std::ranges::count(conditions, Condition::Kind::Rewrite, &Condition::kind) > 0;
}

void forEachTerm(Statement& statement, const std::function<void(Term&, bool)>& visit) { visitTerms(statement, visit); }

void forEachTerm(const Statement& statement, const std::function<void(const Term&, bool)>& visit) {
  visitTerms(statement, visit);
}

std::size_t occurrences(const Term& variable, const Statement& statement) {
  std::size_t count = 0;
  forEachTerm(statement, [&](const Term& term, bool) { count += occurrences(variable, term); });
  return count;
}

Term unboundVariable(const Statement& statement) {
  std::set<Term, TermLess> bound;
  Term unbound;
  forEachTerm(statement, [&](const Term& term, bool isPattern) {
    for (const Term& variable : variablesOf(term)) {
      if (isPattern) bound.insert(variable);
      if (!isPattern && !unbound && !bound.contains(variable)) unbound = variable;
    }
  });
  return unbound;
}

Statement makeStatement(Term left, Term right, std::vector<Condition> conditions) {
  Statement statement;
  statement.left = std::move(left);
  statement.right = std::move(right);
  statement.conditions = std::move(conditions);
  return statement;
}

}  // namespace rtmcc::ir
