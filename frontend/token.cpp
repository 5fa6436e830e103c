#include "frontend/token.h"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

bool isLetter(char byte) { return std::isalnum(static_cast<unsigned char>(byte)) != 0; }

bool startsWith(Tokens tokens, std::initializer_list<std::string_view> words) {
  return tokens.size() >= words.size() && std::ranges::equal(tokens.first(words.size()), words, {}, &Token::text);
}

/// Case is ignored, and swapping two neighbours counts as one slip.
std::size_t editDistance(const std::string& from, const std::string& to) {
  const auto same = [&](std::size_t one, std::size_t other) {
    return std::tolower(static_cast<unsigned char>(from[one - 1])) ==
           std::tolower(static_cast<unsigned char>(to[other - 1]));
  };
  std::vector<std::size_t> older(to.size() + 1);
  std::vector<std::size_t> above = older;
  std::vector<std::size_t> row = older;
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t line = 1; line <= from.size(); ++line) {
    older = std::exchange(above, row);
    row[0] = line;
    for (std::size_t at = 1; at < row.size(); ++at) {
      row[at] = std::min({above[at] + 1, row[at - 1] + 1, above[at - 1] + (same(line, at) ? 0 : 1)});
      if (line > 1 && at > 1 && same(line, at - 1) && same(line - 1, at))
        row[at] = std::min(row[at], older[at - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

void requireFewWords(std::size_t count, const Token& last) {
  constexpr std::size_t mostWords = 2'000'000;
  if (count > mostWords)
    throw ir::LimitError(last.location, "a file may have " + std::to_string(mostWords) + " words and signs");
}

int nesting(const Token& token) {
  if (token.text == "(" || token.text == "[" || token.text == "{") return 1;
  return token.text == ")" || token.text == "]" || token.text == "}" ? -1 : 0;
}

bool adjacent(const Token& left, const Token& right) {
  return left.location.line == right.location.line &&
         left.location.column + left.location.length == right.location.column;
}

std::string spell(Tokens tokens) {
  std::string text;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    // A pasted symbol may be spelt as a word, which must not run into its neighbour.
    const bool merges = !text.empty() && isLetter(text.back()) && isLetter(tokens[at].text[0]);
    if (at > 0 && (merges || !adjacent(tokens[at - 1], tokens[at]))) text += ' ';
    text += tokens[at].text;
  }
  return text;
}

ir::Location locate(Tokens tokens) {
  ir::Location location = tokens.front().location;
  for (const Token& token : tokens) {
    if (token.location.line == location.line)
      location.length = token.location.column + token.location.length - location.column;
  }
  return location;
}

std::vector<std::size_t> findWords(Tokens tokens, std::initializer_list<std::string_view> words) {
  std::vector<std::size_t> places;
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (depth == 0 && startsWith(tokens.subspan(at), words)) places.push_back(at);
    if (tokens[at].text == "(" || tokens[at].text == ")") depth += nesting(tokens[at]);
  }
  return places;
}

bool skipWords(Tokens& tokens, std::initializer_list<std::string_view> words) {
  if (!startsWith(tokens, words)) return false;
  tokens = tokens.subspan(words.size());
  return true;
}

std::string nearest(const std::string& name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longestName = 80;
  std::size_t best = std::min<std::size_t>(name.size() / 3, 2) + 1;
  std::string found;
  for (const std::string& candidate : candidates) {
    if (name.size() > longestName || candidate.size() > longestName) continue;
    if (const std::size_t distance = editDistance(name, candidate); distance < best) {
      best = distance;
      found = candidate;
    }
  }
  return found;
}

std::string suggestion(const std::string& name, const std::vector<std::string>& candidates) {
  const std::string found = nearest(name, candidates);
  return found.empty() ? "" : "; did you mean `" + found + "`?";
}

}  // namespace rtmcc::frontend
