#include "frontend/mtl/classifier.h"

#include <fmt/core.h>

#include "PropertyParser.h"
#include "frontend/characters.h"
#include "frontend/mtl/patterns.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

using P = PropertyParser;

constexpr std::size_t mostOperators = 2000;

const std::map<std::string, std::size_t> tokenTypes = {{"(", P::LPAREN},
                                                       {")", P::RPAREN},
                                                       {"[", P::LBRACK},
                                                       {"]", P::RBRACK},
                                                       {"{", P::LBRACE},
                                                       {"}", P::RBRACE},
                                                       {",", P::COMMA},
                                                       {":", P::COLON},
                                                       {"<=", P::COMPARISON},
                                                       {"<", P::COMPARISON},
                                                       {">=", P::COMPARISON},
                                                       {">", P::COMPARISON},
                                                       {"separated", P::SEPARATED},
                                                       {"by", P::BY},
                                                       {"~", P::NOT},
                                                       {"O", P::NEXT},
                                                       {"[]", P::ALWAYS},
                                                       {"<>", P::EVENTUALLY},
                                                       {"once", P::ONCE},
                                                       {"historically", P::HISTORICALLY},
                                                       {"/\\", P::AND},
                                                       {"\\/", P::OR},
                                                       {"U", P::UNTIL},
                                                       {"R", P::RELEASE},
                                                       {"W", P::WEAK_UNTIL},
                                                       {"|->", P::LEADS_TO},
                                                       {"->", P::IMPLIES},
                                                       {"=>", P::IMPLIES},
                                                       {"<->", P::IFF},
                                                       {"<=>", P::IFF}};

const PastedSymbol* symbolAt(std::string_view text) {
  const PastedSymbol* pasted = pastedSymbolAt(text);
  return pasted != nullptr && !pasted->inFormula.empty() ? pasted : nullptr;
}

/// Cuts a word at pasted symbols, after a leading `~` or `<>`, and before a period that ends its line.
void splitWord(const Token& word, bool endsLine, std::vector<Token>& into) {
  std::string_view rest = word.text;
  ir::Location location = word.location;
  const auto emit = [&](std::size_t bytes, std::string_view text) {
    location.length = characterCount(rest.substr(0, bytes));
    into.push_back({std::string(text), location});
    requireFewWords(into.size(), into.back());
    location.column += location.length;
    rest.remove_prefix(bytes);
  };
  while (!rest.empty()) {
    std::size_t length = rest.size() - (endsLine && rest.size() > 1 && rest.ends_with('.') ? 1 : 0);
    if (rest.starts_with('~') && !rest.starts_with("~>")) length = 1;
    if (rest.starts_with("<>")) length = 2;
    std::size_t plain = rest.starts_with('"') ? length : 0;
    while (plain < length && symbolAt(rest.substr(plain)) == nullptr) ++plain;
    const PastedSymbol* pasted = symbolAt(rest);
    pasted != nullptr ? emit(pasted->symbol.size(), pasted->inFormula) : emit(plain, rest.substr(0, plain));
  }
}

bool startsEntry(const std::string& word) { return std::ranges::count(entryKeywords(), word) > 0; }

/// Joins `{`, a comparison, a bound and `}` into one token that has no spaces. Gives how many tokens that took, or 0.
std::size_t joinBraces(Tokens tokens, Token& joined) {
  if (tokens[0].text != "{") return 0;
  std::string text;
  for (std::size_t at = 1; at < std::min<std::size_t>(tokens.size(), 4); ++at) {
    if (tokens[at].text == "}") {
      const std::size_t bound = text.find_first_not_of("<=>");
      if (bound == 0 || bound > 2 || (bound == 2 && (text[0] == '=' || text[1] != '='))) return 0;
      joined = {"{" + text + "}", locate(tokens.first(at + 1))};
      return at + 1;
    }
    text += tokens[at].text;
  }
  return 0;
}

bool takesBraces(std::size_t type) {
  return type == P::NEXT || type == P::ALWAYS || type == P::EVENTUALLY || type == P::UNTIL;
}

