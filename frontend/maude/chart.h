#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "frontend/maude/forecast.h"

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
  /// The chain that this is, and whether its last element could stand before another.
  const Grammar::Production* chain = nullptr;
  bool goesOn = false;
  /// How deep its term is.
  int depth = 0;
};

/// The readings of a run of tokens, each found when it is first asked for.
///
/// The readings that start at a token are those of the productions that begin with that token, grown by the productions
/// that begin with an argument, shortest first. Only productions that lead to the goal are tried, and one reading is
/// kept for each end, sort and precedence, if the token after it can follow the goal. Time is linear for nested terms,
/// lists, sets and configurations, and cubic at worst.
class Chart {
 public:
  Chart(const Grammar& grammar, Tokens tokens);

  [[nodiscard]] const Grammar& grammar() const { return grammar_; }
  [[nodiscard]] Tokens tokens() const { return tokens_; }
  /// The terms before one of the sequels, shortest first.
  [[nodiscard]] const std::vector<const Reading*>& startingAt(std::size_t begin, Sequels sequels,
                                                              std::optional<ir::SortId> kind = std::nullopt) const {
    return pursue(begin, {kind, anyPrecedence, nullptr, forecast_.share(std::move(sequels))});
  }
  /// For explaining an error: the terms before anything, shortest first, but of a long list not every beginning.
  [[nodiscard]] const std::vector<const Reading*>& fragmentsAt(std::size_t begin) const { return pursue(begin, {}); }
  [[nodiscard]] std::vector<const Reading*> readings(std::size_t begin, std::size_t end) const;

  /// The term of a reading. Throws if any part of it is ambiguous.
  [[nodiscard]] ir::Term term(const Reading& reading) const;
  /// The best term for a stretch, of the given sort's kind if there is one. Throws if there is none, or several.
  [[nodiscard]] ir::Term term(std::size_t begin, std::size_t end, std::optional<ir::SortId> expected) const;

  /// The sort whose name starts with `head` and goes on at `at`, and where the name ends.
  [[nodiscard]] std::optional<std::pair<ir::SortId, std::size_t>> sortAt(std::string head, std::size_t at) const;

 private:
  /// The readings that start at one token, while they are being found.
  struct Agenda {
    std::size_t begin = 0;
    Goal goal;
    std::map<std::size_t, std::vector<Reading*>> byEnd;
  };

  const std::vector<const Reading*>& pursue(std::size_t begin, const Goal& goal) const;
  [[nodiscard]] bool isSequel(std::size_t at, const Sequels* sequels) const;
  void addLeaves(Agenda& agenda) const;
  void addParenthesised(Agenda& agenda) const;
  void grow(Agenda& agenda, const Reading& first) const;
  /// Matches a production from this item and this token on, after the arguments in `children`.
  void extend(Agenda& agenda, const Grammar::Production& production, std::size_t item, std::size_t at,
              std::vector<const Reading*>& children) const;
  void complete(Agenda& agenda, const Grammar::Production& production, std::size_t end,
                const std::vector<const Reading*>& children) const;
  void offer(Agenda& agenda, Reading reading) const;
  void requireShallow(std::size_t depth, std::size_t at) const;
  [[nodiscard]] bool isToken(std::size_t at, const std::string& text) const {
    return at < tokens_.size() && tokens_[at].text == text;
  }
  [[nodiscard]] ir::Term build(const Reading& reading, bool checked) const;

  const Grammar& grammar_;
  const ir::Signature& signature_;
  Tokens tokens_;
  mutable Forecast forecast_;
  mutable std::deque<Reading> storage_;
  /// By their first token.
  mutable std::vector<std::map<Goal, std::vector<const Reading*>>> readings_;
  mutable std::size_t work_ = 0;
  mutable std::size_t openGoals_ = 0;
};

/// Says why a stretch has no reading, or none of the expected kind.
[[noreturn]] void explainFailure(const Chart& chart, std::size_t begin, std::size_t end,
                                 std::optional<ir::SortId> expected);

/// Reports two readings of the same tokens.
[[noreturn]] void reportAmbiguity(const Chart& chart, const Reading& one, const Reading& other);

/// Parses a whole, non-empty run of tokens.
ir::Term parseTerm(const Grammar& grammar, Tokens tokens, std::optional<ir::SortId> expected = std::nullopt);

}  // namespace rtmcc::frontend
