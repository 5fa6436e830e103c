#pragma once

#include <optional>

#include "ir/theory.h"

namespace rtmcc::ir {

/// The prelude's operators that the compiler itself speaks of, and builders for terms over them.
class Vocabulary {
 public:
  explicit Vocabulary(const Signature& signature);

  [[nodiscard]] Term truth(bool value) const;
  [[nodiscard]] Term conditional(const Term& test, const Term& yes, const Term& no) const;
  [[nodiscard]] Term equals(const Term& left, const Term& right) const;
  [[nodiscard]] Term differs(const Term& left, const Term& right) const;
  [[nodiscard]] Condition holds(Term test) const;
  /// The Boolean term of a condition `term = true`, or null for any other condition.
  [[nodiscard]] Term testOf(const Condition& condition) const;
  /// The same conditions, with each Boolean test `a and b` split in two.
  [[nodiscard]] std::vector<Condition> conjuncts(const std::vector<Condition>& conditions) const;
  /// The operator to name if a statement does not end.
  [[nodiscard]] SymbolId blamedFor(const Statement& statement) const {
    return (statement.left->isApplication() ? statement.left : true_)->symbol;
  }

  /// Whether the module imports the timed prelude.
  [[nodiscard]] bool isTimed() const { return inTime.has_value(); }
  /// The following need a timed module.
  [[nodiscard]] SortId timeSort() const;
  [[nodiscard]] Term zero() const;
  /// Applies `_plus_`, `_lt_`, `_le_` or another binary operator of the time domain.
  [[nodiscard]] Term onTimes(const std::string& name, const Term& left, const Term& right) const;

  std::optional<SymbolId> braces;
  std::optional<SymbolId> inTime;
  std::optional<SymbolId> infinity;
  std::optional<SymbolId> satisfies;
  std::optional<SymbolId> object;
  std::optional<SymbolId> attributeUnion;
  std::optional<SymbolId> negation;
  std::optional<SymbolId> conjunction;
  std::optional<SymbolId> disjunction;
  std::optional<SymbolId> andThen;
  std::optional<SymbolId> orElse;
  std::optional<SortId> message;

 private:
  [[nodiscard]] Term applyNamed(const std::string& name, std::vector<Term> arguments) const;

  const Signature& signature_;
  Term true_;
  Term false_;
};

/// The value of an optional that the caller has established to be present.
template <class T>
const T& required(const std::optional<T>& value) {
  if (!value) throw std::logic_error("a required part of the IR is missing");
  return *value;
}

}  // namespace rtmcc::ir
