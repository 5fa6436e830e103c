#pragma once

#include <compare>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "common/literal.h"
#include "ir/ids.h"

namespace rtmcc::ir {

struct TermNode;

/// An immutable term. Signature::apply builds applications, in canonical form modulo the operators' axioms.
using Term = std::shared_ptr<const TermNode>;

struct TermNode {
  enum class Kind : std::uint8_t { Literal, Application, Variable };

  Kind kind = Kind::Application;
  /// The least sort, or the kind's own sort where the term has no other.
  SortId sort{};
  bool ground = true;
  /// Known to be in normal form, with memberships applied to `sort`.
  bool normal = false;
  SymbolId symbol{};
  /// The arguments of an associative operator are flattened.
  std::vector<Term> arguments;
  /// A variable's name. Its sort is part of its identity.
  std::string name;
  std::shared_ptr<const Literal> literal;

  [[nodiscard]] bool isVariable() const { return kind == Kind::Variable; }
  [[nodiscard]] bool isLiteral() const { return kind == Kind::Literal; }
  [[nodiscard]] bool isApplication() const { return kind == Kind::Application; }
  [[nodiscard]] bool hasTop(SymbolId top) const { return isApplication() && symbol == top; }
  /// The exact number that the term is, or null.
  [[nodiscard]] const mpq_class* number() const { return literal ? std::get_if<mpq_class>(literal.get()) : nullptr; }
};

Term makeVariable(std::string name, SortId sort);

/// The same term with this sort, marked as a normal form or not.
Term markNormal(const Term& term, SortId sort, bool normal = true);

/// The order of multiset elements. The checker uses the same one.
std::strong_ordering compare(const Term& left, const Term& right);
bool equal(const Term& left, const Term& right);

struct TermLess {
  bool operator()(const Term& left, const Term& right) const { return std::is_lt(compare(left, right)); }
};

/// Calls `visit` on a term and on everything below it, parents first.
void forEachSubterm(const Term& term, const std::function<void(const Term&)>& visit);

/// Whether a term has more parts than this, once those that it shares are written out. It looks at no more of them.
bool isLargerThan(const Term& term, std::size_t most);

/// The distinct variables of a term, from left to right.
std::vector<Term> variablesOf(const Term& term);
std::size_t occurrences(const Term& variable, const Term& term);
bool contains(const std::vector<Term>& terms, const Term& term);

/// Variables and their values.
class Substitution {
 public:
  /// Null if the variable is unbound.
  [[nodiscard]] Term find(const Term& variable) const;
  void bind(Term variable, Term value) { bindings_.emplace_back(std::move(variable), std::move(value)); }
  void unbindLast() { bindings_.pop_back(); }

 private:
  std::vector<std::pair<Term, Term>> bindings_;
};

}  // namespace rtmcc::ir