/// The places of a pattern's fixed words in a claim, outside brackets; none unless it has them all.
std::vector<std::size_t> findPhrases(const Pattern& pattern, std::span<const TypedToken> claim) {
  std::vector<std::size_t> places;
  std::size_t at = 0;
  bool skips = false;
  for (const std::string& word : pattern.statement) {
    if (isHole(word)) {
      skips = true;
      continue;
    }
    int depth = 0;
    for (const std::size_t start = at;
         skips && at < claim.size() && (at == start || depth > 0 || claim[at].token.text != word); ++at)
      depth += nesting(claim[at].token);
    if (at == claim.size() || claim[at].token.text != word) return {};
    places.push_back(at++);
    skips = false;
  }
  return places;
}

/// Retypes the words of the claim that starts at `begin` and ends the list, if it is a pattern.
void markPattern(std::vector<TypedToken>& typed, std::size_t begin) {
  if (begin < typed.size() && typed[begin].type == P::SETTING) return;
  if (begin + 3 < typed.size() && typed[begin].type == P::PROPERTY) begin += 3;
  for (const Pattern& pattern : patterns()) {
    const std::vector<std::size_t> places = findPhrases(pattern, std::span(typed).subspan(begin));
    for (const std::size_t place : places) typed[begin + place].type = P::PHRASE;
    if (places.empty()) continue;
    if (typed.back().token.text == "units" && typed[typed.size() - 2].token.text == "time")
      typed.resize(typed.size() - 2);
    if (typed.back().token.text == "time-units") typed.pop_back();
    return;
  }
}

std::vector<Token> splitWords(const Words& words) {
  words.requireClosedComments();
  std::vector<Token> tokens;
  for (std::size_t at = 0; at < words.tokens.size(); ++at) {
    Token word = words.tokens[at];
    if (word.text == "\"") throw ir::InputError(word.location, "this string is not closed on its line");
    const bool named = at > 0 && words.tokens[at - 1].text == "property" && word.text.size() > 1 &&
                       word.text.ends_with(':') &&
                       !words.tokens[std::min(at + 1, words.tokens.size() - 1)].text.starts_with(':');
    if (named) {
      word.text.pop_back();
      --word.location.length;
    }
    splitWord(word, endsLine(words.tokens, at), tokens);
    if (named)
      tokens.push_back({":", {word.location.source, word.location.line, word.location.column + word.location.length}});
  }
  return tokens;
}

}  // namespace

TypedTokens classifyProperties(const Words& words, bool hasEntries, ir::ErrorList& errors) {
  const std::vector<Token> tokens = splitWords(words);
  std::vector<TypedToken> typed;
  std::size_t operators = 0;
  std::size_t entry = 0;
  int depth = 0;
  const auto endEntry = [&](Token period) {
    markPattern(typed, entry);
    typed.push_back({std::move(period), P::END});
    entry = typed.size();
    depth = 0;
  };
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    Token token = tokens[at];
    const auto atStart = [&] { return typed.empty() || typed.back().type == P::END; };
    if (hasEntries && !atStart() &&
        (token.text == "property" || (startsEntry(token.text) && endsLine(tokens, at - 1)))) {
      errors.attempt([&] { throw missingPeriod(token); });
      endEntry({".", token.location});
    }
    const bool first = atStart();
    const std::string next = at + 1 < tokens.size() ? tokens[at + 1].text : "";
    if (token.text == "[" && next == "]") token = {"[]", locate(Tokens(tokens).subspan(at++, 2))};
    const auto known = tokenTypes.find(token.text);
    std::size_t type = known != tokenTypes.end() ? known->second : std::size_t{P::WORD};
    if (const std::size_t taken =
            !first && takesBraces(typed.back().type) ? joinBraces(Tokens(tokens).subspan(at), token) : 0) {
      at += taken - 1;
      type = P::BRACED;
    }
    if (token.text == "." && (endsLine(tokens, at) || startsEntry(next))) type = P::END;
    if (hasEntries && first && startsEntry(token.text)) type = token.text == "property" ? P::PROPERTY : P::SETTING;
    if (!typed.empty() && typed.back().type == P::PROPERTY) type = P::WORD;
    depth += nesting(token);
    operators = first ? 0 : operators + (type >= P::NOT ? 1 : 0);
    if (depth > deepestNesting || operators > mostOperators) {
      throw ir::LimitError(token.location, fmt::format("a formula may have {} operators and nest {} deep",
                                                       mostOperators, deepestNesting));
    }
    type == P::END ? endEntry(std::move(token)) : typed.push_back({std::move(token), type});
  }
  markPattern(typed, entry);
  return typed;
}

}  // namespace rtmcc::frontend
