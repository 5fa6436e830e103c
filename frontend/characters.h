#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "ir/diagnostic.h"

// The characters beyond ASCII that reach a model from papers, word processors and web pages. All text is UTF-8.
namespace rtmcc::frontend {

/// A symbol that people paste from papers. It needs no space around it.
struct PastedSymbol {
  std::string_view symbol;
  /// What it stands for in a formula, and in an expression or a query of automata; empty where it means nothing.
  std::string_view inFormula;
  std::string_view inExpression;
};

/// The symbol at the start of a text, or null.
const PastedSymbol* pastedSymbolAt(std::string_view text);

/// The bytes of the space, of any width, at the start of a text; 0 if there is none.
std::size_t spaceLength(std::string_view text);

using ir::continuesCharacter;
std::uint32_t characterCount(std::string_view text);
void appendUtf8(std::string& text, char32_t code);

/// The same errors, with a note after each that points at a character which only looks like a plain one.
ir::InputError withCharacterNotes(const ir::InputError& error);

}  // namespace rtmcc::frontend
