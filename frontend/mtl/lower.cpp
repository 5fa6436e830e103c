#include <fmt/core.h>

#include <utility>

#include "frontend/mtl/properties.h"

namespace rtmcc::frontend {
namespace {

/// `hold U{window} goal`: the goal comes, and not before the window opens.
ir::Formula firstOccurrence(const ir::Formula& hold, const ir::Formula& goal, const ir::Interval& window) {
  const ir::Interval before{{}, {window.lower.kind, window.lower.value, !window.lower.open}};
  return ir::conjunction(
      {ir::always(ir::negation(goal), before), ir::temporal(Modality::Until, {{}, window.upper}, {hold, goal})});
}

class Lowerer {
 public:
  explicit Lowerer(TermMeaning& meaning) : meaning_(meaning) {}

  LoweredFormula run(const FormulaSyntax& syntax) {
    result_.formula = lower(syntax);
    findTriggers(syntax, false);
    return result_;
  }

 private:
  ir::Bound bound(const std::vector<Token>& tokens, bool open, BoundKind leftOut) {
    if (tokens.empty()) return {leftOut, 0, leftOut == BoundKind::Infinite};
    const std::string text = spell(tokens);
    if (text == "inf" || text == "INF") return {BoundKind::Infinite, 0, true};
    if (text == "?") {
      // A pattern may use its one `?` twice.
      const std::string place = toText(locate(tokens));
      if (std::exchange(result_.asksForBound, true) && (place != question_))
        throw ir::InputError(locate(tokens), "only one bound can be `?`");
      question_ = place;
      return {BoundKind::Parameter, 0, open};
    }
    const mpq_class value = meaning_.number(tokens);
    if (value < 0) throw ir::InputError(locate(tokens), "a bound cannot be negative");
    return {BoundKind::Finite, value, open};
  }

  ir::Interval interval(const IntervalSyntax& syntax) {
    ir::Interval result{bound(syntax.lower, syntax.lowerOpen, BoundKind::Finite),
                        bound(syntax.upper, syntax.upperOpen, BoundKind::Infinite)};
    if (result.lower.kind == BoundKind::Parameter && result.upper.kind == BoundKind::Parameter)
      throw ir::InputError(syntax.location, "only one end of an interval can be `?`");
    const bool numbers = result.lower.kind == BoundKind::Finite && result.upper.kind == BoundKind::Finite;
    if (result.lower.kind == BoundKind::Infinite || (numbers && result.lower.value > result.upper.value)) {
      throw ir::InputError(syntax.location, "this interval ends before it begins");
    }
    return result;
  }

  /// An operator in the spelling of another tool reads as part of an atom.
  ir::Formula atom(Tokens tokens) {
    static const std::map<std::string, std::string> spellings = {
        {"G", "[]"},   {"F", "<>"},      {"X", "O"},           {"!", "~"},    {"&&", "/\\"},
        {"||", "\\/"}, {"always", "[]"}, {"eventually", "<>"}, {"until", "U"}};
    try {
      return meaning_.atom(tokens);
    } catch (const ir::InputError& error) {
      const ir::Location& place = error.diagnostics().front().location;
      for (const Token& token : tokens) {
        const bool blamed = token.location.line == place.line && token.location.column == place.column;
        if (spellings.contains(token.text) && (blamed || (&token == tokens.data() && token.text != "!")))
          throw error.withNote(token.location, fmt::format("in a formula, write `{}`", spellings.at(token.text)));
      }
      throw;
    }
  }

  ir::Formula lower(const FormulaSyntax& syntax) {
    if (syntax.op.text.empty()) return atom(syntax.atom);
    std::vector<ir::Formula> operands;
    operands.reserve(syntax.operands.size());
    for (const FormulaSyntax& operand : syntax.operands) operands.push_back(lowered_[&operand] = lower(operand));
    const std::string& op = syntax.op.text;
    const ir::Interval window = syntax.interval ? interval(*syntax.interval) : ir::Interval{};
    if (op == "separated") {
      if (window.upper.kind != BoundKind::Infinite || window.lower.open)
        throw ir::InputError(syntax.op.location, "write `separated by >= TIME`");
      return ir::separated(operands[0], window.lower);
    }
    if (syntax.interval && (op == "W" || op == "|->"))
      throw ir::InputError(syntax.interval->location, fmt::format("`{}` takes no interval", op));
    const bool first = syntax.interval && syntax.interval->braced && op != "[]";
    return requireSmall(first ? firstOccurrence(op == "U" ? operands[0] : ir::constant(true), operands.back(), window)
                              : applyConnective(op, window, operands),
                        syntax.op.location);
  }

  void findTriggers(const FormulaSyntax& syntax, bool underAlways) {
    const std::string& op = syntax.op.text;
    if (op == "/\\" || op == "[]") {
      for (const FormulaSyntax& operand : syntax.operands) findTriggers(operand, underAlways || op == "[]");
    } else if ((op == "->" && underAlways) || op == "=>" || op == "|->" || op == "separated") {
      const ir::Formula& premise = lowered_.at(syntax.operands.data());
      const bool lasts = ir::isAlways(premise) && premise->interval.startsAtZero();
      const ir::Formula& state = lasts ? premise->operands[1] : premise;
      if (ir::isStateFormula(state)) result_.triggers.push_back(state);
    }
  }

  TermMeaning& meaning_;
  LoweredFormula result_;
  /// Where the `?` stands.
  std::string question_;
  std::map<const FormulaSyntax*, ir::Formula> lowered_;
};

}  // namespace

ir::Formula requireSmall(ir::Formula formula, const ir::Location& location) {
  if (ir::sizeOf(formula) > ir::largestFormula)
    throw ir::InputError(location, "this formula is too large once `<->` and `W` are written out");
  return formula;
}

ir::Formula applyConnective(const std::string& op, const ir::Interval& interval,
                            const std::vector<ir::Formula>& operands) {
  if (op == "True" || op == "False") return ir::constant(op == "True");
  if (op == "~") return ir::negation(operands[0]);
  if (op == "O") return ir::next(operands[0]);
  if (op == "[]") return ir::always(operands[0], interval);
  if (op == "<>") return ir::eventually(operands[0], interval);
  if (op == "once") return ir::temporal(Modality::Once, interval, operands);
  if (op == "historically") return ir::temporal(Modality::Historically, interval, operands);
  if (op == "/\\") return ir::conjunction(operands);
  if (op == "\\/") return ir::disjunction(operands);
  if (op == "U") return ir::temporal(Modality::Until, interval, operands);
  if (op == "R") return ir::temporal(Modality::Release, interval, operands);
  if (op == "W") return ir::weakUntil(operands[0], operands[1]);
  if (op == "->") return ir::implication(operands[0], operands[1]);
  if (op == "<->") return ir::equivalence(operands[0], operands[1]);
  if (op == "|->") return ir::always(ir::implication(operands[0], ir::eventually(operands[1])));
  if (op == "=>") return ir::always(ir::implication(operands[0], operands[1]));
  if (op == "<=>") return ir::always(ir::equivalence(operands[0], operands[1]));
  return nullptr;
}

LoweredFormula lowerFormula(const FormulaSyntax& syntax, TermMeaning& meaning) {
  try {
    return Lowerer(meaning).run(syntax);
  } catch (const ir::InputError& error) {
    // A setting with a misspelt keyword reads as one atom.
    const std::string near = syntax.atom.size() > 1 ? suggestion(syntax.atom[0].text, entryKeywords()) : "";
    if (near.empty()) throw;
    throw error.withNote(syntax.atom[0].location, "this is read as a formula" + near);
  }
}

}  // namespace rtmcc::frontend
