#include "frontend/maude/commands.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/maude/keywords.h"

namespace rtmcc::frontend {
namespace {

/// The tokens of `[1]` or `[, 5]`, brackets included, at the start of a command; a term may begin with `[` too.
std::size_t limitsLength(Tokens tokens) {
  if (tokens.empty() || tokens[0].text != "[") return 0;
  std::size_t at = 1;
  while (at < tokens.size() && tokens[at].text.find_first_not_of("0123456789,") == std::string::npos) ++at;
  return at > 1 && at + 1 < tokens.size() && tokens[at].text == "]" && !tokens[at + 1].text.starts_with("=>") ? at + 1
                                                                                                              : 0;
}

std::size_t headLength(const StatementSyntax& command) {
  if (command.keyword.text == "find") return command.body.empty() ? 0 : 1;
  return limitedCommands.contains(command.keyword.text) ? limitsLength(command.body) : 0;
}

class CommandReader {
 public:
  CommandReader(const StatementSyntax& command, Subject& subject) : keyword_(command.keyword), subject_(subject) {
    query_.text = keyword_.text + " " + spell(command.body);
    query_.location = keyword_.location;
    head_ = Tokens(command.body).first(headLength(command));
    rest_ = Tokens(command.body).subspan(head_.size() + (namedModule(command) ? 3 : 0));
    if (rest_.empty()) fail("a term must follow");
  }

  Command run() {
    const std::string& word = keyword_.text;
    if (word.starts_with("red")) return reduce();
    if (word.starts_with("rew") || word.starts_with("frew") || word == "search") {
      word == "search" ? search(std::nullopt) : rewrite(std::nullopt);
      return {query_, false};
    }
    if (!subject_.words().isTimed()) fail(fmt::format("`{}` needs a timed module", word));
    const std::optional<ir::SortId> states = subject_.stateSort();
    const bool limited = word != "utsearch" && readTimeLimit();
    query_.timed = word != "utsearch";
    if (word.ends_with("search")) search(states);
    if (word.ends_with("rew") || word.ends_with("rewrite")) rewrite(states);
    if (word == "find") find();
    if (word == "mc") modelCheck(limited);
    if (word == "check") checkPatterns();
    if (word == "br" || word == "ms") checkMetric();
    if (query_.earliest && query_.kind != QueryKind::Search) fail("only `tsearch` takes a lower time limit");
    return {query_, true};
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw ir::InputError(keyword_.location, message); }

  /// Cuts the tokens at the first of these words that has a term before it, and returns what came before.
  Tokens cutAt(std::initializer_list<std::string_view> words, std::string* found = nullptr) {
    std::vector<std::size_t> places;
    for (const std::string_view word : words) std::ranges::copy(findWords(rest_, {word}), std::back_inserter(places));
    std::erase_if(places, [&](std::size_t at) { return at == 0 || at + 1 == rest_.size(); });
    if (places.empty()) fail(fmt::format("this command needs `{}` between two terms", *words.begin()));
    std::ranges::sort(places);
    const auto good = std::ranges::find_if(
        places, [&](std::size_t at) { return places.size() == 1 || subject_.isTerm(rest_.first(at)); });
    const std::size_t at = good != places.end() ? *good : places.front();
    const Tokens before = rest_.first(at);
    if (found != nullptr) *found = rest_[at].text;
    rest_ = rest_.subspan(at + 1);
    return before;
  }

  void readBound(Tokens tokens) {
    const std::string relation = tokens.empty() ? "" : tokens[0].text;
    if (tokens.size() < 2 || (relation != "<" && relation != "<=" && relation != ">" && relation != ">=")) {
      fail("a time limit is `<`, `<=`, `>` or `>=`, and a time");
    }
    if (relation.starts_with('<') && spell(tokens.subspan(1)) == "INF") return;
    (relation.starts_with('<') ? query_.latest : query_.earliest) =
        ir::TimeBound{subject_.time(tokens.subspan(1)), relation.size() == 1};
  }

  /// Takes the time limit off the end of the command; returns whether there was one.
  bool readTimeLimit() {
    std::vector<std::size_t> places = findWords(rest_, {"with", "no", "time", "limit"});
    if (!places.empty() && places.back() + 4 != rest_.size()) fail("`with no time limit` must end the command");
    if (const auto found = findWords(rest_, {"in", "time-interval", "between"}); places.empty() && !found.empty()) {
      places = found;
      const Tokens bounds = rest_.subspan(places.back() + 3);
      const std::vector<std::size_t> joints = findWords(bounds, {"and"});
      if (joints.empty()) fail("write `between >= A and <= B`");
      readBound(bounds.first(joints[0]));
      readBound(bounds.subspan(joints[0] + 1));
    }
    for (const char* relation : {"<", "<=", ">", ">="}) {
      if (!places.empty()) break;
      places = findWords(rest_, {"in", "time", relation});
      if (!places.empty()) readBound(rest_.subspan(places.back() + 2));
    }
    if (places.empty()) return false;
    rest_ = rest_.first(places.back());
    if (rest_.empty()) fail("a term must come before the time limit");
    return true;
  }

