#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/automata/translator.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

namespace m = ir::machine;
using m::Op;

namespace {

constexpr std::size_t mostClauses = 4096;

Term conditionTerm(ir::Formula formula) { return {.kind = Term::Kind::Condition, .condition = std::move(formula)}; }

/// A test that is true settles a disjunction, so beside one other clause it only switches that clause's bounds off.
std::vector<Clause> disjoin(std::vector<Clause> all) {
  const auto timed =
      std::ranges::stable_partition(all, [](const Clause& clause) { return clause.comparisons.empty(); });
  std::vector<Expr> tests;
  for (auto clause = all.begin(); clause != timed.begin(); ++clause) tests.push_back(clause->test);
  if (tests.empty()) return all;
  const Expr settled = combine(tests, m::number(0), m::either);
  all.erase(all.begin(), timed.begin());
  if (all.size() != 1) {
    for (Clause& clause : all) clause.test = m::both(m::negated(settled), clause.test);
    all.push_back({settled, {}});
    return all;
  }
  all[0].test = m::either(settled, all[0].test);
  for (Clause::Bounded& bounded : all[0].comparisons) bounded.when = m::both(m::negated(settled), bounded.when);
  return all;
}

}  // namespace

ir::Formula Translator::addAtom(Atom atom, Expr test) {
  atoms_.emplace_back(std::move(atom), std::move(test));
  return ir::atom(atoms_.size() - 1);
}

ir::Formula Translator::condition(const Term& term, const ir::Location& location) {
  if (term.kind == Term::Kind::Condition) return term.condition;
  const Expr test = m::truth(number(term, location));
  return constantOf(test) ? ir::constant(test->value != 0) : addAtom({}, test);
}

Term Translator::logic(const std::string& sign, const Term& left, const Term& right, const Syntax& expr) {
  const bool conjoins = sign == "&&" || sign == "and";
  if (left.kind != Term::Kind::Condition && right.kind != Term::Kind::Condition) {
    const Expr one = number(left, expr[0].location);
    const Expr other = number(right, expr[1].location);
    if (sign == "xor") return valueTerm(binary(Op::Unequal, m::truth(one), m::truth(other)));
    return valueTerm(conjoins ? m::both(one, other) : m::either(sign == "imply" ? m::negated(one) : one, other));
  }
  const ir::Formula one = condition(left, expr[0].location);
  const ir::Formula other = condition(right, expr[1].location);
  if (sign == "xor") throw ir::InputError(expr.location, "`xor` of comparisons of clocks is not supported");
  const ir::Formula either = sign == "imply" ? ir::negation(one) : one;
  const ir::Formula joined = conjoins ? ir::conjunction({one, other}) : ir::disjunction({either, other});
  if (ir::sizeOf(joined) > ir::largestFormula)
    throw ir::LimitError(
        expr.location, fmt::format("written out, this condition on clocks has more than {} parts", ir::largestFormula));
  return conditionTerm(joined);
}

ir::Formula Translator::compareClock(const Expr& clock, const std::string& sign, const Expr& bound) {
  if (sign == "!=") return ir::negation(compareClock(clock, "==", bound));
  if (sign == "==") return ir::conjunction({compareClock(clock, "<=", bound), compareClock(clock, ">=", bound)});
  if (constantOf(clock)) {
    const Comparison comparison{static_cast<std::uint32_t>(clock->value), sign[0] == '<', sign.size() == 1,
                                machine.compile(bound)};
    return addAtom({"", AtomKind::Clock, {}, comparison});
  }
  std::vector<ir::Formula> cases;
  const std::int64_t last = std::min(clock->range.high, std::ssize(network.clocks) - 1);
  for (std::int64_t index = std::max<std::int64_t>(clock->range.low, 1); index <= last; ++index) {
    cases.push_back(ir::implication(addAtom({}, binary(Op::Equal, clock, m::number(index))),
                                    compareClock(m::number(index), sign, bound)));
  }
  return ir::conjunction(cases);
}

