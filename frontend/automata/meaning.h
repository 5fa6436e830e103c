#pragma once

#include "frontend/automata/translator.h"
#include "frontend/mtl/properties.h"

namespace rtmcc::frontend::automata {

/// The meaning of atoms and bounds, once the translator has read the model.
std::unique_ptr<TermMeaning> meaningIn(Translator& translator);

}  // namespace rtmcc::frontend::automata
