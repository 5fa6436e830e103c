#include "frontend/maude/classifier.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "MaudeParser.h"
#include "frontend/maude/syntax.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

using P = MaudeParser;
using Types = std::map<std::string, std::size_t>;

const Types declarationKeywords = {{"protecting", P::IMPORT},
                                   {"pr", P::IMPORT},
                                   {"extending", P::IMPORT},
                                   {"ex", P::IMPORT},
                                   {"including", P::IMPORT},
                                   {"inc", P::IMPORT},
                                   {"sort", P::SORT},
                                   {"sorts", P::SORT},
                                   {"subsort", P::SUBSORT},
                                   {"subsorts", P::SUBSORT},
                                   {"op", P::OP},
                                   {"ops", P::OPS},
                                   {"msg", P::MSG},
                                   {"msgs", P::MSGS},
                                   {"var", P::VAR},
                                   {"vars", P::VAR},
                                   {"class", P::CLASS},
                                   {"subclass", P::SUBCLASS},
                                   {"subclasses", P::SUBCLASS},
                                   {"eq", P::STATEMENT},
                                   {"ceq", P::STATEMENT},
                                   {"cq", P::STATEMENT},
                                   {"mb", P::STATEMENT},
                                   {"cmb", P::STATEMENT},
                                   {"rl", P::STATEMENT},
                                   {"crl", P::STATEMENT}};

const Types innerKeywords = {
    {"(", P::LPAREN},  {")", P::RPAREN}, {"[", P::LBRACK},    {"]", P::RBRACK}, {"{", P::LBRACE},  {"}", P::RBRACE},
    {",", P::COMMA},   {"is", P::IS},    {"from", P::FROM},   {"to", P::TO},    {"term", P::TERM}, {":", P::COLON},
    {"::", P::COLONS}, {"->", P::ARROW}, {"~>", P::ARROW},    {"<", P::LESS},   {"|", P::BAR},     {"+", P::PLUS},
    {"*", P::STAR},    {".", P::DOT},    {"label", P::LABEL}, {"attr", P::ATTR}};

const std::map<std::string, std::string> endKeywords = {{"fmod", "endfm"},   {"mod", "endm"},     {"omod", "endom"},
                                                        {"tmod", "endtm"},   {"tomod", "endtom"}, {"fth", "endfth"},
                                                        {"th", "endth"},     {"oth", "endoth"},   {"tth", "endtth"},
                                                        {"toth", "endtoth"}, {"view", "endv"}};

bool isEndKeyword(const std::string& word) {
  return word.starts_with("end") &&
         std::ranges::any_of(endKeywords, [&](const auto& entry) { return entry.second == word; });
}

class Classifier {
 public:
  Classifier(const Words& words, ir::ErrorList& errors) : words_(words), tokens_(words.tokens), errors_(errors) {}

  ClassifiedFile run() {
    while (at_ < tokens_.size()) {
      const std::string& word = tokens_[at_].text;
      if (word == "eof" || word == "quit" || word == "q") {
        file_.quits = word != "eof";
        return std::move(file_);
      }
      if (word == "load" || word == "sload" || word == "in") {
        load();
      } else if (word == "(" || word == ")") {
        enclosed_ = word == "(";
        take(innerKeywords.at(word));
      } else if (word == "smod" || word == "sth") {
        throw ir::InputError(tokens_[at_].location, "strategy modules are not supported");
      } else if (endKeywords.contains(word)) {
        module();
      } else {
        command();
      }
    }
    words_.requireClosedComments();
    return std::move(file_);
  }

