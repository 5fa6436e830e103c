#include "frontend/maude/clauses.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/maude/chart.h"
#include "frontend/maude/part.h"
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

class ClauseReader {
 public:
  ClauseReader(const Grammar& grammar, Tokens tokens)
      : chart_(grammar, tokens), signature_(grammar.signature()), words_(signature_), tokens_(tokens) {}

  ir::Statement statement(const std::string& divider, bool conditional) {
    MaybeDivision best;
    for (const auto& [end, head] : clausesFrom(0, {divider}, "if")) {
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

  /// The single clauses from a token to `closer` or the end that have one of these dividers; an empty one is a test.
  [[nodiscard]] Divisions clausesFrom(std::size_t begin, const std::vector<std::string>& dividers,
                                      const std::string& closer) const {
    Sequels afterLeft(dividers.begin(), dividers.end());
    if (afterLeft.erase("") != 0) afterLeft.insert(closer);
    Divisions found;
    for (const std::string& divider : dividers) {
      for (const Reading* left : chart_.startingAt(begin, afterLeft)) {
        const ir::SortId kind = signature_.kindOf(left->sort);
        if (divider.empty() && kind == signature_.kindOf(words_.truth(true)))
          keepBetter(found[left->end], single({"", left, nullptr, {}}));
        if (!isToken(left->end, divider)) continue;
        if (divider != ":") {
          for (const Reading* right : chart_.startingAt(left->end + 1, {closer}, kind))
            keepBetter(found[right->end], single({divider, left, right, {}}));
        } else if (const auto sort = chart_.sortAt("", left->end + 1); sort && signature_.kindOf(sort->first) == kind) {
          keepBetter(found[sort->second], single({divider, left, nullptr, sort->first}));
        }
      }
    }
    return found;
  }

  [[nodiscard]] Divisions conjunctsFrom(std::size_t begin) const {
    return clausesFrom(begin, {"=", ":=", "=>", ":", ""}, "/\\");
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
    const Divisions heads = clausesFrom(0, {divider}, "if");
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

}  // namespace

ir::Statement parseClauses(const Grammar& grammar, Tokens tokens, const std::string& divider, bool conditional) {
  return ClauseReader(grammar, tokens).statement(divider, conditional);
}

std::vector<ir::Condition> parseConditions(const Grammar& grammar, Tokens tokens) {
  return ClauseReader(grammar, tokens).conditions();
}

}  // namespace rtmcc::frontend
