#include "ir/machine/atom_texts.h"

#include <fmt/format.h>

#include <algorithm>

namespace rtmcc::ir::machine {
namespace {

using namespace automata;

constexpr const char* omitted = "...";

/// Writes an expression as a user would. What has no such form, or comes after many operators, is left out.
class Speller {
 public:
  explicit Speller(const Machine& machine) : machine_(machine), network_(machine.network) {}

  std::string whole(const Expr& expr) {
    if (--room_ < 0) return omitted;
    const std::vector<Expr>& operands = expr->operands;
    switch (expr->op) {
      case Op::Constant: return std::to_string(expr->value);
      case Op::Check: return whole(operands[0]);
      case Op::Sequence: return whole(operands.back());
      case Op::Load: return variable(operands[0]);
      case Op::Call: return fmt::format("{}({})", machine_.functions[expr->value - 1].name, omitted);
      case Op::Choose:
        if (constantOf(operands[2]) == 0 && expr->range.high <= 1) return joined(operands[0], "&&", operands[1]);
        if (constantOf(operands[1]) == 1 && expr->range.high <= 1) return joined(operands[0], "||", operands[2]);
        return joined(operands[0], "?", operands[1]).append(" : ").append(part(operands[2]));
      default: return expr->op <= Op::Unequal ? operation(expr->op, operands[0], operands[1]) : omitted;
    }
  }

 private:
  std::string part(const Expr& expr) {
    const std::string text = whole(expr);
    return text.find(' ') == std::string::npos ? text : "(" + text + ")";
  }

  std::string joined(const Expr& left, std::string_view sign, const Expr& right) {
    const std::string first = part(left);
    return fmt::format("{} {} {}", first, sign, part(right));
  }

  [[nodiscard]] std::string variable(const Expr& address) const {
    const auto index = static_cast<std::size_t>(address->range.low);
    if (index >= network_.cells.size()) return omitted;
    const std::string& name = network_.cells[index].name;
    return constantOf(address) ? name : fmt::format("{}[{}]", name.substr(0, name.rfind('[')), omitted);
  }

  std::string operation(Op op, const Expr& left, const Expr& right) {
    const std::optional<std::int64_t> value = constantOf(right);
    const auto owner = std::ranges::find_if(network_.processes, [&](const Process& process) {
      return left->op == Op::Load && constantOf(left->operands[0]) == process.cell;
    });
    if (op == Op::Equal && value && owner != network_.processes.end())
      return owner->name + "." + owner->places[*value].name;
    if (op == Op::Equal && value == 0 && left->op != Op::Load && left->range.low >= 0 && left->range.high <= 1)
      return "!" + part(left);
    const bool isOrder = op == Op::Less || op == Op::AtMost;
    if (isOrder && constantOf(left)) return joined(right, op == Op::Less ? ">" : ">=", left);
    return joined(left, signOf(op), right);
  }

  const Machine& machine_;
  const Network& network_;
  int room_ = 40;
};

std::string textOf(const Machine& machine, const Atom& atom) {
  if (!atom.text.empty()) return atom.text;
  if (atom.kind != AtomKind::Clock) return Speller(machine).whole(machine.expression(atom.value));
  const Comparison& comparison = atom.comparison;
  return fmt::format("{} {} {}", machine.network.clocks[comparison.clock], signOf(comparison),
                     Speller(machine).whole(machine.expression(comparison.bound)));
}

}  // namespace

std::vector<std::string> atomTexts(const Machine& machine, const Query& query) {
  std::vector<std::string> texts;
  for (const Atom& atom : query.atoms) {
    const std::string text = textOf(machine, atom);
    // Two atoms may differ only in what is left out.
    const bool clashes = text.find(omitted) != std::string::npos && std::ranges::count(texts, text) > 0;
    texts.push_back(clashes ? fmt::format("{} #{}", text, texts.size() + 1) : text);
  }
  return texts;
}

}  // namespace rtmcc::ir::machine
