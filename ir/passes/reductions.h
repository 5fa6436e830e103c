#pragma once

#include "ir/unit.h"

// The analyses behind the pass `reductions`. Each takes a unit with one query and only the statements that it can use.
namespace rtmcc::ir {

/// The attributes that change, but whose values cannot reach a pattern, a condition, a duration or an atom.
std::vector<DroppedField> findDroppedFields(const Unit& unit);

/// Names of objects that the statements only copy and compare, and that the initial state treats alike.
std::optional<Symmetry> findSymmetry(const Unit& unit);

}  // namespace rtmcc::ir
