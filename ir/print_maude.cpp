#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ir/printer.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

constexpr PrintStyle style = PrintStyle::Explicit;

/// Writes one unit: a module without rules, then a module and a command for each query.
class MaudeWriter {
 public:
  MaudeWriter(const Unit& unit, std::string name)
      : theory_(unit.theory), signature_(theory_.signature), words_(signature_), name_(std::move(name)) {}

  [[nodiscard]] std::string equationalPart() const {
    std::string text = fmt::format("mod {} is\n", name_);
    for (const std::string& module : theory_.coreModules) text += fmt::format("  including {} .\n", module);
    text += sortDeclarations(signature_);
    for (const SortId sort : signature_.sorts()) {
      const std::string& name = signature_[sort].name;
      if (name.starts_with("[#")) text += fmt::format("  sort {} .\n", name.substr(1, name.size() - 2));
    }
    text += operatorDeclarations(signature_) + equationalStatements(theory_, style);
    return text + "endm\n";
  }

  [[nodiscard]] std::string queryPart(const Query& query) const {
    std::string text =
        fmt::format("\n--- {}\nmod {}-{} is\n  including {} .\n", oneLine(query.text), name_, query.order + 1, name_);
    for (const Statement& rule : theory_.rules) {
      if (rule.executable) text += rulesFor(rule, query);
    }
    if (query.formula && words_.satisfies) text += propositions(query);
    return text + "endm\n" + command(query) + "\n";
  }

 private:
  static std::string oneLine(std::string text) {
    std::ranges::replace(text, '\n', ' ');
    return "query: " + text;
  }

  [[nodiscard]] std::string term(const Term& value) const { return toText(signature_, value, style); }
  [[nodiscard]] std::string line(const Statement& rule) const {
    return "  " + toText(signature_, rule, "rl", style) + "\n";
  }
  [[nodiscard]] Term now() const { return makeVariable("#now", words_.timeSort()); }

  [[nodiscard]] Term clocked(const Query& query, const Term& state, const Term& time) const {
    return query.timed ? signature_.apply(required(words_.inTime), {state, time}) : state;
  }

  /// A tick adds its duration to the time in the state, if there is one, and stops at the bound.
  [[nodiscard]] std::string rulesFor(Statement rule, const Query& query) const {
    const Term duration = std::exchange(rule.duration, nullptr);
    if (!duration || !query.timed) return line(rule);
    const Query::Clock& clock = required(query.clock);
    const Term later = signature_.apply(clock.advance, {now(), duration});
    rule.left = clocked(query, rule.left, now());
    rule.right = clocked(query, rule.right, later);
    if (!clock.within) return line(rule);
    rule.conditions.push_back(words_.holds(signature_.apply(*clock.within, {later})));
    Statement crossing = rule;
    crossing.right = crossing.left;
    crossing.conditions.back().other = words_.truth(false);
    return line(rule) + (query.crossing == Crossing::SelfLoop || query.arrow == Arrow::Terminal ? line(crossing) : "");
  }

  [[nodiscard]] std::vector<Term> parameters(const Query& query) const {
    const Term state = makeVariable("#state", signature_.kindOf(query.initial));
    return query.timed ? std::vector{state, now()} : std::vector{state};
  }

  [[nodiscard]] std::string anyState(const Query& query) const {
    return term(clocked(query, parameters(query).front(), query.timed ? now() : nullptr));
  }

  [[nodiscard]] std::string propositions(const Query& query) const {
    std::string text = "  including MODEL-CHECKER .\n";
    for (std::size_t index = 0; index < query.atoms.size(); ++index) {
      text += fmt::format("  op #p{0} : -> Prop [ctor] .\n  eq ({1}) |= #p{0} = ({2} == true) .\n", index,
                          anyState(query), term(signature_.apply(query.atoms[index].function, parameters(query))));
    }
    return text;
  }

