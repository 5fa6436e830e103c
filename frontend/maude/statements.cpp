#include "frontend/maude/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/maude/chart.h"
#include "ir/input_errors.h"
#include "ir/vocabulary.h"

namespace rtmcc::frontend {
namespace {

using ConditionKind = ir::Condition::Kind;

constexpr std::size_t mostConditions = 5'000;

/// Two terms around a divider, a term and a sort, or one Boolean term.
struct Clause {
  std::string divider;
  const Reading* left = nullptr;
  const Reading* right = nullptr;
  ir::SortId sort{};
};

/// Divisions of a long condition share their tails.
struct ClauseList {
  Clause first;
  std::shared_ptr<const ClauseList> rest;
};

using Clauses = std::shared_ptr<const ClauseList>;

/// The best division of some tokens into clauses, and an equally good one if there is any.
struct Division {
  Clauses clauses;
  int misfits = 0;
  Clauses rival;
};

using MaybeDivision = std::optional<Division>;

Clauses prepend(Clause first, Clauses rest) {
  return std::make_shared<const ClauseList>(ClauseList{std::move(first), std::move(rest)});
}

Division single(Clause clause) {
  const int misfits = clause.left->misfits + (clause.right != nullptr ? clause.right->misfits : 0);
  return {prepend(std::move(clause), nullptr), misfits, nullptr};
}

void keepBetter(MaybeDivision& best, const MaybeDivision& other) {
  if (!other || (best && other->misfits > best->misfits)) return;
  if (best && other->misfits == best->misfits) {
    best->rival = other->clauses;
  } else {
    best = other;
  }
}

/// `head` is one clause.
MaybeDivision concatenate(const Division& head, const MaybeDivision& tail) {
  if (!tail) return std::nullopt;
  Division whole{prepend(head.clauses->first, tail->clauses), head.misfits + tail->misfits, nullptr};
  if (head.rival) whole.rival = prepend(head.rival->first, tail->clauses);
  if (tail->rival) whole.rival = prepend(head.clauses->first, tail->rival);
  return whole;
}

class StatementReader {
 public:
  StatementReader(const Grammar& grammar, Tokens tokens)
      : chart_(grammar, tokens), signature_(grammar.signature()), words_(signature_), tokens_(tokens) {}

  ir::Statement statement(const std::string& divider, bool conditional) {
    MaybeDivision best;
    for (const auto& [end, head] : clausesFrom(0, {divider})) {
      if (conditional ? isToken(end, "if") : end == tokens_.size())
        keepBetter(best, conditional ? concatenate(*head, conjunction(end + 1)) : head);
    }
    if (!best) explainStatement(divider, conditional);
    requireUnique(*best);
    const Clause& head = best->clauses->first;
    ir::Statement result =
        ir::makeStatement(chart_.term(*head.left), head.right != nullptr ? chart_.term(*head.right) : nullptr);
    result.sort = head.sort;
    result.conditions = conditionsOf(best->clauses->rest);
    return result;
  }

  std::vector<ir::Condition> conditions() {
    const MaybeDivision best = conjunction(0);
    if (!best) explainConditions(0);
    requireUnique(*best);
    return conditionsOf(best->clauses);
  }

 private:
  /// By where they end.
  using Divisions = std::map<std::size_t, MaybeDivision>;

  [[nodiscard]] bool isToken(std::size_t at, const std::string& text) const {
    return at < tokens_.size() && tokens_[at].text == text;
  }

  [[nodiscard]] std::vector<std::size_t> places(const std::string& word, std::size_t begin, std::size_t end) const {
    std::vector<std::size_t> found = findWords(tokens_.subspan(begin, end - begin), {word});
    for (std::size_t& at : found) at += begin;
    return found;
  }

