#pragma once

#include "frontend/grammar/antlr_input.h"

// What to leave out in order to read on after a syntax error; see Recovery::pieceAround.
namespace rtmcc::frontend::automata {

/// A declaration or a whole function. Inside a model of RT-DEVS, one of its items.
inline std::pair<std::size_t, std::size_t> declarationAround(const TypedTokens& words, std::size_t at) {
  std::size_t first = 0;
  int depth = 0;
  bool inBody = false;
  for (std::size_t index = 0; index < words.size(); ++index) {
    const std::string& word = words[index].token.text;
    const bool isHeading = words[first].token.text == "atomic" || words[first].token.text == "coupled";
    if (depth == 0 && ((word == "{" && isHeading) || word == "}")) {
      if (index >= at) return {first, isHeading ? first : index};
      first = index + 1;
      continue;
    }
    if (word == "{" && depth++ == 0 && index > 0)
      inBody = !words[index - 1].token.text.ends_with('=') && words[index - 1].token.text != "struct";
    if (word == "}") --depth;
    if (depth > 0 || (word != ";" && (word != "}" || !inBody))) continue;
    if (index >= at) return {first, index + 1};
    first = index + 1;
  }
  return {};
}

/// A state or a transition of a `.ta` file that has a line to itself.
inline std::pair<std::size_t, std::size_t> lineAround(const TypedTokens& words, std::size_t at) {
  const auto onLine = [&](std::size_t index) {
    return words[index].token.location.line == words[at].token.location.line;
  };
  std::size_t first = at;
  std::size_t last = at;
  while (first > 0 && onLine(first - 1)) --first;
  while (last < words.size() && onLine(last) && words[last].token.text != ";") ++last;
  const bool follows = first > 0 && (words[first - 1].token.text == "}" || words[first - 1].token.text == "trans");
  return {first, follows && last > first && words[last - 1].token.text == "}" ? last : first};
}

}  // namespace rtmcc::frontend::automata
