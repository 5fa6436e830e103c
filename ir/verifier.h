#pragma once

#include <string_view>

#include "ir/unit.h"

namespace rtmcc::ir {

/// Checks what later stages rely on: terms are well-kinded, variables are bound before use, observers are closed.
/// A failure is a fault of the compiler, thrown as std::logic_error that names `stage`.
void verify(const Unit& unit, std::string_view stage);

}  // namespace rtmcc::ir