  /// The number before, or after, the comma in `[n, m]`.
  [[nodiscard]] std::optional<std::uint64_t> limit(bool second) const {
    bool afterComma = false;
    for (const Token& token : head_.empty() ? head_ : head_.subspan(1, head_.size() - 2)) {
      afterComma = afterComma || token.text == ",";
      if (token.text == "," || afterComma != second) continue;
      if (token.text.size() > 18) throw ir::InputError(token.location, "this limit is too large");
      return std::stoull(token.text);
    }
    return std::nullopt;
  }

  Command reduce() {
    query_.kind = QueryKind::Reduce;
    query_.initial = subject_.symbolicTerm(rest_);
    const ir::Term call = query_.initial;
    if (call->isApplication() &&
        call->symbol == subject_.theory().signature.findSymbol("modelCheck", {"State", "Formula"}, "Bool")) {
      query_.kind = QueryKind::Check;
      query_.initial = call->arguments[0];
      query_.formula = subject_.formula(call->arguments[1], locate(rest_), query_);
    }
    return {query_, false};
  }

  void rewrite(std::optional<ir::SortId> states) {
    query_.kind = keyword_.text.find('f') == std::string::npos ? QueryKind::Rewrite : QueryKind::FairRewrite;
    query_.depthLimit = limit(false);
    query_.initial = subject_.groundTerm(rest_, states);
  }

  void search(std::optional<ir::SortId> states) {
    std::string arrow;
    query_.kind = QueryKind::Search;
    query_.initial = subject_.groundTerm(cutAt({"=>*", "=>+", "=>!", "=>1"}, &arrow), states);
    query_.arrow = static_cast<Arrow>(std::string_view("1+*!").find(arrow.back()));
    query_.goal = subject_.pattern(rest_, query_.initial->sort);
    if (keyword_.text == "find") return;
    query_.solutionLimit = limit(false);
    query_.depthLimit = limit(true);
  }

  void find() {
    const std::string which = spell(head_);
    if (which != "earliest" && which != "latest") fail("write `find earliest` or `find latest`");
    search(subject_.stateSort());
    if (query_.arrow != Arrow::Any) fail("`find` takes the arrow `=>*`");
    query_.kind = which == "earliest" ? QueryKind::Earliest : QueryKind::Latest;
  }

  void modelCheck(bool limited) {
    std::string relation;
    query_.initial = subject_.groundTerm(cutAt({"|=u", "|=t"}, &relation), subject_.stateSort());
    if (relation == "|=u" && limited) fail("`|=u` takes no time limit; use `|=t`");
    query_.timed = relation == "|=t";
    query_.crossing = Crossing::SelfLoop;
    query_.formula = subject_.formula(rest_, query_);
  }

  ir::Formula patternAtom(Tokens tokens) {
    return addAtom(query_, {"(" + spell(tokens) + ")", subject_.pattern(tokens, query_.initial->sort), {}, {}});
  }

  void checkPatterns() {
    query_.initial = subject_.groundTerm(cutAt({"|="}), subject_.stateSort());
    query_.crossing = Crossing::SelfLoop;
    if (skipWords(rest_, {"<>"})) {
      if (rest_.empty()) fail("a pattern must follow `<>`");
      query_.formula = ir::eventually(patternAtom(rest_));
      return;
    }
    std::string op;
    const ir::Formula before = patternAtom(cutAt({"until", "untilStable"}, &op));
    const ir::Formula after = patternAtom(rest_);
    query_.formula = ir::temporal(Modality::Until, {}, {before, after});
    if (op == "untilStable")
      query_.formula = ir::conjunction({query_.formula, ir::always(ir::implication(after, ir::always(after)))});
  }

  void checkMetric() {
    query_.initial = subject_.groundTerm(cutAt({"|="}), subject_.stateSort());
    query_.timed = query_.latest.has_value();
    query_.paths = Paths::Divergent;
    const bool response = keyword_.text == "br";
    const ir::Formula trigger = subject_.formula(cutAt({response ? "=>" : "separated"}), query_);
    query_.triggers = {trigger};
    if (!response) {
      if (!skipWords(rest_, {"by", ">="}) || rest_.empty()) fail("write `ms STATE |= P separated by >= TIME`");
      query_.formula = ir::separated(trigger, {BoundKind::Finite, subject_.number(rest_), false});
      return;
    }
    const bool opens = skipWords(rest_, {"<>le", "("}) || skipWords(rest_, {"<>", "le", "("});
    std::size_t close = 0;
    for (int depth = 1; close < rest_.size() && (depth += nesting(rest_[close])) > 0;) ++close;
    if (!opens || close == 0 || close + 1 >= rest_.size()) fail("write `br STATE |= P => <>le( TIME ) Q`");
    const ir::Interval deadline{{}, {BoundKind::Finite, subject_.number(rest_.first(close)), false}};
    query_.formula = ir::always(
        ir::implication(trigger, ir::eventually(subject_.formula(rest_.subspan(close + 1), query_), deadline)));
  }

  Token keyword_;
  Subject& subject_;
  Tokens head_;
  Tokens rest_;
  ir::Query query_;
};

}  // namespace

std::optional<Token> namedModule(const StatementSyntax& command) {
  const Tokens rest = Tokens(command.body).subspan(headLength(command));
  return rest.size() > 3 && rest[0].text == "in" && rest[2].text == ":" ? std::optional(rest[1]) : std::nullopt;
}

Command readCommand(const StatementSyntax& command, Subject& subject) { return CommandReader(command, subject).run(); }

}  // namespace rtmcc::frontend
