#include "frontend/maude/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/maude/chart.h"
#include "ir/vocabulary.h"

namespace rtmcc::frontend {
namespace {

using ConditionKind = ir::Condition::Kind;

/// Two terms around a divider, a term and a sort, or one Boolean term.
struct Clause {
  std::string divider;
  const Reading* left = nullptr;
  const Reading* right = nullptr;
  ir::SortId sort{};
};

/// The best division of some tokens into clauses, and an equally good one if there is any.
struct Division {
  std::vector<Clause> clauses;
  int misfits = 0;
  std::vector<Clause> rival;
};

using MaybeDivision = std::optional<Division>;

void keepBetter(MaybeDivision& best, const MaybeDivision& other) {
  if (!other || (best && other->misfits > best->misfits)) return;
  if (best && other->misfits == best->misfits) {
    best->rival = other->clauses;
  } else {
    best = other;
  }
}

MaybeDivision concatenate(const MaybeDivision& first, const MaybeDivision& second) {
  if (!first || !second) return std::nullopt;
  const auto joined = [](std::vector<Clause> left, const std::vector<Clause>& right) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
  };
  Division whole{joined(first->clauses, second->clauses), first->misfits + second->misfits, {}};
  if (!first->rival.empty()) whole.rival = joined(first->rival, second->clauses);
  if (!second->rival.empty()) whole.rival = joined(first->clauses, second->rival);
  return whole;
}

class StatementReader {
 public:
  StatementReader(const Grammar& grammar, Tokens tokens)
      : chart_(grammar, tokens), signature_(grammar.signature()), words_(signature_), tokens_(tokens) {}

  ir::Statement statement(const std::string& divider, bool conditional) {
    const std::size_t end = tokens_.size();
    MaybeDivision best = conditional ? std::nullopt : clause(0, end, divider);
    for (const std::size_t at : conditional ? places("if", 0, end) : std::vector<std::size_t>{}) {
      keepBetter(best, concatenate(clause(0, at, divider), conjunction(at + 1)));
    }
    if (!best) explainStatement(divider, conditional);
    requireUnique(*best);
    const Clause& head = best->clauses.front();
    ir::Statement result =
        ir::makeStatement(chart_.term(*head.left), head.right != nullptr ? chart_.term(*head.right) : nullptr);
    result.sort = head.sort;
    for (const Clause& one : std::span(best->clauses).subspan(1)) result.conditions.push_back(condition(one));
    return result;
  }

  std::vector<ir::Condition> conditions() {
    const MaybeDivision best = conjunction(0);
    if (!best) explainConditions(0);
    requireUnique(*best);
    std::vector<ir::Condition> result;
    for (const Clause& one : best->clauses) result.push_back(condition(one));
    return result;
  }

 private:
  [[nodiscard]] std::vector<std::size_t> places(const std::string& word, std::size_t begin, std::size_t end) const {
    std::vector<std::size_t> found = findWords(tokens_.subspan(begin, end - begin), {word});
    for (std::size_t& at : found) at += begin;
    return found;
  }

  [[nodiscard]] MaybeDivision clause(std::size_t begin, std::size_t end, const std::string& divider) const {
    MaybeDivision best;
    for (const std::size_t at : places(divider, begin, end)) {
      const auto sort = divider == ":" ? chart_.sortAt("", at + 1) : std::nullopt;
      for (const Reading* left : chart_.readings(begin, at)) {
        const ir::SortId kind = signature_.kindOf(left->sort);
        if (sort && sort->second == end && signature_.kindOf(sort->first) == kind) {
          keepBetter(best, Division{{{divider, left, nullptr, sort->first}}, left->misfits, {}});
        }
        for (const Reading* right : divider == ":" ? std::vector<const Reading*>{} : chart_.readings(at + 1, end)) {
          if (signature_.kindOf(right->sort) == kind)
            keepBetter(best, Division{{{divider, left, right, {}}}, left->misfits + right->misfits, {}});
        }
      }
    }
    return best;
  }

  [[nodiscard]] MaybeDivision conjunct(std::size_t begin, std::size_t end) const {
    MaybeDivision best;
    for (const char* divider : {"=", ":=", "=>", ":"}) keepBetter(best, clause(begin, end, divider));
    for (const Reading* test : chart_.readings(begin, end)) {
      if (signature_.kindOf(test->sort) == signature_.kindOf(words_.truth(true)))
        keepBetter(best, Division{{{"", test, nullptr, {}}}, test->misfits, {}});
    }
    return best;
  }

  MaybeDivision conjunction(std::size_t begin) {
    if (const auto known = conjunctions_.find(begin); known != conjunctions_.end()) return known->second;
    MaybeDivision best = conjunct(begin, tokens_.size());
    for (const std::size_t at : places("/\\", begin, tokens_.size())) {
      if (const MaybeDivision first = conjunct(begin, at)) keepBetter(best, concatenate(first, conjunction(at + 1)));
    }
    return conjunctions_[begin] = best;
  }

  [[nodiscard]] ir::Condition condition(const Clause& one) const {
    const ir::Term left = chart_.term(*one.left);
    if (one.divider.empty()) return words_.holds(left);
    if (one.divider == ":") return {ConditionKind::HasSort, left, nullptr, one.sort};
    const ir::Term right = chart_.term(*one.right);
    if (one.divider == ":=") return {ConditionKind::Match, right, left, {}};
    return {one.divider == "=" ? ConditionKind::Equal : ConditionKind::Rewrite, left, right, {}};
  }

