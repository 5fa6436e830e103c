#pragma once

#include <antlr4-runtime.h>

#include <memory>
#include <vector>

#include "frontend/token.h"

namespace rtmcc::frontend {

/// A word with the type that a grammar gives it.
struct TypedToken {
  Token token;
  std::size_t type = 0;
};

/// Feeds typed words to an ANTLR parser, turns its first syntax error into an InputError, and maps its trees back.
class AntlrInput final : public antlr4::BaseErrorListener {
 public:
  /// `end` is where to report an input that stops short.
  AntlrInput(std::vector<TypedToken> words, ir::Location end);

  antlr4::TokenStream* stream() { return &stream_; }
  void listenTo(antlr4::Parser& parser);

  [[nodiscard]] Token token(const antlr4::Token* token) const;
  [[nodiscard]] Token token(antlr4::tree::TerminalNode* node) const { return token(node->getSymbol()); }
  /// Nothing for a null context.
  [[nodiscard]] std::vector<Token> tokens(antlr4::ParserRuleContext* context) const;

  void syntaxError(antlr4::Recognizer* recognizer, antlr4::Token* offending, std::size_t line, std::size_t column,
                   const std::string& message, std::exception_ptr exception) override;

  /// May replace the message for an error at the word with this index.
  std::function<std::string(const std::vector<TypedToken>&, std::size_t)> explain;

 private:
  std::vector<TypedToken> words_;
  ir::Location end_;
  antlr4::ListTokenSource source_;
  antlr4::CommonTokenStream stream_;
};

}  // namespace rtmcc::frontend
