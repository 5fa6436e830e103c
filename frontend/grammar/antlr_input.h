#pragma once

#include <antlr4-runtime.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "frontend/token.h"

namespace rtmcc::frontend {

/// A word with the type that a grammar gives it.
struct TypedToken {
  Token token;
  std::size_t type = 0;
};

using TypedTokens = std::vector<TypedToken>;

/// A guess at what was meant: `word` before the word at `at`, or in its place. If reading gets on with it, `error` is
/// what went wrong.
struct Repair {
  std::size_t at = 0;
  bool replaces = false;
  TypedToken word;
  ir::InputError error;
};

/// What a language knows about a syntax error at the word with some index, which may be one past the last.
struct Recovery {
  /// A better message than "did not expect".
  std::function<std::optional<ir::InputError>(const TypedTokens&, std::size_t)> explain;
  /// The first and one past the last of the words to leave out in order to read on; an empty range to give up.
  std::function<std::pair<std::size_t, std::size_t>(const TypedTokens&, std::size_t)> pieceAround;
  /// The likeliest first.
  std::function<std::vector<Repair>(const TypedTokens&, std::size_t)> repairs;
};

/// The piece around a word, in a language whose pieces end in a word of this type.
std::pair<std::size_t, std::size_t> pieceEndingIn(std::size_t type, const TypedTokens& words, std::size_t at);

/// Feeds typed words to an ANTLR parser, turns its syntax errors into an InputError, and maps its trees back.
class AntlrInput {
 public:
  using Rule = std::function<antlr4::ParserRuleContext*()>;

  /// `end` is where to report an input that stops short.
  AntlrInput(TypedTokens words, ir::Location end);
  AntlrInput(const AntlrInput&) = delete;
  AntlrInput& operator=(const AntlrInput&) = delete;
  ~AntlrInput();

  antlr4::TokenStream* stream();
  /// Runs a rule of a parser that was made on `stream()`. Throws every error that the recovery can get to.
  antlr4::ParserRuleContext* parse(antlr4::Parser& parser, const Rule& rule, const Recovery& recovery = {});

  [[nodiscard]] Token token(const antlr4::Token* token) const;
  [[nodiscard]] Token token(antlr4::tree::TerminalNode* node) const { return token(node->getSymbol()); }
  /// Nothing for a null context.
  [[nodiscard]] std::vector<Token> tokens(antlr4::ParserRuleContext* context) const;

 private:
  class Attempt;

  /// Parses `words_` afresh. Returns the index of the word at which that fails, if it does.
  std::optional<std::size_t> failure(antlr4::Parser& parser, const Rule& rule);
  /// Exact prediction looks at the whole stack of rules, and is slow.
  std::optional<std::size_t> attempt(antlr4::Parser& parser, const Rule& rule, bool exact);
  [[noreturn]] void reportErrors(antlr4::Parser& parser, const Rule& rule, const Recovery& recovery, std::size_t at);
  /// Keeps a repair, and updates `next`, if it gets past the error at `next`.
  bool tryRepair(antlr4::Parser& parser, const Rule& rule, const Repair& repair, std::optional<std::size_t>& next);
  [[nodiscard]] ir::InputError errorAt(std::size_t at, const Recovery& recovery) const;

  TypedTokens words_;
  ir::Location end_;
  std::unique_ptr<Attempt> attempt_;
  antlr4::ParserRuleContext* tree_ = nullptr;
  std::size_t wordsRead_ = 0;
};

}  // namespace rtmcc::frontend
