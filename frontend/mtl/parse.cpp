#include <fmt/core.h>

#include <array>

#include "PropertyParser.h"
#include "frontend/grammar/antlr_input.h"
#include "frontend/grammar/words.h"
#include "frontend/mtl/patterns.h"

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

/// The symbols that people paste from papers. They need no space around them.
constexpr auto pastedSymbols = std::to_array<std::pair<std::string_view, std::string_view>>({{"□", "[]"},
                                                                                             {"◻", "[]"},
                                                                                             {"☐", "[]"},
                                                                                             {"◇", "<>"},
                                                                                             {"◊", "<>"},
                                                                                             {"♦", "<>"},
                                                                                             {"⋄", "<>"},
                                                                                             {"○", "O"},
                                                                                             {"◯", "O"},
                                                                                             {"¬", "~"},
                                                                                             {"∧", "/\\"},
                                                                                             {"∨", "\\/"},
                                                                                             {"→", "->"},
                                                                                             {"↔", "<->"},
                                                                                             {"≤", "<="},
                                                                                             {"≥", ">="},
                                                                                             {"∞", "inf"}});

std::uint32_t characters(std::string_view text) {
  return static_cast<std::uint32_t>(std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

/// Cuts a word at pasted symbols, after a leading `~` or `<>`, and before a period that ends its line.
void splitWord(const Token& word, bool endsLine, std::vector<Token>& into) {
  std::string_view rest = word.text;
  ir::Location location = word.location;
  const auto emit = [&](std::size_t bytes, std::string_view text) {
    location.length = characters(rest.substr(0, bytes));
    into.push_back({std::string(text), location});
    location.column += location.length;
    rest.remove_prefix(bytes);
  };
  while (!rest.empty()) {
    std::size_t length = rest.size() - (endsLine && rest.size() > 1 && rest.ends_with('.') ? 1 : 0);
    if (rest.starts_with('~') && !rest.starts_with("~>")) length = 1;
    if (rest.starts_with("<>")) length = 2;
    std::string_view text;
    for (const auto& [symbol, plain] : pastedSymbols) {
      const std::size_t at = rest.starts_with('"') ? std::string_view::npos : rest.find(symbol);
      if (at == 0) text = plain;
      if (at == 0 || (text.empty() && at < length)) length = at == 0 ? symbol.size() : at;
    }
    emit(length, text.empty() ? rest.substr(0, length) : text);
  }
}

bool startsEntry(const std::string& word) {
  return word == "property" || word == "module" || word == "init" || word == "tick" || word == "time" ||
         word == "paths";
}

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

bool isHole(const std::string& word) { return word.size() == 1; }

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

bool endsLine(const std::vector<Token>& tokens, std::size_t at) {
  return at + 1 == tokens.size() || tokens[at + 1].location.line > tokens[at].location.line;
}

std::vector<Token> splitWords(const Words& words) {
  words.requireClosedComments();
  std::vector<Token> tokens;
  for (std::size_t at = 0; at < words.tokens.size(); ++at)
    splitWord(words.tokens[at], endsLine(words.tokens, at), tokens);
  return tokens;
}

std::vector<TypedToken> classify(const Words& words, bool hasEntries) {
  const std::vector<Token> tokens = splitWords(words);
  std::vector<TypedToken> typed;
  std::size_t operators = 0;
  std::size_t entry = 0;
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    Token token = tokens[at];
    const bool first = typed.empty() || typed.back().type == P::END;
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
    if (hasEntries && !first && (token.text == "property" || (startsEntry(token.text) && endsLine(tokens, at - 1)))) {
      throw ir::InputError(token.location, fmt::format("a period is missing before `{}`", token.text));
    }
    if (!typed.empty() && typed.back().type == P::PROPERTY) type = P::WORD;
    depth += nesting(token);
    operators = first ? 0 : operators + (type >= P::NOT ? 1 : 0);
    if (depth > deepestNesting || operators > mostOperators) {
      throw ir::InputError(token.location, fmt::format("a formula may have {} operators and nest {} deep",
                                                       mostOperators, deepestNesting));
    }
    if (type == P::END) {
      markPattern(typed, entry);
      entry = typed.size() + 1;
    }
    typed.push_back({std::move(token), type});
  }
  markPattern(typed, entry);
  return typed;
}

class TreeReader {
 public:
  TreeReader(Words words, bool hasEntries)
      : words_(std::move(words)), input_(classify(words_, hasEntries), words_.end), parser_(input_.stream()) {
    input_.listenTo(parser_);
  }

  PropertySyntax single() { return property(parser_.single()->claim()); }

  PropertyFile file() {
    PropertyFile result;
    for (P::EntryContext* entry : parser_.file()->entry()) {
      if (entry->SETTING() != nullptr) {
        const Token keyword = input_.token(entry->SETTING());
        if (!result.settings.emplace(keyword.text, input_.tokens(entry->run())).second) {
          throw ir::InputError(keyword.location,
                               fmt::format("`{}` is set twice; a setting holds for the whole file", keyword.text));
        }
        continue;
      }
      result.properties.push_back(property(entry->claim()));
      if (entry->PROPERTY() != nullptr) result.properties.back().name = input_.token(entry->WORD());
    }
    if (result.properties.empty()) throw ir::InputError(words_.end, "this file holds no property");
    return result;
  }

 private:
  PropertySyntax property(P::ClaimContext* context) const {
    if (context->PHRASE().empty()) return {{}, input_.tokens(context), formula(context->formula(0)), std::nullopt};
    std::vector<std::string> phrases;
    for (antlr4::tree::TerminalNode* phrase : context->PHRASE()) phrases.push_back(phrase->getText());
    const auto pattern = std::ranges::find_if(patterns(), [&](const Pattern& each) {
      std::vector<std::string> fixed = each.statement;
      std::erase_if(fixed, isHole);
      return fixed == phrases;
    });
    PatternUse use{static_cast<std::size_t>(pattern - patterns().begin()), {}, input_.tokens(context->term())};
    for (const std::string& word : pattern->statement) {
      if (isHole(word) && word != "k") use.operands.emplace(word, formula(context->formula(use.operands.size())));
    }
    if (!pattern->monotone && spell(use.bound) == "?")
      throw ir::InputError(locate(use.bound), "a period has no tightest value; --mutants gives the gaps that occur");
    return {{}, input_.tokens(context), instantiate(pattern->formula, use), use};
  }

  [[nodiscard]] static IntervalSyntax comparison(const Token& relation, const std::vector<Token>& bound) {
    const bool strict = relation.text.size() == 1;
    if (relation.text.starts_with('<')) return {{}, bound, false, strict, relation.location};
    return {bound, {}, strict, true, relation.location};
  }

  [[nodiscard]] static IntervalSyntax braces(const Token& token) {
    const std::size_t split = token.text.find_first_not_of("{<=>");
    const Token relation{token.text.substr(1, split - 1), token.location};
    const std::vector<Token> bound{{token.text.substr(split, token.text.size() - split - 1), token.location}};
    IntervalSyntax syntax =
        relation.text == "=" ? IntervalSyntax{bound, bound, false, false, token.location} : comparison(relation, bound);
    syntax.braced = true;
    return syntax;
  }

  std::optional<IntervalSyntax> interval(P::IntervalContext* context) const {
    if (context == nullptr) return std::nullopt;
    if (context->BRACED() != nullptr) return braces(input_.token(context->BRACED()));
    if (context->COMPARISON() != nullptr)
      return comparison(input_.token(context->COMPARISON()), {input_.token(context->WORD())});
    return IntervalSyntax{input_.tokens(context->term(0)), input_.tokens(context->term(1)),
                          context->open->getType() == P::LPAREN, context->close->getType() == P::RPAREN,
                          locate(input_.tokens(context))};
  }

  FormulaSyntax formula(P::FormulaContext* context) const {
    if (auto* node = dynamic_cast<P::PrefixContext*>(context)) {
      const auto window = node->BRACED() != nullptr ? braces(input_.token(node->BRACED())) : interval(node->interval());
      return {input_.token(node->op), window, {formula(node->formula())}, {}};
    }
    if (auto* node = dynamic_cast<P::InfixContext*>(context)) {
      return {input_.token(node->op),
              interval(node->interval()),
              {formula(node->formula(0)), formula(node->formula(1))},
              {}};
    }
    if (auto* node = dynamic_cast<P::SeparationContext*>(context)) {
      return {input_.token(node->SEPARATED()),
              comparison(input_.token(node->COMPARISON()), input_.tokens(node->term())),
              {formula(node->formula())},
              {}};
    }
    if (auto* node = dynamic_cast<P::ParenthesisedContext*>(context)) return formula(node->formula());
    return {{}, std::nullopt, {}, input_.tokens(context)};
  }

  Words words_;
  AntlrInput input_;
  PropertyParser parser_;
};

}  // namespace

PropertyFile parsePropertyFile(const SourcePtr& source) { return TreeReader(splitWords(source), true).file(); }

PropertySyntax parseProperty(const SourcePtr& source) { return TreeReader(splitWords(source), false).single(); }

PropertySyntax parseProperty(const SourcePtr& source, const ir::Location& first, const ir::Location& last) {
  Words words = splitWords(source);
  std::erase_if(words.tokens, [&](const Token& token) {
    const ir::Location& at = token.location;
    return std::pair(at.line, at.column + at.length) <= std::pair(first.line, first.column) ||
           std::pair(at.line, at.column) > std::pair(last.line, last.column);
  });
  return TreeReader(std::move(words), false).single();
}

}  // namespace rtmcc::frontend
