#pragma once

#include "frontend/frontend.h"

// The two families of languages. Each reader joins a model with its properties.
namespace rtmcc::frontend {

/// Also gives the files that the models load.
ir::Program readMaude(const Request& request, std::vector<SourcePtr>& loadedFiles);

namespace automata {
ir::Program readAutomata(const Request& request);
}

}  // namespace rtmcc::frontend
