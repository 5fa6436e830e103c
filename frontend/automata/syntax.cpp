#include "frontend/automata/syntax.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "AutomataParser.h"
#include "frontend/automata/pieces.h"
#include "frontend/grammar/antlr_input.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {
namespace {

using P = AutomataParser;

/// `a + b + c` is a tree as deep as it is long, and every pass recurses over it.
constexpr std::size_t longestExpression = 10'000;

const std::set<std::string>& reservedWords(Dialect dialect) {
  static const std::set<std::string> uppaal = {
      "typedef", "const", "meta", "urgent", "broadcast", "hybrid", "int",    "scalar",   "struct",
      "bool",    "clock", "chan", "void",   "double",    "string", "system", "priority", "default",
      "for",     "while", "do",   "if",     "else",      "return", "true",   "false",    "deadlock",
      "not",     "and",   "or",   "xor",    "imply",     "forall", "exists"};
  static const std::set<std::string> tchecker = {"nop", "if", "then", "else", "end", "while", "do", "local"};
  static const std::set<std::string> paper = {"system", "prop", "chan",  "process", "clocks",
                                              "state",  "init", "trans", "true",    "false"};
  static const std::set<std::string> devs = [] {
    std::set<std::string> all = uppaal;
    all.insert({"atomic", "coupled", "in", "out", "state", "initial", "passive", "inf", "queue", "internal", "external",
                "when", "emit", "on", "component", "environment", "connect"});
    return all;
  }();
  if (dialect == Dialect::Devs) return devs;
  if (dialect == Dialect::TChecker) return tchecker;
  return dialect == Dialect::Paper ? paper : uppaal;
}

/// These are keywords only where UPPAAL's own syntax follows them, so that models may use them as names.
bool isKeywordHere(Tokens rest, bool first, Dialect dialect) {
  const auto ahead = [&](std::size_t at) { return at < rest.size() ? rest[at].text : ""; };
  const std::string& word = rest[0].text;
  if (word == "sum") return ahead(1) == "(" && ahead(3) == ":";
  if (word == "gantt" || word == "progress") return dialect == Dialect::Uppaal && ahead(1) == "{";
  return (word == "sup" || word == "inf") && first && (ahead(1) == "{" || ahead(1) == ":");
}

/// The grammar's types by the spelling of their words.
const std::map<std::string, std::size_t>& literalTypes() {
  static const auto types = [] {
    AntlrInput nothing({}, {});
    const P parser(nothing.stream());
    std::map<std::string, std::size_t> found;
    for (std::size_t type = 1; type <= parser.getVocabulary().getMaxTokenType(); ++type) {
      const std::string quoted = parser.getVocabulary().getLiteralName(type);
      if (!quoted.empty()) found[quoted.ends_with("''") ? "'" : quoted.substr(1, quoted.size() - 2)] = type;
    }
    return found;
  }();
  return types;
}

std::vector<TypedToken> classify(const std::vector<Token>& words, Dialect dialect) {
  static const std::map<std::string, std::string> paperSpellings = {
      {"=", "=="}, {"/\\", "&&"}, {"\\/", "||"}, {"True", "true"}, {"False", "false"}};
  std::vector<TypedToken> typed;
  int depth = 0;
  for (std::size_t at = 0; at < words.size(); ++at) {
    Token token = words[at];
    if (dialect == Dialect::Paper && paperSpellings.contains(token.text)) token.text = paperSpellings.at(token.text);
    depth += nesting(token);
    if (depth > deepestNesting)
      throw ir::LimitError(token.location, fmt::format("brackets may nest {} deep", deepestNesting));
    const auto initial = static_cast<unsigned char>(token.text[0]);
    const bool isName =
        (std::isalpha(initial) != 0 || initial == '_') && !token.text.ends_with(']') && !token.text.ends_with('>');
    const bool isMember = at > 0 && words[at - 1].text == ".";
    if (std::isdigit(initial) != 0) {
      typed.push_back({token, P::NUMBER});
    } else if (isName && (isMember || !(reservedWords(dialect).contains(token.text) ||
                                        isKeywordHere(Tokens(words).subspan(at), at == 0, dialect)))) {
      typed.push_back({token, P::NAME});
    } else if (literalTypes().contains(token.text)) {
      typed.push_back({token, literalTypes().at(token.text)});
    } else {
      typed.push_back({token, antlr4::Token::INVALID_TYPE});
    }
  }
  return typed;
}

std::optional<ir::InputError> foreignCharacter(const TypedTokens& words, std::size_t at) {
  if (at == words.size() || (words[at].token.text[0] & 0x80) == 0) return std::nullopt;
  return ir::InputError(words[at].token.location,
                        fmt::format("did not expect `{}`; names and signs are in ASCII", words[at].token.text));
}

/// A misspelt keyword just before the error, or a sign left out at it.
std::vector<Repair> repairsAt(Dialect dialect, const TypedTokens& words, std::size_t at) {
  constexpr std::size_t reach = 4;
  const std::vector<std::string> keywords(reservedWords(dialect).begin(), reservedWords(dialect).end());
  std::vector<Repair> repairs;
  for (std::size_t index = at - std::min(at, reach); index <= at && index < words.size(); ++index) {
    const Token& word = words[index].token;
    const std::string keyword = words[index].type == P::NAME ? nearest(word.text, keywords) : "";
    if (keyword.empty()) continue;
    repairs.push_back(
        {index,
         true,
         {{keyword, word.location}, literalTypes().at(keyword)},
         {word.location, fmt::format("unknown keyword `{}`{}", word.text, suggestion(word.text, keywords))}});
  }
  if (at == 0) return repairs;
  const Token& before = words[at - 1].token;
  for (const char* sign : {";", ")", "]", "}", ":", ","}) {
    repairs.push_back({at,
                       false,
                       {{sign, before.location}, literalTypes().at(sign)},
                       {before.location, fmt::format("`{}` is missing after `{}`", sign, before.text)}});
  }
  return repairs;
}

antlr4::ParserRuleContext* run(P& parser, Start start) {
  switch (start) {
    case Start::Declarations: return parser.declarations();
    case Start::Parameters: return parser.parameterLabel();
    case Start::Select: return parser.selectLabel();
    case Start::Expressions: return parser.exprLabel();
    case Start::Sync: return parser.syncLabel();
    case Start::Query: return parser.query();
    case Start::Actions: return parser.actionLabel();
    case Start::Devs: return parser.devsFile();
    case Start::TimedSystem: break;
  }
  return parser.timedSystem();
}

Syntax convert(const P& parser, const AntlrInput& input, antlr4::ParserRuleContext* context, const ir::Location& end,
               std::size_t depth) {
  if (depth > longestExpression && context->start->getType() != antlr4::Token::EOF) {
    throw ir::LimitError(input.token(context->start).location,
                         fmt::format("an expression may have {} operators in a row", longestExpression));
  }
  Syntax syntax{parser.getRuleNames()[context->getRuleIndex()], {}, {}, false, end};
  for (antlr4::tree::ParseTree* child : context->children) {
    if (auto* rule = dynamic_cast<antlr4::ParserRuleContext*>(child)) {
      syntax.parts.push_back(convert(parser, input, rule, end, depth + 1));
    } else if (auto* word = dynamic_cast<antlr4::tree::TerminalNode*>(child);
               word->getSymbol()->getType() != antlr4::Token::EOF) {
      syntax.startsWithWord = syntax.startsWithWord || syntax.parts.empty();
      syntax.words.push_back(input.token(word));
    }
  }
  if (context->start->getType() == antlr4::Token::EOF) return syntax;
  std::vector<Token> ends{input.token(context->start)};
  if (context->stop != nullptr && context->stop->getType() != antlr4::Token::EOF &&
      context->stop->getTokenIndex() > context->start->getTokenIndex()) {
    ends.push_back(input.token(context->stop));
  }
  syntax.location = locate(ends);
  syntax.lastLine = ends.back().location.line;
  return syntax;
}

}  // namespace

bool Syntax::has(std::string_view text) const { return std::ranges::count(words, text, &Token::text) > 0; }

Syntax parse(const std::vector<Token>& words, Start start, Dialect dialect, const ir::Location& end) {
  AntlrInput input(classify(words, dialect), words.empty() ? end : words.back().location);
  P parser(input.stream());
  Recovery recovery{foreignCharacter, {}, std::bind_front(repairsAt, dialect)};
  if (start == Start::Declarations || start == Start::Devs) recovery.pieceAround = declarationAround;
  if (start == Start::TimedSystem) recovery.pieceAround = lineAround;
  return convert(parser, input, input.parse(parser, [&] { return run(parser, start); }, recovery), end, 0);
}

}  // namespace rtmcc::frontend::automata
