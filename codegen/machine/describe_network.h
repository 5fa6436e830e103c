#pragma once

#include "ir/machine/machine.h"

namespace rtmcc::codegen {

/// A machine's network with the texts that its checker shows: the source of each edge, and the atoms.
automata::Network describeNetwork(const ir::machine::Machine& machine);

}  // namespace rtmcc::codegen
