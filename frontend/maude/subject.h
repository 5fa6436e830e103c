#pragma once

#include <memory>

#include "frontend/maude/grammar.h"
#include "frontend/maude/library.h"
#include "frontend/maude/objects.h"
#include "frontend/mtl/properties.h"
#include "ir/evaluator.h"
#include "ir/unit.h"

namespace rtmcc::frontend {

/// A module that queries are about: reads the terms, patterns, formulas and settings that they contain.
class Subject {
 public:
  Subject(const Module& module, const ir::Location& askedAt);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;

  [[nodiscard]] const ir::Theory& theory() const { return theory_; }
  [[nodiscard]] const ir::Vocabulary& words() const { return words_; }
  /// The kind of states: that of `GlobalSystem` in a timed module, else that of `State`, if either exists.
  [[nodiscard]] std::optional<ir::SortId> stateSort() const;

  [[nodiscard]] bool isTerm(Tokens tokens) const;
  [[nodiscard]] ir::Term groundTerm(Tokens tokens, std::optional<ir::SortId> expected) const;
  /// A term whose variables become constants, as `red` treats them.
  ir::Term symbolicTerm(Tokens tokens);
  /// A pattern, with the condition after `such that` if there is one.
  ir::StatePattern pattern(Tokens tokens, ir::SortId expected);
  /// The normal form of a term of sort Time.
  ir::Term time(Tokens tokens);
  mpq_class number(Tokens tokens);
  /// A term of sort Formula, whose propositions are added to the query's atoms.
  ir::Formula formula(Tokens tokens, ir::Query& query);
  ir::Formula formula(const ir::Term& term, const ir::Location& location, ir::Query& query);
  /// `det`, `def T`, `max` or `max def T`.
  ir::Sampling sampling(Tokens tokens);

 private:
  [[nodiscard]] ir::SortId sortNamed(const std::string& name, const std::string& needed,
                                     const ir::Location& location) const;
  ir::Formula convert(const ir::Term& term, const ir::Location& location, ir::Query& query);

  ir::Theory theory_;
  ir::Vocabulary words_;
  Grammar grammar_;
  ObjectCompleter completer_;
  ir::Evaluator evaluator_;
};

/// Adds an atom to a query, unless it has one with the same text.
ir::Formula addAtom(ir::Query& query, ir::Atom atom);

}  // namespace rtmcc::frontend
