#pragma once

#include <map>
#include <set>

#include "frontend/maude/part.h"
#include "ir/vocabulary.h"

namespace rtmcc::frontend {

/// Spells out what object-oriented statements leave implicit, as Full Maude does: an object in a pattern may be of a
/// subclass and may have more attributes, and the object of the same name elsewhere in the statement keeps them.
class ObjectCompleter {
 public:
  /// The signature may be a slice that lacks some of the parts' classes.
  ObjectCompleter(const ir::Signature& signature, const Parts& parts);

  void complete(ir::Statement& statement);
  /// Only writes `< O : C | >` as an object with an empty attribute set.
  [[nodiscard]] ir::Term spellOut(const ir::Term& term) const;

 private:
  /// An object of a pattern, after completion.
  struct Origin {
    ir::Term writtenClass;
    ir::Term classVariable;
    std::map<ir::SymbolId, ir::Term> values;
    ir::Term others;
  };

  [[nodiscard]] bool isCompletable(const ir::Term& term) const;
  [[nodiscard]] bool isAttribute(const ir::Term& term) const;
  /// The attributes of a class and of its superclasses, each with its sort.
  [[nodiscard]] std::map<ir::SymbolId, ir::SortId> attributesOf(ir::SortId classSort) const;
  [[nodiscard]] ir::Term assemble(const ir::Term& name, const ir::Term& type, std::vector<ir::Term> attributes) const;
  ir::Term completePattern(const ir::Term& term);
  ir::Term completeUse(const ir::Term& term);
  ir::Term fresh(const std::string& stem, ir::SortId sort);

  const ir::Signature& signature_;
  ir::Vocabulary words_;
  std::optional<ir::SymbolId> bare_;
  std::map<ir::SortId, std::map<ir::SymbolId, ir::SortId>> classes_;
  bool hasClasses_ = false;

  /// For the current statement, by object name.
  std::map<ir::Term, Origin, ir::TermLess> origins_;
  std::map<ir::Term, std::vector<ir::Term>, ir::TermLess> uses_;
  std::size_t freshCount_ = 0;
};

}  // namespace rtmcc::frontend
