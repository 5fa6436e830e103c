#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ir/diagnostic.h"

namespace rtmcc::frontend {

/// A word or a name, and where it stands.
struct Token {
  std::string text;
  ir::Location location;
};

using Tokens = std::span<const Token>;

/// Brackets may nest this deep.
inline constexpr int deepestNesting = 500;

/// 1 for an opening bracket of any shape, -1 for a closing one, else 0.
int nesting(const Token& token);

/// Whether no space lies between two tokens.
bool adjacent(const Token& left, const Token& right);

/// The tokens on one line, spaced as they were written.
std::string spell(Tokens tokens);

/// From the first token to the last one on its line.
ir::Location locate(Tokens tokens);

/// The places, outside parentheses, at which these words follow one another.
std::vector<std::size_t> findWords(Tokens tokens, std::initializer_list<std::string_view> words);

/// Whether the tokens begin with these words; if so, drops them.
bool skipWords(Tokens& tokens, std::initializer_list<std::string_view> words);

/// "; did you mean `x`?" for the candidate nearest to a misspelt name, or nothing.
std::string suggestion(const std::string& name, const std::vector<std::string>& candidates);

}  // namespace rtmcc::frontend
