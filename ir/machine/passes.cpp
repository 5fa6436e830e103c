#include <bit>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {

using namespace automata;

std::vector<Field> layoutOf(const Network& network) {
  std::vector<Field> fields;
  Field next;
  for (; next.cell < network.cells.size(); ++next.cell) {
    const Cell& cell = network.cells[next.cell];
    if (!cell.varies()) continue;
    next.bits = std::bit_width(static_cast<std::uint64_t>(std::int64_t{cell.high} - cell.low));
    if (next.shift + next.bits > 64) next = {next.cell, next.word + 1, 0, next.bits};
    fields.push_back(next);
    next.shift += next.bits;
  }
  return fields;
}

void runPasses(Machine& machine) {
  verify(machine);
  findClockLimits(machine);
  buildObservers(machine);
  const std::vector<Field> fields = layoutOf(machine.network);
  machine.network.words = fields.empty() ? 1 : fields.back().word + 1;
  findUnreadCells(machine);
}

}  // namespace rtmcc::ir::machine