  /// A state formula as a Boolean term.
  [[nodiscard]] std::string test(const Formula& formula, const Query& query) const {
    if (formula->modality == Modality::Atom || formula->modality == Modality::NotAtom) {
      return fmt::format("({} {} true)", term(signature_.apply(query.atoms[formula->atom].function, parameters(query))),
                         formula->modality == Modality::Atom ? "==" : "=/=");
    }
    std::vector<std::string> parts{formula->modality == Modality::True || formula->modality == Modality::And ? "true"
                                                                                                             : "false"};
    for (const Formula& operand : formula->operands) parts.push_back(test(operand, query));
    return fmt::format("({})", fmt::join(parts, formula->modality == Modality::And ? " and " : " or "));
  }

  static std::string limits(const Query& query) {
    const std::string solutions = query.solutionLimit ? std::to_string(*query.solutionLimit) : "";
    if (query.depthLimit) return fmt::format("[{}, {}] ", solutions, *query.depthLimit);
    return solutions.empty() ? "" : "[" + solutions + "] ";
  }

  static bool isUntimed(const Formula& formula) {
    return formula->interval.isEverything() && formula->modality < Modality::Once &&
           std::ranges::all_of(formula->operands, isUntimed);
  }

  [[nodiscard]] std::string command(const Query& query) const {
    const std::string start = term(clocked(query, query.initial, query.timed ? words_.zero() : nullptr));
    if (query.kind == QueryKind::Reduce) return fmt::format("reduce {} .", start);
    if (query.kind == QueryKind::Check && isAlways(query.formula) && isUntimed(query.formula) &&
        isStateFormula(query.formula->operands[1])) {
      return fmt::format("search [1] {} =>* {} such that {} .", start, anyState(query),
                         test(negation(query.formula->operands[1]), query));
    }
    if (query.kind == QueryKind::Check && words_.satisfies && isUntimed(query.formula) && query.paths == Paths::All) {
      std::vector<std::string> atoms(query.atoms.size());
      for (std::size_t index = 0; index < atoms.size(); ++index) atoms[index] = fmt::format("#p{}", index);
      return fmt::format("reduce modelCheck({}, {}) .", start, toText(query.formula, atoms));
    }
    if (query.kind != QueryKind::Search || !query.goal) return "--- Core Maude has no command for this query.";
    Statement goal = makeStatement(query.goal->pattern, query.goal->pattern, query.goal->conditions);
    if (query.timed && !goal.left->hasTop(required(words_.inTime))) goal.left = clocked(query, goal.left, now());
    if (query.clock && query.clock->reached) {
      goal.conditions.push_back(words_.holds(signature_.apply(*query.clock->reached, {goal.left->arguments[1]})));
    }
    const std::string written = toText(signature_, goal, "rl", style);
    const std::size_t condition = written.find("\n    if ");
    return fmt::format("search {}{} =>{} {}{}", limits(query), start, "1+*!"[static_cast<std::size_t>(query.arrow)],
                       term(goal.left),
                       condition == std::string::npos ? " ." : " such that " + written.substr(condition + 8));
  }

  const Theory& theory_;
  const Signature& signature_;
  Vocabulary words_;
  std::string name_;
};

}  // namespace

std::string maudeText(const Program& program) {
  std::string text = "load model-checker\n";
  std::vector<std::pair<std::size_t, std::string>> queries;
  for (std::size_t index = 0; index < program.units.size(); ++index) {
    const Unit& unit = program.units[index];
    const MaudeWriter writer(unit, fmt::format("SAMPLED-{}", index + 1));
    text += fmt::format("\n--- module {}\n{}", unit.theory.name, writer.equationalPart());
    for (const Query& query : unit.queries) queries.emplace_back(query.order, writer.queryPart(query));
  }
  std::ranges::sort(queries);
  for (const auto& [order, part] : queries) text += part;
  return text;
}

}  // namespace rtmcc::ir
