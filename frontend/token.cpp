#include "frontend/token.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace rtmcc::frontend {
namespace {

bool startsWith(Tokens tokens, std::initializer_list<std::string_view> words) {
  return tokens.size() >= words.size() && std::ranges::equal(tokens.first(words.size()), words, {}, &Token::text);
}

std::size_t editDistance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t at = 1; at < row.size(); ++at) {
      const bool same =
          std::tolower(static_cast<unsigned char>(letter)) == std::tolower(static_cast<unsigned char>(to[at - 1]));
      const std::size_t best = std::min({row[at] + 1, row[at - 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = row[at];
      row[at] = best;
    }
  }
  return row.back();
}

}  // namespace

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
    if (at > 0 && !adjacent(tokens[at - 1], tokens[at])) text += ' ';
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

std::string suggestion(const std::string& name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longestName = 80;
  std::size_t best = std::min<std::size_t>(name.size() / 3, 2) + 1;
  std::string nearest;
  for (const std::string& candidate : candidates) {
    if (name.size() > longestName || candidate.size() > longestName) continue;
    if (const std::size_t distance = editDistance(name, candidate); distance < best) {
      best = distance;
      nearest = candidate;
    }
  }
  return nearest.empty() ? "" : "; did you mean `" + nearest + "`?";
}

}  // namespace rtmcc::frontend