 private:
  [[nodiscard]] std::string peek(std::size_t ahead = 0) const {
    return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead].text : "";
  }

  void take(std::size_t type) {
    const Token& token = tokens_[at_++];
    if (token.text == "\"") throw ir::InputError(token.location, "this string is not closed on its line");
    if (token.text == "`") throw ir::InputError(token.location, "a backquote must be followed by a character");
    file_.tokens.push_back({token, type});
  }

  /// Keywords count inside declarations, and inside the renamings of an import.
  void takeInner(bool renaming) {
    const auto inner = innerKeywords.find(peek());
    const auto outer = declarationKeywords.find(peek());
    const std::size_t before = file_.tokens.back().type;
    if (renaming && outer != declarationKeywords.end() && (before == P::LPAREN || before == P::COMMA))
      return take(outer->second);
    take(inner != innerKeywords.end() ? inner->second : std::size_t{P::WORD});
  }

  void load() {
    const std::uint32_t line = tokens_[at_].location.line;
    take(P::LOAD);
    const std::size_t first = at_;
    while (at_ < tokens_.size() && tokens_[at_].location.line == line) ++at_;
    Tokens name = Tokens(tokens_).subspan(first, at_ - first);
    if (name.size() > 1 && name.back().text == ".") name = name.first(name.size() - 1);
    if (name.empty()) throw ir::InputError(tokens_[first - 1].location, "the name of a file must follow on this line");
    std::string text = spell(name);
    std::erase(text, '"');
    file_.tokens.push_back({{text, locate(name)}, P::FILE_NAME});
  }

  void module() {
    const Token& opening = tokens_[at_];
    const bool isView = opening.text == "view";
    take(isView ? P::VIEW : P::MODULE);
    while (at_ < tokens_.size() && file_.tokens.back().type != P::IS) takeInner(true);
    while (at_ < tokens_.size() && !isEndKeyword(peek())) declarationOrSkip(isView);
    const std::string& expected = endKeywords.at(opening.text);
    if (peek() != expected) {
      if (at_ == tokens_.size()) words_.requireClosedComments();
      throw ir::InputError(at_ < tokens_.size() ? tokens_[at_].location : opening.location,
                           fmt::format("`{}` must be closed by `{}`", opening.text, expected));
    }
    take(isView ? P::END_VIEW : P::END_MODULE);
  }

  void declarationOrSkip(bool inView) {
    const std::size_t first = at_;
    const std::size_t kept = file_.tokens.size();
    if (errors_.attempt([&] { declaration(inView); })) return;
    file_.incomplete = file_.incomplete || file_.tokens.size() == kept || file_.tokens[kept].type != P::STATEMENT;
    file_.tokens.resize(kept);
    at_ = std::max(at_, first + 1);
    while (at_ < tokens_.size() && !isEndKeyword(peek()) &&
           !(isDeclarationKeyword(peek()) && tokens_[at_ - 1].text.ends_with('.'))) {
      ++at_;
    }
  }

  void declaration(bool inView) {
    const Token& first = tokens_[at_];
    const auto keyword = declarationKeywords.find(first.text);
    if (keyword == declarationKeywords.end() && (!inView || first.text != "attr")) {
      throw ir::InputError(first.location, fmt::format("a declaration cannot begin with `{}`{}", first.text,
                                                       suggestionAmongKeys(first.text, declarationKeywords)));
    }
    const std::size_t type = keyword == declarationKeywords.end() ? std::size_t{P::ATTR} : keyword->second;
    take(type);
    // Operators may contain periods, so a period ends a statement only if another statement follows.
    const auto startsNext = [&] {
      return isDeclarationKeyword(peek(1)) || isEndKeyword(peek(1)) || (inView && peek(1) == "attr");
    };
    const auto isSlip = [&] { return type != P::STATEMENT && type != P::ATTR && endsLine(tokens_, at_); };
    untilPeriod(type == P::IMPORT, [&] { return startsNext() || (peek() == "." && isSlip()); });
  }

  void command() {
    if (isDeclarationKeyword(peek()) || isEndKeyword(peek())) {
      throw ir::InputError(tokens_[at_].location, fmt::format("`{}` stands outside any module", peek()));
    }
    if (const std::string near = peek(2) == "is" ? suggestionAmongKeys(peek(), endKeywords) : ""; !near.empty())
      throw ir::InputError(tokens_[at_].location, fmt::format("a module cannot begin with `{}`{}", peek(), near));
    take(P::COMMAND);
    untilPeriod(false, [&] { return enclosed_ ? peek(1) == ")" : endsLine(tokens_, at_) || startsItem(peek(1)); });
  }

  static bool startsItem(const std::string& word) {
    static const std::set<std::string> common = {"set", "red", "reduce", "rew", "search", "load", "quit", "q", "eof"};
    return common.contains(word) || endKeywords.contains(word);
  }

  /// Takes words up to the period that `mayEnd` accepts. As in Maude, it may be attached to the last word.
  void untilPeriod(bool renaming, const std::function<bool()>& mayEnd) {
    std::vector<std::size_t> open;
    const std::size_t first = at_ - 1;
    while (at_ < tokens_.size() && !isEndKeyword(peek()) && (peek() != ")" || !open.empty())) {
      const std::string word = peek();
      if (word == "(") open.push_back(at_);
      if (word == ")") open.pop_back();
      if (open.size() > deepestNesting) {
        throw ir::LimitError(tokens_[at_].location, fmt::format("parentheses nest deeper than {}", deepestNesting));
      }
      const bool ends = word.ends_with('.') && mayEnd();
      if (ends && open.empty()) return takePeriod();
      if (ends && word == "." && endsLine(tokens_, at_) && !renaming) break;
      takeInner(renaming);
    }
    if (!open.empty()) throw ir::InputError(tokens_[open.back()].location, "this parenthesis is never closed");
    if (peek() == ")" && (!enclosed_ || file_.tokens[file_.tokens.size() - (at_ - first)].type != P::COMMAND)) {
      throw ir::InputError(tokens_[at_].location, "this parenthesis closes nothing");
    }
    if (at_ == tokens_.size()) words_.requireClosedComments();
    throw ir::InputError(tokens_[at_ - 1].location,
                         fmt::format("a period is missing after `{}`", tokens_[at_ - 1].text));
  }

  void takePeriod() {
    if (peek() == ".") return take(P::END);
    take(P::WORD);
    Token& word = file_.tokens.back().token;
    word.text.pop_back();
    ir::Location period = word.location;
    period.column += --word.location.length;
    period.length = 1;
    file_.tokens.push_back({{".", period}, P::END});
  }

  const Words& words_;
  const std::vector<Token>& tokens_;
  ir::ErrorList& errors_;
  std::size_t at_ = 0;
  bool enclosed_ = false;
  ClassifiedFile file_;
};

}  // namespace

bool isDeclarationKeyword(const std::string& word) { return declarationKeywords.contains(word); }

ClassifiedFile classifyMaude(const Words& words, ir::ErrorList& errors) { return Classifier(words, errors).run(); }

}  // namespace rtmcc::frontend
