#include "frontend/grammar/words.h"

#include "WordLexer.h"

namespace rtmcc::frontend {

Words splitWords(const SourcePtr& source) {
  antlr4::ANTLRInputStream input(source->text);
  WordLexer lexer(&input);
  lexer.removeErrorListeners();
  Words words;
  words.end = {source};
  ir::Location comment;
  for (auto token = lexer.nextToken(); token->getType() != antlr4::Token::EOF; token = lexer.nextToken()) {
    const ir::Location location{source, static_cast<std::uint32_t>(token->getLine()),
                                static_cast<std::uint32_t>(token->getCharPositionInLine() + 1),
                                static_cast<std::uint32_t>(token->getStopIndex() - token->getStartIndex() + 1)};
    if (token->getType() == WordLexer::COMMENT_OPEN) {
      comment = location;
      continue;
    }
    words.tokens.push_back({token->getType() == WordLexer::OPEN_STRING ? "\"" : token->getText(), location});
    requireFewWords(words.tokens.size(), words.tokens.back());
    words.end = {source, location.line, location.column + location.length};
  }
  if (!lexer.modeStack.empty()) words.openComment = comment;
  return words;
}

}  // namespace rtmcc::frontend
