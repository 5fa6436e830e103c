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

/// Throws if a file would have more words than a reader takes: `count` of them, up to this one.
void requireFewWords(std::size_t count, const Token& last);

/// 1 for an opening bracket of any shape, -1 for a closing one, else 0.
int nesting(const Token& token);

/// Whether no space lies between two tokens.
bool adjacent(const Token& left, const Token& right);

inline bool endsLine(Tokens tokens, std::size_t at) {
  return at + 1 >= tokens.size() || tokens[at + 1].location.line > tokens[at].location.line;
}

/// The tokens on one line, spaced as they were written.
std::string spell(Tokens tokens);

/// From the first token to the last one on its line.
ir::Location locate(Tokens tokens);

/// The places, outside parentheses, at which these words follow one another.
std::vector<std::size_t> findWords(Tokens tokens, std::initializer_list<std::string_view> words);

/// Whether the tokens begin with these words; if so, drops them.
bool skipWords(Tokens& tokens, std::initializer_list<std::string_view> words);

/// The candidate nearest to a misspelt name, or nothing if none is near.
std::string nearest(const std::string& name, const std::vector<std::string>& candidates);

/// "; did you mean `x`?" for that candidate, or nothing.
std::string suggestion(const std::string& name, const std::vector<std::string>& candidates);

/// The same, among the keys of a map.
template <class Map>
std::string suggestionAmongKeys(const std::string& name, const Map& known) {
  std::vector<std::string> candidates;
  candidates.reserve(known.size());
  for (const auto& entry : known) candidates.push_back(entry.first);
  return suggestion(name, candidates);
}

}  // namespace rtmcc::frontend
