#include "frontend/grammar/antlr_input.h"

#include <fmt/core.h>

#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

constexpr std::size_t deepestRules = 5'000;
/// Steps over a word, lookahead included. An exact step costs more, and more again the deeper it lies.
constexpr std::size_t mostQuickSteps = 6'000'000;
constexpr std::size_t mostExactSteps = 400'000;
constexpr std::size_t stepsPerWord = 30;
/// The search for further errors parses the text again for each, so it stops after this many words in all.
constexpr std::size_t mostWordsReadAgain = 400'000;
/// A repair must let this many more words be read.
constexpr std::size_t quietWords = 3;

/// Ends an attempt at the word with this index.
struct SyntaxError {
  std::size_t at;
};

std::vector<std::unique_ptr<antlr4::Token>> antlrTokens(const TypedTokens& words) {
  std::vector<std::unique_ptr<antlr4::Token>> tokens;
  tokens.reserve(words.size() + 1);
  for (const TypedToken& word : words)
    tokens.push_back(std::make_unique<antlr4::CommonToken>(word.type, word.token.text));
  tokens.push_back(std::make_unique<antlr4::CommonToken>(antlr4::Token::EOF, "<end>"));
  return tokens;
}

}  // namespace

/// One run of a parser over the words. It stops at the first error, and bounds the parser's depth and lookahead.
class AntlrInput::Attempt final : public antlr4::CommonTokenStream,
                                  public antlr4::BaseErrorListener,
                                  public antlr4::tree::ParseTreeListener {
 public:
  Attempt(const AntlrInput& input, bool exact)
      : CommonTokenStream(nullptr),
        input_(input),
        exact_(exact),
        source_(antlrTokens(input.words_)),
        patience_((exact ? mostExactSteps : mostQuickSteps) + stepsPerWord * input.words_.size()) {
    setTokenSource(&source_);
  }

  void consume() override {
    constexpr std::size_t usualDepth = 20;
    work_ += exact_ && depth_ > usualDepth ? depth_ : 1;
    if (work_ > patience_) throw ir::LimitError(place(), "this is nested too deeply to parse; split it up");
    CommonTokenStream::consume();
  }

  void syntaxError(antlr4::Recognizer* /*recognizer*/, antlr4::Token* offending, std::size_t /*line*/,
                   std::size_t /*column*/, const std::string& /*message*/, std::exception_ptr /*exception*/) override {
    throw SyntaxError{offending->getTokenIndex()};
  }

  void enterEveryRule(antlr4::ParserRuleContext* /*context*/) override {
    if (++depth_ > deepestRules)
      throw ir::LimitError(place(), fmt::format("operators and statements may nest {} deep", deepestRules));
  }
  void exitEveryRule(antlr4::ParserRuleContext* /*context*/) override { --depth_; }
  void visitTerminal(antlr4::tree::TerminalNode* /*node*/) override {}
  void visitErrorNode(antlr4::tree::ErrorNode* /*node*/) override {}

 private:
  ir::Location place() { return index() < input_.words_.size() ? input_.words_[index()].token.location : input_.end_; }

  const AntlrInput& input_;
  bool exact_;
  antlr4::ListTokenSource source_;
  std::size_t patience_;
  std::size_t work_ = 0;
  std::size_t depth_ = 0;
};

std::pair<std::size_t, std::size_t> pieceEndingIn(std::size_t type, const TypedTokens& words, std::size_t at) {
  std::size_t first = at;
  while (first > 0 && words[first - 1].type != type) --first;
  while (at < words.size() && words[at].type != type) ++at;
  return {first, std::min(at + 1, words.size())};
}

AntlrInput::AntlrInput(TypedTokens words, ir::Location end)
    : words_(std::move(words)), end_(std::move(end)), attempt_(std::make_unique<Attempt>(*this, false)) {}

AntlrInput::~AntlrInput() = default;

antlr4::TokenStream* AntlrInput::stream() { return attempt_.get(); }

antlr4::ParserRuleContext* AntlrInput::parse(antlr4::Parser& parser, const Rule& rule, const Recovery& recovery) {
  if (const std::optional<std::size_t> at = failure(parser, rule)) reportErrors(parser, rule, recovery, *at);
  return tree_;
}

std::optional<std::size_t> AntlrInput::failure(antlr4::Parser& parser, const Rule& rule) {
  // Quick prediction gives the same tree as the exact one, or an error; only then is the exact one needed.
  const std::optional<std::size_t> quick = attempt(parser, rule, false);
  if (!quick) return quick;
  try {
    return attempt(parser, rule, true);
  } catch (const ir::LimitError&) {
    return quick;
  }
}

std::optional<std::size_t> AntlrInput::attempt(antlr4::Parser& parser, const Rule& rule, bool exact) {
  if (wordsRead_ > 0) {
    auto fresh = std::make_unique<Attempt>(*this, exact);
    parser.setTokenStream(fresh.get());
    attempt_ = std::move(fresh);
  }
  wordsRead_ += words_.size() + 1;
  parser.removeErrorListeners();
  parser.removeParseListeners();
  parser.addErrorListener(attempt_.get());
  parser.addParseListener(attempt_.get());
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(exact ? antlr4::atn::PredictionMode::LL
                                                                                    : antlr4::atn::PredictionMode::SLL);
  try {
    tree_ = rule();
    return std::nullopt;
  } catch (const SyntaxError& error) {
    return error.at;
  }
}

void AntlrInput::reportErrors(antlr4::Parser& parser, const Rule& rule, const Recovery& recovery, std::size_t at) {
  ir::ErrorList errors;
  for (std::optional<std::size_t> next = at; next;) {
    at = *next;
    ir::InputError error = errorAt(at, recovery);
    bool repaired = false;
    for (const Repair& repair : recovery.repairs ? recovery.repairs(words_, at) : std::vector<Repair>{}) {
      if (repaired || wordsRead_ > mostWordsReadAgain) break;
      repaired = tryRepair(parser, rule, repair, next);
      if (repaired) error = repair.error;
    }
    errors.attempt([&] { throw ir::InputError(error); });
    if (repaired) continue;
    if (!recovery.pieceAround || at == words_.size() || wordsRead_ > mostWordsReadAgain) break;
    const auto [first, last] = recovery.pieceAround(words_, at);
    if (first == last) break;
    words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(first),
                 words_.begin() + static_cast<std::ptrdiff_t>(last));
    next = failure(parser, rule);
    if (next && (*next <= first || *next == words_.size())) break;
  }
  errors.throwIfAny();
  throw std::logic_error("a syntax error was lost");
}

bool AntlrInput::tryRepair(antlr4::Parser& parser, const Rule& rule, const Repair& repair,
                           std::optional<std::size_t>& next) {
  const TypedTokens original = words_;
  if (repair.replaces) words_[repair.at] = repair.word;
  if (!repair.replaces) words_.insert(words_.begin() + static_cast<std::ptrdiff_t>(repair.at), repair.word);
  const std::optional<std::size_t> after = failure(parser, rule);
  const bool getsOn = !after || *after > *next + quietWords;
  if (getsOn) next = after;
  if (!getsOn) words_ = original;
  return getsOn;
}

ir::InputError AntlrInput::errorAt(std::size_t at, const Recovery& recovery) const {
  if (auto explained = recovery.explain ? recovery.explain(words_, at) : std::nullopt) return *explained;
  if (at >= words_.size()) return {end_, "the input ends too early"};
  const std::string after = at > 0 ? " after `" + words_[at - 1].token.text + "`" : "";
  return {words_[at].token.location, "did not expect `" + words_[at].token.text + "`" + after};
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

}  // namespace rtmcc::frontend
