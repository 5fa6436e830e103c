#include "frontend/maude/slips.h"

#include <fmt/core.h>

#include <utility>

#include "MaudeParser.h"
#include "frontend/grammar/antlr_input.h"
#include "frontend/grammar/words.h"
#include "frontend/maude/syntax.h"

namespace rtmcc::frontend {
namespace {

using P = MaudeParser;

/// Empty outside the declarations of a module.
std::pair<std::size_t, std::size_t> declarationAround(const TypedTokens& words, std::size_t at) {
  auto [first, last] = pieceEndingIn(P::END, words, at);
  // The first declaration of a module follows `is` rather than a period.
  bool inHeading = false;
  for (std::size_t index = first; index < at; ++index) {
    inHeading = inHeading || words[index].type == P::MODULE || words[index].type == P::VIEW;
    if (words[index].type == P::IS && std::exchange(inHeading, false)) first = index + 1;
  }
  const bool declares = first < last && words[first].type >= P::IMPORT && words[first].type <= P::STATEMENT;
  return {first, declares ? last : first};
}

std::vector<std::string> signsOf(std::size_t keyword) {
  switch (keyword) {
    case P::SUBSORT:
    case P::SUBCLASS: return {"<"};
    case P::VAR: return {":"};
    case P::CLASS: return {"|", ":"};
    case P::OP:
    case P::OPS:
    case P::MSG:
    case P::MSGS: return {":", "->"};
    default: return {};
  }
}

/// A sign that the declaration needs occurs only as part of a word.
std::optional<ir::InputError> missingSpace(std::span<const TypedToken> declaration) {
  for (const std::string& sign : signsOf(declaration[0].type)) {
    const bool stands = std::ranges::any_of(declaration, [&](const auto& word) { return word.token.text == sign; });
    // A class has a colon for each attribute.
    if (stands && (declaration[0].type != P::CLASS || sign != ":")) continue;
    for (const TypedToken& word : declaration) {
      if (word.type == P::WORD && word.token.text.find(sign) != std::string::npos)
        return ir::InputError(word.token.location,
                              fmt::format("a space is missing next to `{}` in `{}`", sign, word.token.text));
    }
    if (!stands && declaration[0].type != P::CLASS)
      return ir::InputError(declaration[0].token.location, fmt::format("`{}` is missing in this declaration", sign));
  }
  return std::nullopt;
}

std::optional<ir::InputError> explain(const TypedTokens& words, std::size_t at) {
  const auto [first, last] = declarationAround(words, at);
  if (first == last) return std::nullopt;
  for (std::size_t index = std::min(at, last - 1); index > first; --index) {
    const Token& word = words[index].token;
    if (isDeclarationKeyword(word.text)) return missingPeriod(word);
    if (auto error = periodWithoutSpace(word)) return error;
  }
  return missingSpace(std::span(words).subspan(first, last - first));
}

}  // namespace

Recovery maudeRecovery() { return {explain, declarationAround, {}}; }

std::optional<ir::InputError> periodWithoutSpace(const Token& word) {
  if (!word.text.starts_with('.') || !isDeclarationKeyword(word.text.substr(1))) return std::nullopt;
  return ir::InputError(word.location,
                        fmt::format("a space is missing between the period and `{}`", word.text.substr(1)));
}

void requireNoKeyword(const Token& word) {
  if (isDeclarationKeyword(word.text)) throw missingPeriod(word);
  if (const auto error = periodWithoutSpace(word)) throw ir::InputError(*error);
}

}  // namespace rtmcc::frontend
