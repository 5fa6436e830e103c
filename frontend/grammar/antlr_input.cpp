#include "frontend/grammar/antlr_input.h"

#include "WordLexer.h"
#include "frontend/grammar/words.h"

namespace rtmcc::frontend {
namespace {

std::vector<std::unique_ptr<antlr4::Token>> antlrTokens(const std::vector<TypedToken>& words) {
  std::vector<std::unique_ptr<antlr4::Token>> tokens;
  tokens.reserve(words.size() + 1);
  for (const TypedToken& word : words)
    tokens.push_back(std::make_unique<antlr4::CommonToken>(word.type, word.token.text));
  tokens.push_back(std::make_unique<antlr4::CommonToken>(antlr4::Token::EOF, "<end>"));
  return tokens;
}

}  // namespace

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
    words.tokens.push_back({token->getText(), location});
    words.end = {source, location.line, location.column + location.length};
  }
  if (!lexer.modeStack.empty()) words.openComment = comment;
  return words;
}

AntlrInput::AntlrInput(std::vector<TypedToken> words, ir::Location end)
    : words_(std::move(words)), end_(std::move(end)), source_(antlrTokens(words_)), stream_(&source_) {}

void AntlrInput::listenTo(antlr4::Parser& parser) {
  parser.removeErrorListeners();
  parser.addErrorListener(this);
}

Token AntlrInput::token(const antlr4::Token* token) const { return words_[token->getTokenIndex()].token; }

std::vector<Token> AntlrInput::tokens(antlr4::ParserRuleContext* context) const {
  std::vector<Token> run;
  if (context == nullptr) return run;
  for (std::size_t at = context->start->getTokenIndex(); at <= context->stop->getTokenIndex(); ++at) {
    run.push_back(words_[at].token);
  }
  return run;
}

void AntlrInput::syntaxError(antlr4::Recognizer* /*recognizer*/, antlr4::Token* offending, std::size_t /*line*/,
                             std::size_t /*column*/, const std::string& /*message*/, std::exception_ptr /*exception*/) {
  const std::size_t at = offending->getTokenIndex();
  if (at >= words_.size()) throw ir::InputError(end_, "the input ends too early");
  const std::string explanation = explain ? explain(words_, at) : "";
  const std::string after = at > 0 ? " after `" + words_[at - 1].token.text + "`" : "";
  throw ir::InputError(words_[at].token.location,
                       explanation.empty() ? "did not expect `" + words_[at].token.text + "`" + after : explanation);
}

}  // namespace rtmcc::frontend
