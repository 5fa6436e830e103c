#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "frontend/maude/grammar.h"

namespace rtmcc::frontend {

/// One way to read the tokens from `begin` up to `end` as a term.
struct Reading {
  std::size_t begin = 0;
  std::size_t end = 0;
  ir::SortId sort{};
  int precedence = 0;
  /// How many applications inside fit none of their operator's declarations. Fewer is preferred.
  int misfits = 0;
  /// A variable or a literal; else `symbol` applied to the children; else, with neither, the one child in parentheses.
  ir::Term leaf;
  std::optional<ir::SymbolId> symbol;
  std::vector<const Reading*> children;
  /// An equally good reading of the same tokens.
  const Reading* rival = nullptr;
};

/// Every reading of every stretch of a run of tokens.
///
/// The chart is filled from the last token to the first. The readings that start at a token are those of the
/// productions that begin with that token, grown by the productions that begin with an argument, shortest first.
/// One reading is kept for each end, sort and precedence, so time is cubic at worst and quadratic for lists.
class Chart {
 public:
  Chart(const Grammar& grammar, Tokens tokens);

  [[nodiscard]] const Grammar& grammar() const { return grammar_; }
  [[nodiscard]] Tokens tokens() const { return tokens_; }
  /// Shortest first.
  [[nodiscard]] const std::vector<const Reading*>& startingAt(std::size_t begin) const { return readings_[begin]; }
  [[nodiscard]] std::vector<const Reading*> readings(std::size_t begin, std::size_t end) const;

  /// The term of a reading. Throws if any part of it is ambiguous.
  [[nodiscard]] ir::Term term(const Reading& reading) const;
  /// The best term for a stretch, of the given sort's kind if there is one. Throws if there is none, or several.
  [[nodiscard]] ir::Term term(std::size_t begin, std::size_t end, std::optional<ir::SortId> expected) const;

  /// The sort whose name starts with `head` and goes on at `at`, and where the name ends.
  [[nodiscard]] std::optional<std::pair<ir::SortId, std::size_t>> sortAt(std::string head, std::size_t at) const;

 private:
  void addLeaves(std::size_t begin);
  void addParenthesised(std::size_t begin);
  void extend(const Grammar::Production& production, std::size_t item, std::size_t at, Reading& partial);
  void complete(const Grammar::Production& production, std::size_t end, Reading reading);
  void offer(Reading reading);
  [[nodiscard]] bool isToken(std::size_t at, const std::string& text) const {
    return at < tokens_.size() && tokens_[at].text == text;
  }
  [[nodiscard]] bool fits(const Reading& reading, const Grammar::Item& item) const;
  [[nodiscard]] ir::Term build(const Reading& reading, bool checked) const;

  const Grammar& grammar_;
  const ir::Signature& signature_;
  Tokens tokens_;
  std::deque<Reading> storage_;
  std::vector<std::vector<const Reading*>> readings_;
  /// The readings that start at the current token, by their end.
  std::map<std::size_t, std::vector<Reading*>> agenda_;
  std::size_t work_ = 0;
};

/// Says why a stretch has no reading, or none of the expected kind.
[[noreturn]] void explainFailure(const Chart& chart, std::size_t begin, std::size_t end,
                                 std::optional<ir::SortId> expected);

/// Reports two readings of the same tokens.
[[noreturn]] void reportAmbiguity(const Chart& chart, const Reading& one, const Reading& other);

/// Parses a whole, non-empty run of tokens.
ir::Term parseTerm(const Grammar& grammar, Tokens tokens, std::optional<ir::SortId> expected = std::nullopt);

}  // namespace rtmcc::frontend
