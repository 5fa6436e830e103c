#include <stdexcept>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

using namespace automata;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(std::string("invalid machine: ") + what);
}

void verify(const Machine& machine, const Expr& expr, std::int64_t function) {
  if (expr->op == Op::Load || expr->op == Op::Store) {
    const Range address = expr->operands[0]->range;
    require(address.low >= 0 && address.low < std::ssize(machine.network.cells), "an address is outside memory");
  }
  if (expr->op == Op::Call) require(expr->value >= 1 && expr->value < function, "a call goes to no earlier function");
  if (expr->op == Op::Check) require(expr->value < std::ssize(machine.network.failures), "a check has no message");
  for (const Expr& operand : expr->operands) verify(machine, operand, function);
}

void verify(const Machine& machine, const Condition& condition) {
  require(condition.test.function <= machine.functions.size(), "a test has no function");
  for (const Comparison& comparison : condition.comparisons)
    require(comparison.clock > 0 && comparison.clock < machine.network.clocks.size(), "a comparison has no clock");
}

}  // namespace

void verify(const Machine& machine) {
  for (std::int64_t index = 0; index < std::ssize(machine.functions); ++index)
    verify(machine, machine.functions[index].body, index + 1);
  for (const Process& process : machine.network.processes) {
    require(!process.initial.empty(), "a process has no initial location");
    for (const Place& place : process.places) {
      verify(machine, place.invariant);
      for (const Edge& edge : place.edges) {
        verify(machine, edge.guard);
        require(edge.target < process.places.size(), "an edge has no target");
        require(edge.channel.constant < std::ssize(machine.network.channels), "an edge has no channel");
      }
    }
  }
}

}  // namespace rtmcc::ir::machine
