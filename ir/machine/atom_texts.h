#pragma once

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {

/// A name for each atom of a query, for traces. One that is an expression is written out, with its constants folded.
std::vector<std::string> atomTexts(const Machine& machine, const automata::Query& query);

}  // namespace rtmcc::ir::machine
