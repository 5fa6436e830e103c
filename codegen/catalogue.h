#pragma once

#include <map>
#include <set>
#include <vector>

#include "ir/shapes.h"
#include "ir/unit.h"
#include "ir/vocabulary.h"
#include "runtime/interface/unit_info.h"
#include "runtime/interface/value.h"

namespace rtmcc::codegen {

constexpr std::uint32_t runtimeSymbol(ir::SymbolId id) { return rt::FirstOperator + ir::indexOf(id); }

/// The facts about a unit that code generation needs, and the description that its checker will carry.
/// Everything but the generated functions is filled in here.
class Catalogue {
 public:
  explicit Catalogue(const ir::Unit& source);

  /// The place of a term among the constants. Variables are numbered by their place in `variables`.
  rt::ConstantIndex constant(const ir::Term& term, const std::vector<ir::Term>& variables = {});
  rt::ConstantIndex constant(const mpq_class& number);
  /// The value of a small integer, or of a constant in normal form, which need no table.
  [[nodiscard]] static std::optional<rt::Value> immediate(const ir::Term& term);

  /// Whether terms of this sort's kind can be integers.
  [[nodiscard]] bool holdsIntegers(ir::SortId sort) const;
  /// Whether a membership can give a literal this sort.
  [[nodiscard]] bool admitsLiteralsByMembership(ir::SortId sort) const;
  /// Whether an operator's function may reach one that calls itself, directly or not.
  [[nodiscard]] bool mayNotEnd(ir::SymbolId id) const { return recursive_.contains(id); }
  /// Whether an operator only ever builds its own term.
  [[nodiscard]] bool isPlainConstructor(ir::SymbolId id) const;

  const ir::Unit& unit;
  const ir::Signature& signature;
  const ir::Shapes shapes;
  const ir::Vocabulary words;
  const std::vector<ir::SymbolId> constructible;
  /// `false` and `true`, with their final sorts.
  std::array<ir::Term, 2> truths;
  rt::UnitInfo info;

 private:
  rt::ConstantIndex add(rt::ConstantInfo constant);
  void describeSorts();
  void describeSymbols();
  void markRewritableArguments();
  void findRecursion();
  rt::QueryInfo describe(const ir::Query& query);
  std::vector<rt::FormulaInfo> describe(const ir::Formula& negated, const std::vector<std::string>& atoms);

  std::set<ir::SymbolId> recursive_;
  std::map<std::tuple<std::string, std::uint32_t, std::uint32_t, std::vector<rt::ConstantIndex>>, rt::ConstantIndex>
      constants_;
  std::map<ir::Term, rt::ConstantIndex> groundConstants_;
};

}  // namespace rtmcc::codegen
