#include <fmt/core.h>

#include <algorithm>

#include "frontend/maude/part.h"

namespace rtmcc::frontend {
namespace {

const std::vector<std::string> attributeWords = {
    "assoc",         "associative", "comm",  "commutative", "idem",    "idempotent", "id:",      "identity:",
    "left",          "right",       "prec",  "precedence",  "gather",  "frozen",     "strat",    "strategy",
    "ctor",          "constructor", "ditto", "iter",        "memo",    "format",     "metadata", "config",
    "configuration", "object",      "obj",   "msg",         "message", "poly",       "special",  "primitive"};

class AttributeReader {
 public:
  AttributeReader(Tokens tokens, std::size_t arity, bool inPrelude)
      : rest_(tokens), arity_(arity), inPrelude_(inPrelude) {}

  OperatorAttributes run() {
    while (!rest_.empty()) {
      current_ = take();
      read(current_.text);
    }
    return attributes_;
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw ir::InputError(current_.location, message); }

  Token take() {
    if (rest_.empty()) fail(fmt::format("`{}` needs a value", current_.text));
    Token token = rest_.front();
    rest_ = rest_.subspan(1);
    return token;
  }

  std::vector<Token> group() {
    if (!skipWords(rest_, {"("})) fail(fmt::format("`{}` needs a list in parentheses", current_.text));
    std::vector<Token> items;
    while (!skipWords(rest_, {")"})) items.push_back(take());
    return items;
  }

  static std::size_t number(const Token& token, std::size_t least, std::size_t most) {
    const bool digits = token.text.size() < 9 && token.text.find_first_not_of("0123456789") == std::string::npos;
    if (!digits || std::stoul(token.text) < least || std::stoul(token.text) > most) {
      throw ir::InputError(token.location, fmt::format("expected a number from {} to {}", least, most));
    }
    return std::stoul(token.text);
  }

  void axiom(bool& flag) {
    if (arity_ != 2) fail(fmt::format("only an operator with two arguments can be `{}`", current_.text));
    flag = true;
  }

  void identity(bool left, bool right) {
    if (left) axiom(attributes_.leftIdentity);
    if (right) axiom(attributes_.rightIdentity);
    attributes_.identityTokens.clear();
    int depth = 0;
    do {
      attributes_.identityTokens.push_back(take());
      depth += nesting(attributes_.identityTokens.back());
    } while (!rest_.empty() && (depth > 0 || std::ranges::count(attributeWords, rest_.front().text) == 0));
  }

  void gather() {
    attributes_.gather.clear();
    for (const Token& letter : group()) attributes_.gather += letter.text;
    if (attributes_.gather.size() != arity_ || attributes_.gather.find_first_not_of("eE&") != std::string::npos) {
      fail(fmt::format("`gather` needs one of `e`, `E` and `&` for each of the {} arguments", arity_));
    }
  }

  void frozen() {
    const bool listed = !rest_.empty() && rest_.front().text == "(";
    attributes_.frozen.assign(arity_, !listed);
    if (!listed) return;
    for (const Token& place : group()) attributes_.frozen[number(place, 1, arity_) - 1] = true;
  }

  void strategy() {
    std::vector<std::size_t>& steps = attributes_.strategy;
    for (const Token& step : group()) steps.push_back(number(step, 0, arity_));
    if (steps.empty() || steps.back() != 0) steps.push_back(0);
    const auto evaluated = [&](std::size_t argument) { return std::ranges::count(steps, argument) > 0; };
    bool ordinary = std::ranges::count(steps, 0) == 1;
    for (std::size_t argument = 1; argument <= arity_; ++argument) ordinary = ordinary && evaluated(argument);
    if (ordinary) steps.clear();
  }

  void read(const std::string& word) {
    if (std::ranges::count(attributeWords, word) == 0 || (word == "primitive" && !inPrelude_)) {
      if (word.starts_with("id:")) fail("a space is missing after `id:`");
      fail(fmt::format("unknown operator attribute `{}`{}", word, suggestion(word, attributeWords)));
    }
    if (word == "poly" || word == "special") fail(fmt::format("the attribute `{}` is not supported", word));
    if (word.starts_with("assoc")) return axiom(attributes_.associative);
    if (word.starts_with("comm")) return axiom(attributes_.commutative);
    if (word.starts_with("idem")) return axiom(attributes_.idempotent);
    if (word.ends_with(':')) return identity(true, true);
    if (word == "left" || word == "right") {
      if (!take().text.starts_with("id")) fail(fmt::format("`id:` must follow `{}`", word));
      return identity(word == "left", word == "right");
    }
    if (word == "gather") return gather();
    if (word == "frozen") return frozen();
    if (word.starts_with("strat")) return strategy();
    if (word.starts_with("prec")) attributes_.precedence = static_cast<int>(number(take(), 0, anyPrecedence));
    if (word == "primitive") attributes_.primitive = primitiveNamed(take().text).value_or(Primitive::None);
    if (word == "format") group();
    if (word == "metadata") take();
    // The others do not change what a term means. `ditto` needs nothing, as overloadings share their attributes.
  }

  Tokens rest_;
  std::size_t arity_;
  bool inPrelude_;
  Token current_;
  OperatorAttributes attributes_;
};

}  // namespace

OperatorAttributes parseAttributes(Tokens tokens, std::size_t arity, bool inPrelude) {
  OperatorAttributes attributes = AttributeReader(tokens, arity, inPrelude).run();
  const bool hasAxioms =
      attributes.associative || attributes.commutative || attributes.idempotent || !attributes.identityTokens.empty();
  if (attributes.associative && attributes.idempotent) {
    throw ir::InputError(locate(tokens), "`idem` cannot be combined with `assoc`; write the equation `X op X = X`");
  }
  if (hasAxioms && !attributes.strategy.empty()) {
    throw ir::InputError(locate(tokens),
                         "a lazy `strat` is not supported together with `assoc`, `comm`, `idem` or `id:`");
  }
  if (attributes.commutative && !attributes.identityTokens.empty())
    attributes.leftIdentity = attributes.rightIdentity = true;
  return attributes;
}

}  // namespace rtmcc::frontend
