#pragma once

#include "codegen/functions.h"

namespace rtmcc::codegen {

/// Gives the runtime the functions of a unit's queries: goals, triggers, observers and the footprints of atoms.
void exportQueries(Functions& functions);

}  // namespace rtmcc::codegen
