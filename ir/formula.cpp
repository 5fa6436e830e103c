#include "ir/formula.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace rtmcc::ir {
namespace {

using enum Modality;

Formula make(Modality modality, std::uint32_t atom, const Interval& interval, std::vector<Formula> operands) {
  return std::make_shared<const FormulaNode>(FormulaNode{modality, atom, interval, std::move(operands)});
}

Modality dual(Modality modality) {
  switch (modality) {
    case True: return False;
    case False: return True;
    case Atom: return NotAtom;
    case NotAtom: return Atom;
    case And: return Or;
    case Or: return And;
    case Until: return Release;
    case Release: return Until;
    case Once: return Historically;
    case Historically: return Once;
    case Next: break;
  }
  return Next;
}

Formula junction(Modality modality, const std::vector<Formula>& operands) {
  const Modality unit = modality == And ? True : False;
  std::vector<Formula> kept;
  for (const Formula& operand : operands) {
    if (operand->modality == dual(unit)) return operand;
    // The parts of one operand already differ from one another.
    const std::size_t earlier = kept.size();
    for (const Formula& part : operand->modality == modality ? operand->operands : std::vector{operand}) {
      const auto same = [&](const Formula& other) { return equal(other, part); };
      if (part->modality != unit && std::ranges::none_of(std::span(kept).first(earlier), same)) kept.push_back(part);
    }
  }
  if (kept.size() == 1) return kept.front();
  return kept.empty() ? constant(unit == True) : make(modality, 0, {}, std::move(kept));
}

std::string toText(const Bound& bound) {
  if (bound.kind == BoundKind::Finite) return bound.value.get_str();
  return bound.kind == BoundKind::Infinite ? "inf" : "?";
}

}  // namespace

bool Interval::isEmpty() const {
  if (lower.kind != BoundKind::Finite || upper.kind != BoundKind::Finite) return false;
  return lower.value > upper.value || (lower.value == upper.value && (lower.open || upper.open));
}

Formula constant(bool value) { return make(value ? True : False, 0, {}, {}); }

Formula atom(std::uint32_t index) { return make(Atom, index, {}, {}); }

Formula negation(const Formula& formula) {
  std::vector<Formula> operands;
  operands.reserve(formula->operands.size());
  for (const Formula& operand : formula->operands) operands.push_back(negation(operand));
  return make(dual(formula->modality), formula->atom, formula->interval, std::move(operands));
}

Formula conjunction(const std::vector<Formula>& operands) { return junction(And, operands); }

Formula disjunction(const std::vector<Formula>& operands) { return junction(Or, operands); }

Formula implication(const Formula& premise, const Formula& conclusion) {
  return disjunction({negation(premise), conclusion});
}

Formula equivalence(const Formula& left, const Formula& right) {
  return conjunction({implication(left, right), implication(right, left)});
}

Formula temporal(Modality modality, const Interval& interval, std::vector<Formula> operands) {
  if (interval.isEmpty()) return constant(modality == Release || modality == Historically);
  return make(modality, 0, interval, std::move(operands));
}

Formula next(const Formula& operand) { return temporal(Next, {}, {operand}); }

Formula eventually(const Formula& operand, const Interval& interval) {
  return temporal(Until, interval, {constant(true), operand});
}

Formula always(const Formula& operand, const Interval& interval) {
  return temporal(Release, interval, {constant(false), operand});
}

Formula weakUntil(const Formula& left, const Formula& right) {
  return temporal(Release, {}, {right, disjunction({left, right})});
}

Formula separated(const Formula& operand, Bound gap) {
  gap.open = true;
  return always(implication(operand, weakUntil(operand, always(negation(operand), {{}, gap}))));
}

std::size_t sizeOf(const Formula& formula) {
  std::size_t size = 1;
  for (const Formula& operand : formula->operands) size += sizeOf(operand);
  return size;
}

bool equal(const Formula& left, const Formula& right) {
  return left == right ||
         (left->modality == right->modality && left->atom == right->atom && left->interval == right->interval &&
          std::ranges::equal(left->operands, right->operands,
                             [](const Formula& one, const Formula& other) { return equal(one, other); }));
}

bool isStateFormula(const Formula& formula) {
  return formula->modality <= Or && std::ranges::all_of(formula->operands, isStateFormula);
}

bool isEventually(const Formula& formula) {
  return formula->modality == Until && formula->operands[0]->modality == True;
}

bool isAlways(const Formula& formula) {
  return formula->modality == Release && formula->operands[0]->modality == False;
}

std::string toText(const Interval& interval) {
  if (interval.isEverything()) return "";
  return fmt::format("{}{},{}{}", interval.lower.open ? '(' : '[', toText(interval.lower), toText(interval.upper),
                     interval.upper.open ? ')' : ']');
}

std::string toText(const Formula& formula, const std::vector<std::string>& atoms) {
  std::vector<std::string> parts;
  for (const Formula& operand : formula->operands) {
    const bool binary = operand->operands.size() > 1 && !isEventually(operand) && !isAlways(operand);
    parts.push_back(binary ? "(" + toText(operand, atoms) + ")" : toText(operand, atoms));
  }
  const std::string interval = toText(formula->interval);
  if (isEventually(formula) || isAlways(formula)) {
    return fmt::format("{}{} {}", isAlways(formula) ? "[]" : "<>", interval, parts[1]);
  }
  switch (formula->modality) {
    case True: return "True";
    case False: return "False";
    case Atom: return atoms[formula->atom];
    case NotAtom: return "~ " + atoms[formula->atom];
    case And: return fmt::format("{}", fmt::join(parts, " /\\ "));
    case Or: return fmt::format("{}", fmt::join(parts, " \\/ "));
    case Next: return "O " + parts[0];
    case Until: return fmt::format("{} U{} {}", parts[0], interval, parts[1]);
    case Release: return fmt::format("{} R{} {}", parts[0], interval, parts[1]);
    case Once: return fmt::format("once{} {}", interval, parts[0]);
    case Historically: break;
  }
  return fmt::format("historically{} {}", interval, parts[0]);
}

}  // namespace rtmcc::ir
