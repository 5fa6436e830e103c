#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/notation.h"
#include "common/primitive.h"
#include "ir/diagnostic.h"
#include "ir/term.h"

namespace rtmcc::ir {

/// A sort. Each kind is a sort too, above all the sorts connected to it.
struct Sort {
  std::string name;
  SortId kind{};
  /// Declared by a module that Maude itself provides.
  bool core = false;
  /// The sorts that lie at or below this one, by index.
  std::vector<bool> below;
};

/// One typing of an operator.
struct Declaration {
  std::vector<SortId> domain;
  SortId range{};
  Location location;
  bool core = false;
};

/// Operators whose meaning is not given by equations or a primitive.
enum class Builtin : std::uint8_t { None, If, Equal, NotEqual, SortTest };

/// An operator: all the declarations that share a name and kinds.
struct Symbol {
  std::string name;
  Notation notation;
  /// Least range first, so the first that fits gives the least sort.
  std::vector<Declaration> declarations;
  bool associative = false;
  bool commutative = false;
  bool idempotent = false;
  bool leftIdentity = false;
  bool rightIdentity = false;
  Term identity;
  /// The arguments under which no rule applies.
  std::vector<bool> frozen;
  /// Arguments to evaluate, counted from 1, and 0 for "try the equations". Empty: all arguments, then the equations.
  std::vector<std::size_t> strategy;
  Builtin builtin = Builtin::None;
  Primitive primitive = Primitive::None;
  SortId testedSort{};

  [[nodiscard]] std::size_t arity() const { return declarations.front().domain.size(); }
  [[nodiscard]] bool isMultiset() const { return associative && commutative; }
  [[nodiscard]] bool isFree() const { return !associative && !commutative && !idempotent && !identity; }
  /// Whether an argument is evaluated before the equations are first tried.
  [[nodiscard]] bool isEager(std::size_t argument) const;
  [[nodiscard]] bool isFrozen(std::size_t argument) const;
};

/// The sorts and operators of a theory, and the builder of its terms.
class Signature {
 public:
  /// Adds a kind of its own.
  SortId addKind(std::string name);
  SortId addSort(std::string name, SortId kind, bool core = false);
  /// Places `lower`, and all below it, under `upper` and all above it.
  void addSubsort(SortId lower, SortId upper);
  SymbolId addSymbol(Symbol symbol);
  /// Adds a free prefix operator, for a pass's own use.
  SymbolId addFunction(const std::string& name, std::vector<SortId> domain, SortId range);
  /// Puts an operator's declarations in order, and closes them under commutativity.
  void orderDeclarations(SymbolId id);

  [[nodiscard]] const Sort& operator[](SortId id) const { return sorts_[id]; }
  [[nodiscard]] const Symbol& operator[](SymbolId id) const { return symbols_[id]; }
  Symbol& edit(SymbolId id) { return symbols_[id]; }
  [[nodiscard]] std::vector<SortId> sorts() const { return sorts_.ids(); }
  [[nodiscard]] std::vector<SymbolId> symbols() const { return symbols_.ids(); }
  [[nodiscard]] std::size_t symbolCount() const { return symbols_.size(); }

  [[nodiscard]] bool leq(SortId lower, SortId upper) const;
  [[nodiscard]] std::size_t countBelow(SortId sort) const;
  [[nodiscard]] SortId kindOf(SortId sort) const { return sorts_[sort].kind; }
  [[nodiscard]] SortId kindOf(SymbolId id) const { return kindOf(symbols_[id].declarations.front().range); }
  [[nodiscard]] SortId kindOf(const Term& term) const { return kindOf(term->sort); }
  [[nodiscard]] SortId argumentKind(SymbolId id, std::size_t argument) const;
  [[nodiscard]] bool isKind(SortId sort) const { return kindOf(sort) == sort; }

  [[nodiscard]] std::optional<SortId> findSort(const std::string& name) const;
  [[nodiscard]] std::span<const SymbolId> symbolsNamed(const std::string& name) const;
  /// The operator with this name whose arguments and result lie in the kinds of these sorts.
  [[nodiscard]] std::optional<SymbolId> findSymbol(const std::string& name, std::span<const SortId> domain,
                                                   std::optional<SortId> range = std::nullopt) const;
  /// The same, by sort names; nothing if one of the sorts does not exist.
  [[nodiscard]] std::optional<SymbolId> findSymbol(const std::string& name, std::initializer_list<const char*> domain,
                                                   const char* range) const;

  [[nodiscard]] SortId leastSort(SymbolId id, std::span<const SortId> arguments) const;
  /// Nothing unless the prelude declares it.
  [[nodiscard]] std::optional<SortId> literalSort(LiteralSort sort) const;
  /// Null if the literal's sort is not in the signature.
  [[nodiscard]] Term literal(Literal value) const;
  /// The canonical application: flattened, without identities, and with ground multisets sorted.
  [[nodiscard]] Term apply(SymbolId id, std::vector<Term> arguments = {}) const;
  [[nodiscard]] Term substitute(const Term& term, const Substitution& substitution) const;
  /// The arguments that a term stands for under an associative operator.
  [[nodiscard]] std::vector<Term> elements(SymbolId id, const Term& term) const;

 private:
  IdVector<SortId, Sort> sorts_;
  IdVector<SymbolId, Symbol> symbols_;
  std::map<std::string, SortId> sortsByName_;
  std::map<std::string, std::vector<SymbolId>> symbolsByName_;
};

}  // namespace rtmcc::ir