Term Translator::clockOperation(std::string sign, Term left, Term right, const Syntax& expr) {
  if (left.isClock() && right.isClock())
    throw ir::InputError(expr.location, "diagonal constraints, which compare two clocks, are not supported");
  const bool compares = sign == "<" || sign == "<=" || sign == ">" || sign == ">=" || sign == "==" || sign == "!=";
  if (!compares && sign != "+" && (sign != "-" || right.isClock()))
    throw ir::InputError(expr.location, fmt::format("`{}` cannot be applied to a clock in this way", sign));
  if (right.isClock()) {
    std::swap(left, right);
    if (sign[0] == '<' || sign[0] == '>') sign[0] = sign[0] == '<' ? '>' : '<';
  }
  const Expr offset = left.offsetOrZero();
  const Expr value = number(right, expr.location);
  if (compares)
    return conditionTerm(compareClock(
        load(left), sign, arithmetic("+", value, arithmetic("-", m::number(0), offset, expr.location), expr.location)));
  left.offset = arithmetic(sign, offset, value, expr.location);
  return left;
}

std::vector<Clause> Translator::clauses(const ir::Formula& formula, const ir::Location& location) {
  if (formula->modality == Modality::False) return {};
  if (formula->modality == Modality::Atom || formula->modality == Modality::NotAtom) {
    const bool negated = formula->modality == Modality::NotAtom;
    auto [atom, test] = atoms_[formula->atom];
    if (atom.kind == AtomKind::Test) return {{negated ? m::negated(test) : test, {}}};
    if (atom.kind != AtomKind::Clock) throw ir::InputError(location, "`deadlock` can be used only in a query");
    atom.comparison.upper ^= negated;
    atom.comparison.strict ^= negated;
    return {{m::number(1), {{atom.comparison, m::number(1)}}}};
  }
  std::vector<Clause> all;
  if (formula->modality != Modality::Or) all.push_back({m::number(1), {}});
  for (const ir::Formula& operand : formula->operands) {
    const std::vector<Clause> more = clauses(operand, location);
    const bool disjoins = formula->modality == Modality::Or;
    if ((disjoins ? all.size() + more.size() : all.size() * more.size()) > mostClauses)
      throw ir::InputError(location, "this condition has too many cases");
    if (disjoins) {
      all.insert(all.end(), more.begin(), more.end());
      continue;
    }
    for (Clause& one : std::exchange(all, {})) {
      for (const Clause& other : more) {
        all.push_back({m::both(one.test, other.test), {}});
        // The last case takes the comparisons, so a long conjunction copies none.
        &other == &more.back() ? all.back().comparisons.swap(one.comparisons)
                               : all.back().comparisons.assign(one.comparisons.begin(), one.comparisons.end());
        std::ranges::copy(other.comparisons, std::back_inserter(all.back().comparisons));
      }
    }
  }
  return formula->modality == Modality::Or ? disjoin(std::move(all)) : all;
}

std::vector<Condition> Translator::guards(std::span<const Syntax> exprs, const Scope& scope) {
  std::vector<ir::Formula> parts;
  for (const Syntax& expr : exprs) parts.push_back(condition(pureTerm(expr, scope), expr.location));
  std::vector<Condition> conditions;
  for (Clause& clause : clauses(ir::conjunction(parts), exprs.empty() ? machine.origin : exprs[0].location)) {
    spend(1 + std::ssize(clause.comparisons), exprs.empty() ? machine.origin : exprs[0].location);
    conditions.push_back({machine.compile(clause.test), {}});
    for (auto& [comparison, when] : clause.comparisons) {
      comparison.when = machine.compile(when);
      conditions.back().comparisons.push_back(comparison);
    }
  }
  return conditions;
}

Condition Translator::invariant(std::span<const Syntax> exprs, const Scope& scope) {
  const std::vector<Condition> cases = guards(exprs, scope);
  if (cases.size() > 1)
    throw ir::InputError(exprs[0].location, "an invariant cannot offer a choice between bounds on clocks");
  return cases.empty() ? Condition{{0}, {}} : cases[0];
}

ir::Formula Translator::adopt(const ir::Formula& formula, Query& query,
                              std::map<std::uint32_t, std::uint32_t>& adopted) {
  ir::FormulaNode node = *formula;
  for (ir::Formula& operand : node.operands) operand = adopt(operand, query, adopted);
  if (node.modality == Modality::Atom || node.modality == Modality::NotAtom) {
    const auto [found, isNew] = adopted.try_emplace(node.atom, query.atoms.size());
    if (isNew) {
      const auto& [atom, value] = atoms_[node.atom];
      query.atoms.push_back(atom);
      if (value) query.atoms.back().value = machine.compile(value);
    }
    node.atom = found->second;
  }
  return std::make_shared<const ir::FormulaNode>(std::move(node));
}

}  // namespace rtmcc::frontend::automata
