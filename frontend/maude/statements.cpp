#include "frontend/maude/statements.h"

#include <fmt/core.h>

#include "frontend/maude/clauses.h"
#include "frontend/maude/keywords.h"

namespace rtmcc::frontend {
namespace {

/// Moves a trailing `[owise]`, `[nonexec label x]` or the like from the body into the statement.
void takeAttributes(Tokens& body, ir::Statement& statement) {
  const std::vector<std::size_t> openings = findWords(body, {"["});
  if (openings.empty() || body.back().text != "]" || !statementAttributes.contains(body[openings.back() + 1].text))
    return;
  const Tokens list = body.subspan(openings.back() + 1, body.size() - openings.back() - 2);
  bool printing = false;
  for (std::size_t at = 0; at < list.size(); ++at) {
    const std::string& word = list[at].text;
    if (!statementAttributes.contains(word) && !printing)
      throw ir::InputError(list[at].location,
                           fmt::format("unknown statement attribute `{}`{}", word,
                                       suggestion(word, {statementAttributes.begin(), statementAttributes.end()})));
    printing = word == "print" || !statementAttributes.contains(word);
    statement.otherwise = statement.otherwise || word == "owise" || word == "otherwise";
    statement.executable = statement.executable && word != "nonexec";
    if (word == "label" && at + 1 < list.size()) statement.label = list[at + 1].text;
    if (word == "label" || word == "metadata") ++at;
  }
  body = body.first(openings.back());
}

}  // namespace

ParsedStatement parseStatement(const Grammar& grammar, const StatementSyntax& syntax) {
  using Kind = NamedStatement::Kind;
  const std::string& keyword = syntax.keyword.text;
  const Kind other = keyword.ends_with("mb") ? Kind::Membership : Kind::Equation;
  const Kind kind = keyword.ends_with("rl") ? Kind::Rule : other;
  ir::Statement header;
  Tokens body = syntax.body;
  if (body.size() > 4 && body[0].text == "[" && body[2].text == "]" && body[3].text == ":") {
    header.label = body[1].text;
    body = body.subspan(4);
  }
  if (body.size() > 3 && body[0].text == "[" && body[2].text == "]" && body[3].text.starts_with(':') &&
      header.label.empty() && !grammar.vocabulary().contains(body[3].text)) {
    throw ir::InputError(body[3].location, "a space is missing after the `:` of this label");
  }
  takeAttributes(body, header);
  if (body.empty()) throw ir::InputError(syntax.keyword.location, "this statement is empty");
  static constexpr std::array<const char*, 3> dividers = {"=", ":", "=>"};
  ir::Statement statement =
      parseClauses(grammar, body, dividers[static_cast<std::size_t>(kind)], keyword.starts_with('c'));
  if (kind != Kind::Rule && statement.rewritesInCondition()) {
    throw ir::InputError(syntax.keyword.location, "only a rule can have a rewrite in its condition");
  }
  statement.label = header.label;
  statement.otherwise = header.otherwise;
  statement.executable = header.executable;
  statement.location = syntax.keyword.location;
  statement.lastLine = syntax.body.back().location.line;
  return {kind, std::move(statement)};
}

}  // namespace rtmcc::frontend
