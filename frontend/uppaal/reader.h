#pragma once

#include "frontend/automata/translator.h"
#include "frontend/source.h"

namespace rtmcc::frontend::automata {

/// Returns the words of each query in the file.
std::vector<std::vector<Token>> readUppaal(const SourcePtr& source, Translator& translator);

/// The words of each query of a `.q` file.
std::vector<std::vector<Token>> splitQueries(const SourcePtr& source);
/// Whether words begin as only UPPAAL's queries do, or hold its `-->`.
bool looksLikeQuery(const std::vector<Token>& words);
/// Fills in one of UPPAAL's queries, and returns what the search must look for.
ir::Formula readQuery(std::vector<Token> words, Translator& translator, Query& query);

}  // namespace rtmcc::frontend::automata
