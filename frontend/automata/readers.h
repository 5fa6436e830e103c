#pragma once

#include "frontend/automata/translator.h"
#include "frontend/frontend.h"
#include "frontend/mtl/properties.h"

namespace rtmcc::frontend::automata {

/// In lower case, with its period.
std::string extensionOf(const SourcePtr& source);
/// Whether a file's name says that it holds automata.
bool isAutomata(const SourcePtr& model);

/// Reads a request whose model is made of automata.
ir::Program readAutomata(const Request& request);

/// Returns the words of each query in the file.
std::vector<std::vector<Token>> readUppaal(const SourcePtr& source, Translator& translator);
void readTChecker(const SourcePtr& source, Translator& translator);
void readDevs(const SourcePtr& source, Translator& translator);
/// Returns the formula after `|=`, if there is one.
std::optional<PropertySyntax> readTimedSystem(const SourcePtr& source, Translator& translator);

/// The meaning of atoms and bounds, once the translator has read the model.
std::unique_ptr<TermMeaning> meaningIn(Translator& translator);

/// The words of each query of a `.q` file.
std::vector<std::vector<Token>> splitQueries(const SourcePtr& source);
/// Whether words begin as only UPPAAL's queries do, or hold its `-->`.
bool looksLikeQuery(const std::vector<Token>& words);
/// Fills in one of UPPAAL's queries, and returns what the search must look for.
ir::Formula readQuery(std::vector<Token> words, Translator& translator, Query& query);

}  // namespace rtmcc::frontend::automata
