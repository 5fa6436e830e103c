#pragma once

#include "codegen/scope.h"

namespace rtmcc::codegen {

/// Writes the code that evaluates terms, innermost first. A term that occurs twice is evaluated once.
class Expressions {
 public:
  /// Gets the arguments of a call in tail position; returns false to leave it an ordinary call.
  using TailCall = std::function<bool(ir::SymbolId, const Words&)>;

  Expressions(Emitter& out, Scope& scope) : out_(out), scope_(scope) {}

  Word evaluate(const ir::Term& term);
  /// Returns the term's value from the function.
  void yield(const ir::Term& term, const TailCall& tailCall = {});

 private:
  void buildVariables(const ir::Term& term);
  Word value(const ir::Term& term);
  Word compute(const ir::Term& term);
  Words arguments(const ir::Term& term);
  /// Code in a branch must not leave its values behind.
  Word inBranch(const ir::Term& term);
  /// `if`, `and-then` and `or-else` as a test and two branches; nothing for any other term.
  [[nodiscard]] std::optional<std::array<ir::Term, 3>> asConditional(const ir::Term& term) const;
  /// The value of a conditional whose test did not reduce.
  Word undecided(const ir::Term& term, Word test);
  Word quote(const ir::Term& term);

  Emitter& out_;
  Scope& scope_;
};

/// Applies an operator to values: in line where that is short, else by a call. `known` bounds each argument's sort.
Word applyOperator(Emitter& out, ir::SymbolId id, const Words& arguments, const std::vector<ir::SortId>& known = {});

/// Applies an associative operator to any number of values, of which some may be `nothing`.
Word applyList(Emitter& out, ir::SymbolId id, const Words& arguments);

/// The in-line code of arithmetic on machine words and of the Boolean operators, falling back on `otherwise`.
Word applyQuickly(Emitter& out, ir::SymbolId id, const Words& arguments, const std::function<Word()>& otherwise);

}  // namespace rtmcc::codegen
