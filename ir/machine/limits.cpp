// Location-dependent LU bounds, after Behrmann, Bouyer, Fleury and Larsen, "Static guard analysis in timed automata
// verification". A clock without limits in a location is dead there.
#include <algorithm>
#include <map>
#include <set>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

using namespace automata;
using Limits = std::map<std::uint32_t, ClockLimits>;
using Clocks = std::set<std::uint32_t>;

/// Narrower than the declared range where a variable is never assigned.
Range valuesOf(const Machine& machine, const Expr& expr) {
  if (expr->op == Op::Load && constantOf(expr->operands[0])) {
    const Cell& cell = machine.network.cells[expr->operands[0]->value];
    if (cell.kind == CellKind::State && !cell.written) return {cell.initial, cell.initial};
  }
  if (expr->op == Op::Constant || expr->op > Op::Unequal) return expr->range;
  const auto operand = [&](std::size_t index) { return make(Op::Load, {}, valuesOf(machine, expr->operands[index])); };
  return binary(expr->op, operand(0), operand(1))->range;
}

/// Adds the clocks that every evaluation sets, given those of each function that it may call. Returns whether
/// evaluation surely goes on afterwards.
bool findResets(const std::vector<Clocks>& byFunction, const Expr& expr, Clocks& clocks) {
  if (expr->op == Op::Reset && constantOf(expr->operands[0])) clocks.insert(expr->operands[0]->value);
  if (expr->op == Op::Call) clocks.insert(byFunction[expr->value].begin(), byFunction[expr->value].end());
  Clocks unsure;
  auto& into = expr->op == Op::Choose || expr->op == Op::While ? unsure : clocks;
  return std::ranges::all_of(expr->operands, [&](const Expr& part) { return findResets(byFunction, part, into); }) &&
         expr->op != Op::Return;
}

bool raise(Limits& limits, const ClockLimits& by) {
  ClockLimits& known = limits.try_emplace(by.clock, ClockLimits{by.clock}).first->second;
  const bool raised = by.lower > known.lower || by.upper > known.upper;
  known = {by.clock, std::max(known.lower, by.lower), std::max(known.upper, by.upper)};
  return raised;
}

bool mayReceiveBroadcast(const Network& network, const Edge& edge) {
  if (edge.role != Role::Receive) return false;
  return edge.channel.function != 0 ? std::ranges::any_of(network.channels, &Channel::broadcast)
                                    : network.channels[edge.channel.constant].broadcast;
}

void findLimits(const Machine& machine, const std::vector<Clocks>& resets, Process& process) {
  struct Arrival {
    std::size_t source;
    const Clocks* resets;
  };
  const Network& network = machine.network;
  std::vector<Limits> limits(process.places.size());
  std::vector<std::vector<Arrival>> arrivals(limits.size());
  std::set<std::size_t> waiting;
  for (std::size_t at = 0; at < limits.size(); ++at) {
    waiting.insert(at);
    for (const Comparison& comparison : process.places[at].invariant.comparisons)
      raise(limits[at], limitsOf(machine, comparison, network.hasPriorities));
    for (const Edge& edge : process.places[at].edges) {
      // Priorities and broadcasts also ask whether an edge is disabled.
      const bool negatable =
          !edge.guard.comparisons.empty() && (network.hasPriorities || mayReceiveBroadcast(network, edge));
      for (const Comparison& comparison : edge.guard.comparisons)
        raise(limits[at], limitsOf(machine, comparison, negatable));
      arrivals[edge.target].push_back({at, &resets[edge.update.function]});
    }
  }
  while (!waiting.empty()) {
    const std::size_t target = waiting.extract(std::prev(waiting.end())).value();
    for (const Arrival& arrival : arrivals[target]) {
      for (const auto& [clock, later] : limits[target]) {
        if (!arrival.resets->contains(clock) && raise(limits[arrival.source], later)) waiting.insert(arrival.source);
      }
    }
  }
  for (std::size_t at = 0; at < limits.size(); ++at) {
    for (const auto& [clock, found] : limits[at]) process.places[at].limits.push_back(found);
  }
}

}  // namespace

ClockLimits limitsOf(const Machine& machine, const Comparison& comparison, bool negatable) {
  const auto most = static_cast<std::int32_t>(
      std::clamp<std::int64_t>(valuesOf(machine, machine.expression(comparison.bound)).high, 0, largestSum));
  return {comparison.clock, negatable || !comparison.upper ? most : -1, negatable || comparison.upper ? most : -1};
}

void findClockLimits(Machine& machine) {
  // By the number of the function. A function calls only earlier ones.
  std::vector<Clocks> resets(machine.functions.size() + 1);
  for (std::size_t index = 0; index < machine.functions.size(); ++index)
    findResets(resets, machine.functions[index].body, resets[index + 1]);
  for (Process& process : machine.network.processes) findLimits(machine, resets, process);
}

}  // namespace rtmcc::ir::machine
