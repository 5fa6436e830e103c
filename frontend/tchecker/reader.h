#pragma once

#include "frontend/automata/translator.h"
#include "frontend/source.h"

namespace rtmcc::frontend::automata {

void readTChecker(const SourcePtr& source, Translator& translator);

}  // namespace rtmcc::frontend::automata