  /// The single clauses that start at a token and have one of these dividers; an empty one stands for a test.
  [[nodiscard]] Divisions clausesFrom(std::size_t begin, const std::vector<std::string>& dividers) const {
    Divisions found;
    for (const std::string& divider : dividers) {
      for (const Reading* left : chart_.startingAt(begin)) {
        const ir::SortId kind = signature_.kindOf(left->sort);
        if (divider.empty() && kind == signature_.kindOf(words_.truth(true)))
          keepBetter(found[left->end], single({"", left, nullptr, {}}));
        if (!isToken(left->end, divider)) continue;
        if (divider != ":") {
          for (const Reading* right : chart_.startingAt(left->end + 1, {kind}))
            keepBetter(found[right->end], single({divider, left, right, {}}));
        } else if (const auto sort = chart_.sortAt("", left->end + 1); sort && signature_.kindOf(sort->first) == kind) {
          keepBetter(found[sort->second], single({divider, left, nullptr, sort->first}));
        }
      }
    }
    return found;
  }

  [[nodiscard]] Divisions conjunctsFrom(std::size_t begin) const {
    return clausesFrom(begin, {"=", ":=", "=>", ":", ""});
  }

  MaybeDivision conjunction(std::size_t begin, std::size_t earlier = 0) {
    if (const auto known = conjunctions_.find(begin); known != conjunctions_.end()) return known->second;
    if (earlier == mostConditions) {
      throw ir::LimitError(tokens_[begin - 1].location,
                           fmt::format("a statement may have {} conditions", mostConditions));
    }
    MaybeDivision best;
    for (const auto& [end, first] : conjunctsFrom(begin)) {
      if (end == tokens_.size()) keepBetter(best, first);
      if (isToken(end, "/\\")) keepBetter(best, concatenate(*first, conjunction(end + 1, earlier + 1)));
    }
    return conjunctions_[begin] = best;
  }

  [[nodiscard]] std::vector<ir::Condition> conditionsOf(Clauses clauses) const {
    std::vector<ir::Condition> result;
    for (; clauses; clauses = clauses->rest) result.push_back(condition(clauses->first));
    return result;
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
    for (Clauses ours = division.clauses, rival = division.rival; ours && rival;
         ours = ours->rest, rival = rival->rest) {
      for (const auto side : {&Clause::left, &Clause::right}) {
        const Reading* one = ours->first.*side;
        const Reading* other = rival->first.*side;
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
      if (!conjunctsFrom(begin).contains(at)) {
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
    const Divisions heads = clausesFrom(0, {divider});
    const std::vector<std::size_t> ifs = places("if", 0, end);
    const std::vector<std::size_t> fis = places("fi", 0, end);
    const std::vector<std::size_t> thens = places("then", 0, end);
    // The condition starts at an `if` that is inside no other, and that no `fi` closes.
    for (std::size_t index = 0; index < ifs.size() && ifs.size() > fis.size() && !condition; ++index) {
      const std::size_t at = ifs[index];
      const auto closed = static_cast<std::size_t>(std::ranges::lower_bound(fis, at) - fis.begin());
      if (closed == index && (heads.contains(at) || thens.empty() || thens.back() < at)) condition = at;
    }
    if (condition && !conditional && conjunction(*condition + 1)) {
      throw ir::InputError(tokens_[*condition].location, "a statement with a condition needs `ceq`, `cmb` or `crl`");
    }
    if (conditional && !condition && heads.contains(end))
      throw ir::InputError(tokens_.back().location, "`if` and a condition must follow");
    if (!conditional || !condition) explainClause(0, end, divider);
    if (!heads.contains(*condition)) explainClause(0, *condition, divider);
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
      throw ir::InputError(list[at].location, fmt::format("unknown statement attribute `{}`{}", word,
                                                          suggestion(word, {known.begin(), known.end()})));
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
  if (body.size() > 3 && body[0].text == "[" && body[2].text == "]" && body[3].text.starts_with(':') &&
      header.label.empty() && !grammar.vocabulary().contains(body[3].text)) {
    throw ir::InputError(body[3].location, "a space is missing after the `:` of this label");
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
