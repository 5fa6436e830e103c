#pragma once

#include "frontend/automata/translator.h"
#include "frontend/mtl/properties.h"

namespace rtmcc::frontend::automata {

/// Returns the formula after `|=`, if there is one.
std::optional<PropertySyntax> readTimedSystem(const SourcePtr& source, Translator& translator);

}  // namespace rtmcc::frontend::automata
