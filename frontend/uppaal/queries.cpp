#include <fmt/core.h>

#include <algorithm>

#include "frontend/uppaal/reader.h"

namespace rtmcc::frontend::automata {
namespace {

/// What a query asks for if it is of a kind that we refuse; else nothing.
std::string refusedKind(const std::vector<Token>& words) {
  const std::string& first = words[0].text;
  const std::string second = words.size() > 1 ? words[1].text : "";
  const std::string third = words.size() > 2 ? words[2].text : "";
  if (((first == "Pr" || first == "simulate") && (second == "[" || second == "(" || third == "[")) ||
      (first == "E" && second == "[" && third != "]")) {
    return "statistical queries";
  }
  if ((first.starts_with("control") && (second == ":" || second == "*" || first == "control_t")) ||
      ((first == "minE" || first == "maxE" || first == "saveStrategy") && second == "(") ||
      (first == "strategy" && third == "=") ||
      (first == "{" && std::ranges::count(words, "control", &Token::text) > 0)) {
    return "games and strategies";
  }
  return first == "bounds" && (second == "{" || second == ":") ? "`bounds` queries" : "";
}

/// `A[]` and its like, which may be written with spaces; else nothing.
std::string quantifierOf(const std::vector<Token>& words) {
  const std::string joined = words.size() > 2 ? words[0].text + words[1].text + words[2].text : "";
  return joined == "A[]" || joined == "E<>" || joined == "A<>" || joined == "E[]" ? joined : "";
}

void readMeasures(const Syntax& exprs, Translator& translator, Query& query) {
  if (exprs.parts.empty()) throw ir::InputError(exprs.location, "an expression must follow");
  for (const Syntax& expr : exprs.parts) {
    const Term term = translator.pureTerm(expr, translator.system);
    const bool isClock = term.isClock();
    if (isClock && (term.offset || !constantOf(translator.load(term))))
      throw ir::InputError(expr.location, "name one clock, with constant indices and nothing added");
    query.measures.push_back(isClock ? Measure{static_cast<std::uint32_t>(translator.load(term)->value), {}}
                                     : Measure{0, translator.machine.compile(translator.number(term, expr.location))});
  }
}

}  // namespace

std::vector<std::vector<Token>> splitQueries(const SourcePtr& source) {
  std::vector<bool> continued{false};
  for (std::size_t at = 0; at < source->text.size(); ++at) {
    if (source->text[at] == '\n') continued.push_back(at > 0 && source->text[at - 1] == '\\');
  }
  std::vector<std::vector<Token>> queries;
  std::uint32_t line = 0;
  for (const Token& word : Scanner(source).words(Dialect::UppaalQuery)) {
    if (word.location.line > line && (queries.empty() || !continued[line])) queries.emplace_back();
    line = word.location.line;
    queries.back().push_back(word);
  }
  if (queries.empty()) throw ir::InputError({source}, "this file holds no query");
  return queries;
}

bool looksLikeQuery(const std::vector<Token>& words) {
  if (words.size() < 2) return false;
  const bool measures =
      (words[0].text == "sup" || words[0].text == "inf") && (words[1].text == ":" || words[1].text == "{");
  return measures || !quantifierOf(words).empty() || !refusedKind(words).empty() ||
         std::ranges::count(words, "-->", &Token::text) > 0;
}

ir::Formula readQuery(std::vector<Token> words, Translator& translator, Query& query) {
  const ir::Location location = locate(words);
  if (const std::string kind = refusedKind(words); !kind.empty())
    throw ir::InputError(location, kind + " are not supported");
  if (const std::string quantifier = quantifierOf(words); !quantifier.empty()) {
    words[2] = {quantifier, locate(Tokens(words).first(3))};
    words.erase(words.begin(), words.begin() + 2);
  }
  const Syntax syntax = parse(words, Start::Query, Dialect::UppaalQuery, location);
  const auto state = [&](std::size_t index) {
    return translator.condition(translator.pureTerm(syntax[index], translator.system), syntax[index].location);
  };
  const std::string kind = syntax.word();
  query.paths = Paths::All;
  query.aim = kind[0] == 'E' ? Aim::Witness : Aim::Refute;
  if (kind == "A[]") return ir::eventually(ir::negation(state(0)));
  if (kind == "E<>") return ir::eventually(state(0));
  if (kind == "A<>") return ir::always(ir::negation(state(0)));
  if (kind == "E[]") return ir::always(state(0));
  if (kind == "-->") return ir::eventually(ir::conjunction({state(0), ir::always(ir::negation(state(1)))}));
  query.aim = kind == "sup" ? Aim::Supremum : Aim::Infimum;
  readMeasures(syntax.parts.back(), translator, query);
  return ir::eventually(syntax.parts.size() > 1 ? state(0) : ir::constant(true));
}

}  // namespace rtmcc::frontend::automata
