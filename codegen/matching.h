#pragma once

#include <deque>

#include "codegen/scope.h"

namespace rtmcc::codegen {

/// Writes the code that matches a statement's patterns and tests its conditions.
///
/// The code is straight-line: where a pattern leaves a choice it opens a loop, and `retry` is the place to jump to for
/// the next solution, which is the innermost open loop or else the statement's exit. Nothing is duplicated.
///
/// Under an associative operator a pattern is *rigid* if it takes exactly one element, and *flexible* otherwise. Rigid
/// patterns are matched first, everywhere, so k of them over n elements cost n^k tests at worst and build nothing. One
/// flexible pattern then takes what is left; several split a list in polynomial time and a multiset in exponential.
class Matching {
 public:
  /// What a match with extension left over; each part is `nothing` if it is empty.
  struct Extension {
    std::function<Word()> before;
    std::function<Word()> after;
  };

  Matching(Emitter& out, Block* exit)
      : retry(exit), out_(out), signature_(out.signature), shapes_(out.catalogue.shapes) {}

  void match(const ir::Term& pattern, Word subject) { matchArguments(nullptr, {pattern}, {subject}); }
  /// Matches the arguments of `call`, which says which of them are lazy and may be null.
  void matchArguments(const ir::Term& call, const std::vector<ir::Term>& patterns, const Words& subjects);
  /// Matches two patterns against two elements, in either order if the operator is commutative.
  void matchPair(const ir::Term& pattern, Word left, Word right);
  /// Matches the elements of `patterns` against any non-empty part of a collection.
  Extension matchPart(ir::SymbolId collection, const std::vector<ir::Term>& patterns, Word subject);
  void satisfy(const std::vector<ir::Condition>& conditions);
  void require(Word condition) { out_.require(condition, retry); }

  Scope scope;
  Block* retry;

 private:
  /// The elements of a collection, as an address and a count.
  struct View {
    ir::SymbolId symbol{};
    Word term = nullptr;
    Word elements = nullptr;
    Word count = nullptr;
  };
  /// Two terms that a binary pattern's arguments may match, if `possible`.
  struct Alternative {
    Word possible = nullptr;
    std::function<std::pair<Word, Word>()> parts;
  };

  void noteLazy(const ir::Term& pattern);
  void matchNow(const ir::Term& pattern, Word subject);
  void matchFree(const ir::Term& pattern, Word subject);
  void matchNumber(const ir::Term& pattern, Word subject);
  void matchBinary(const ir::Term& pattern, Word subject);
  void matchAlternatives(const ir::Term& pattern, const std::vector<Alternative>& alternatives);
  void finish();
  /// Opens a loop whose counter runs from `first` to below `end`.
  Word loop(Word first, Word end);
  /// Opens a loop over the terms that `next` makes of 0, 1, 2, ..., until it makes `end`.
  Word generate(const std::function<Word(Word)>& next, rt::Value end);

  View view(ir::SymbolId symbol, Word subject, std::size_t least);
  void matchList(ir::SymbolId symbol, const std::vector<ir::Term>& patterns, Word subject, Extension* extension);
  void matchMultiset(ir::SymbolId symbol, const std::vector<ir::Term>& patterns, Word subject, Extension* extension);
  void splitMultiset(ir::SymbolId symbol, std::vector<ir::Term> patterns, Word rest, Extension* extension);
  /// Matches a flexible pattern against `count` elements of a collection, which `build` makes into a term.
  void matchElements(const ir::Term& pattern, const View& whole, Word count, const std::function<Word()>& build);
  void matchBuilt(const ir::Term& pattern, ir::SymbolId symbol, Word part);

  Emitter& out_;
  const ir::Signature& signature_;
  const ir::Shapes& shapes_;
  /// The flexible patterns that wait for the rigid ones.
  std::deque<std::function<void()>> deferred_;
};

/// Writes one attempt at a statement. `body` matches, and ends its code with a jump or a return; a failure goes on
/// after.
void attempt(Emitter& out, const std::function<void(Matching&)>& body);

}  // namespace rtmcc::codegen