  void requireUnique(const Division& division) const {
    for (std::size_t index = 0; index < std::min(division.clauses.size(), division.rival.size()); ++index) {
      for (const auto side : {&Clause::left, &Clause::right}) {
        const Reading* one = division.clauses[index].*side;
        const Reading* other = division.rival[index].*side;
        if (one != nullptr && other != nullptr && !ir::equal(chart_.term(*one), chart_.term(*other)))
          reportAmbiguity(chart_, *one, *other);
      }
    }
  }

  /// Blames the side that is no term, at the first divider that has a term before it.
  [[noreturn]] void explainClause(std::size_t begin, std::size_t end, const std::string& divider) const {
    const std::vector<std::size_t> candidates = places(divider, begin, end);
    if (candidates.empty()) {
      if (chart_.readings(begin, end).empty()) explainFailure(chart_, begin, end, std::nullopt);
      throw ir::InputError(tokens_[end - 1].location, fmt::format("`{}` is missing in this statement", divider));
    }
    for (const std::size_t at : candidates) {
      const std::vector<const Reading*> left = chart_.readings(begin, at);
      if (left.empty()) continue;
      if (divider != ":") explainFailure(chart_, at + 1, end, left.front()->sort);
      explainFailure(chart_, begin, at,
                     resolveSort(signature_, {at + 1 < end ? spell(tokens_.subspan(at + 1, end - at - 1)) : "",
                                              tokens_[end - 1].location}));
    }
    explainFailure(chart_, begin, divider == ":" ? candidates.back() : candidates.front(), std::nullopt);
  }

  [[noreturn]] void explainConditions(std::size_t begin) const {
    std::size_t end = tokens_.size();
    for (const std::size_t at : places("/\\", begin, tokens_.size())) {
      if (!conjunct(begin, at)) {
        end = at;
        break;
      }
      begin = at + 1;
    }
    for (const char* divider : {":=", "=", "=>"}) {
      if (!places(divider, begin, end).empty()) explainClause(begin, end, divider);
    }
    explainFailure(chart_, begin, end, words_.truth(true)->sort);
  }

  [[noreturn]] void explainStatement(const std::string& divider, bool conditional) {
    const std::size_t end = tokens_.size();
    std::optional<std::size_t> condition;
    for (const std::size_t at : places("if", 0, end)) {
      if (!condition && places("if", at, end).size() > places("fi", at, end).size() &&
          places("if", 0, at).size() == places("fi", 0, at).size() &&
          (clause(0, at, divider) || places("then", at, end).empty())) {
        condition = at;
      }
    }
    if (condition && !conditional && conjunction(*condition + 1)) {
      throw ir::InputError(tokens_[*condition].location, "a statement with a condition needs `ceq`, `cmb` or `crl`");
    }
    if (conditional && !condition && clause(0, end, divider))
      throw ir::InputError(tokens_.back().location, "`if` and a condition must follow");
    if (!conditional || !condition) explainClause(0, end, divider);
    if (!clause(0, *condition, divider)) explainClause(0, *condition, divider);
    explainConditions(*condition + 1);
  }

  Chart chart_;
  const ir::Signature& signature_;
  ir::Vocabulary words_;
  Tokens tokens_;
  std::map<std::size_t, MaybeDivision> conjunctions_;
};

/// Moves a trailing `[owise]`, `[nonexec label x]` or the like from the body into the statement.
void takeAttributes(Tokens& body, ir::Statement& statement) {
  static const std::set<std::string> known = {"owise",    "otherwise", "nonexec", "label",
                                              "metadata", "print",     "variant", "narrowing"};
  const std::vector<std::size_t> openings = findWords(body, {"["});
  if (openings.empty() || body.back().text != "]" || !known.contains(body[openings.back() + 1].text)) return;
  const Tokens list = body.subspan(openings.back() + 1, body.size() - openings.back() - 2);
  bool printing = false;
  for (std::size_t at = 0; at < list.size(); ++at) {
    const std::string& word = list[at].text;
    if (!known.contains(word) && !printing)
      throw ir::InputError(list[at].location, fmt::format("unknown statement attribute `{}`", word));
    printing = word == "print" || !known.contains(word);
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
  takeAttributes(body, header);
  if (body.empty()) throw ir::InputError(syntax.keyword.location, "this statement is empty");
  static constexpr std::array<const char*, 3> dividers = {"=", ":", "=>"};
  ir::Statement statement =
      StatementReader(grammar, body).statement(dividers[static_cast<std::size_t>(kind)], keyword.starts_with('c'));
  const auto rewrites = [](const ir::Condition& condition) { return condition.kind == ConditionKind::Rewrite; };
  if (kind != Kind::Rule && std::ranges::any_of(statement.conditions, rewrites)) {
    throw ir::InputError(syntax.keyword.location, "only a rule can have a rewrite in its condition");
  }
  statement.label = header.label;
  statement.otherwise = header.otherwise;
  statement.executable = header.executable;
  statement.location = syntax.keyword.location;
  statement.lastLine = syntax.body.back().location.line;
  return {kind, std::move(statement)};
}

std::vector<ir::Condition> parseConditions(const Grammar& grammar, Tokens tokens) {
  return StatementReader(grammar, tokens).conditions();
}

}  // namespace rtmcc::frontend
