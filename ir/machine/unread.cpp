// A variable that neither the model nor the query ever reads cannot change an answer, so states need not differ in it.
#include <algorithm>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

using namespace automata;

class Reads {
 public:
  explicit Reads(const Machine& machine)
      : machine_(machine), cells_(machine.network.cells.size()), functions_(machine.functions.size() + 1) {}

  [[nodiscard]] bool contains(std::size_t cell) const { return cells_[cell]; }

  void add(Code code) {
    if (code.function == 0 || functions_[code.function]) return;
    functions_[code.function] = true;
    add(machine_.expression(code));
  }

  void add(const Condition& condition) {
    add(condition.test);
    for (const Comparison& comparison : condition.comparisons) {
      add(comparison.bound);
      add(comparison.when);
    }
  }

 private:
  void add(const Expr& expr) {
    if (expr->op == Op::Call) add(Code{0, static_cast<std::uint32_t>(expr->value)});
    if (expr->op == Op::Load) {
      const Range address = expr->operands[0]->range;
      std::fill(cells_.begin() + address.low, cells_.begin() + std::min(address.high + 1, std::ssize(cells_)), true);
    }
    for (const Expr& operand : expr->operands) add(operand);
  }

  const Machine& machine_;
  std::vector<bool> cells_;
  std::vector<bool> functions_;
};

}  // namespace

void findUnreadCells(Machine& machine) {
  Network& network = machine.network;
  Reads ofModel(machine);
  for (const Process& process : network.processes) {
    for (const Place& place : process.places) {
      ofModel.add(place.invariant);
      for (const Edge& edge : place.edges) {
        ofModel.add(edge.guard);
        ofModel.add(edge.channel);
        ofModel.add(edge.update);
      }
    }
  }
  const std::vector<Field> fields = layoutOf(network);
  for (Query& query : network.queries) {
    Reads reads = ofModel;
    for (const Atom& atom : query.atoms) reads.add(Condition{atom.value, {atom.comparison}});
    for (const Measure& measure : query.measures) reads.add(measure.value);
    query.unread.assign(network.words, 0);
    for (const Field& field : fields) {
      if (machine.reduce && network.cells[field.cell].kind == CellKind::State && !reads.contains(field.cell))
        query.unread[field.word] |= ((std::uint64_t{1} << field.bits) - 1) << field.shift;
    }
  }
}

}  // namespace rtmcc::ir::machine
