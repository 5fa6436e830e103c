#include <unordered_map>
#include <utility>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

class Evaluator {
 public:
  Evaluator(const Machine& machine, const Location& location) : machine_(machine), location_(location) {}

  std::int64_t run(const Expr& expr) {
    if (--fuel_ < 0) throw InputError(location_, "this value takes too long to compute");
    const std::vector<Expr>& operands = expr->operands;
    switch (expr->op) {
      case Op::Constant: return expr->value;
      case Op::Load: return load(run(operands[0]));
      case Op::Choose: return run(operands[run(operands[0]) != 0 ? 1 : 2]);
      case Op::Sequence: return runAll(operands);
      case Op::Check:
      case Op::Require: return check(*expr, run(operands[0]));
      case Op::Reset: throw InputError(location_, "a clock cannot be set here");
      case Op::While:
        while (!returned_ && run(operands[0]) != 0 && !returned_) run(operands[1]);
        return 0;
      case Op::Return: return *(returned_ = run(operands[0]));
      case Op::Call: {
        const std::int64_t last = run(machine_.functions[expr->value - 1].body);
        return std::exchange(returned_, std::nullopt).value_or(last);
      }
      default: break;
    }
    const std::int64_t left = run(operands[0]);
    const std::int64_t right = run(operands[1]);
    return expr->op == Op::Store ? stored_[left] = right : apply(expr->op, left, right);
  }

 private:
  [[nodiscard]] std::int64_t load(std::int64_t address) const {
    const auto found = stored_.find(address);
    return found != stored_.end() ? found->second : machine_.network.cells[address].initial;
  }

  std::int64_t runAll(const std::vector<Expr>& parts) {
    std::int64_t last = 0;
    for (const Expr& part : parts) {
      if (!returned_) last = run(part);
    }
    return last;
  }

  [[nodiscard]] std::int64_t check(const ExprNode& node, std::int64_t value) const {
    if (value >= node.range.low && value <= node.range.high) return value;
    throw InputError(location_, machine_.network.failures[node.value].about(value));
  }

  const Machine& machine_;
  const Location& location_;
  std::unordered_map<std::int64_t, std::int64_t> stored_;
  std::optional<std::int64_t> returned_;
  std::int64_t fuel_ = 50'000'000;
};

}  // namespace

std::int64_t evaluate(const Machine& machine, const Expr& expr, const Location& location) {
  return constantOf(expr) ? expr->value : Evaluator(machine, location).run(expr);
}

}  // namespace rtmcc::ir::machine
