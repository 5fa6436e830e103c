#include "frontend/characters.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

constexpr auto pastedSymbols = std::to_array<PastedSymbol>({
    {"□", "[]", "[]"},   {"◻", "[]", "[]"},   {"☐", "[]", "[]"},   {"◇", "<>", "<>"},     {"◊", "<>", "<>"},
    {"♦", "<>", "<>"},   {"♢", "<>", "<>"},   {"⋄", "<>", "<>"},   {"○", "O", ""},        {"◯", "O", ""},
    {"¬", "~", "!"},     {"∧", "/\\", "&&"},  {"∨", "\\/", "||"},  {"→", "->", "->"},     {"⟶", "->", "->"},
    {"⇒", "->", "->"},   {"⟹", "->", "->"},   {"↔", "<->", ""},    {"⇔", "<->", ""},      {"⟺", "<->", ""},
    {"⇝", "|->", "-->"}, {"↝", "|->", "-->"}, {"≤", "<=", "<="},   {"⩽", "<=", "<="},     {"≥", ">=", ">="},
    {"⩾", ">=", ">="},   {"≠", "", "!="},     {"∞", "inf", "inf"}, {"⊤", "True", "true"}, {"⊥", "False", "false"},
    {"⊨", "", "|="},
});

/// A range of characters that a reader of the text would take for something else.
struct LookAlike {
  char32_t first;
  char32_t last;
  const char* advice;
};

constexpr auto lookAlikes = std::to_array<LookAlike>({
    {0x2018, 0x201B, "a typographic quote; write '"},
    {0x201C, 0x201F, "a typographic quote; write \""},
    {0x00AB, 0x00AB, "a typographic quote; write \""},
    {0x00BB, 0x00BB, "a typographic quote; write \""},
    {0x2010, 0x2015, "a typographic dash; write -, -- or ---"},
    {0x2212, 0x2212, "a typographic minus; write -"},
    {0x2026, 0x2026, "an ellipsis; write periods"},
    {0xFB00, 0xFB06, "a ligature; write its letters"},
    {0xFF01, 0xFF5E, "a full-width character; write the plain one"},
    {0x00A0, 0x00A0, "a non-breaking space; write a plain one"},
    {0x202F, 0x202F, "a non-breaking space; write a plain one"},
    {0x00AD, 0x00AD, "invisible; delete it"},
    {0x200B, 0x200F, "invisible; delete it"},
    {0x2060, 0x2064, "invisible; delete it"},
    {0x0001, 0x0008, "a control character; delete it"},
    {0x000E, 0x001F, "a control character; delete it"},
});

/// Takes the first character off a text, which must have one.
char32_t takeCharacter(std::string_view& text) {
  const auto length =
      static_cast<std::size_t>(std::find_if_not(text.begin() + 1, text.end(), continuesCharacter) - text.begin());
  char32_t code = static_cast<unsigned char>(text[0]) & (length == 1 ? 0xFF : 0x7F >> std::min<std::size_t>(length, 4));
  for (const char byte : text.substr(1, length - 1)) code = code << 6 | (byte & 0x3F);
  text.remove_prefix(length);
  return code;
}

/// Names the first look-alike among the first characters of a text, if there is one.
std::string adviceOn(std::string_view text, std::size_t count) {
  for (; count > 0 && !text.empty(); --count) {
    const std::string_view before = text;
    const char32_t code = takeCharacter(text);
    for (const LookAlike& odd : lookAlikes) {
      if (code < odd.first || code > odd.last) continue;
      return fmt::format("`{}` (U+{:04X}) is {}", before.substr(0, before.size() - text.size()),
                         static_cast<std::uint32_t>(code), odd.advice);
    }
  }
  return "";
}

/// What to say about an odd character that an error marks or quotes, or nothing.
std::string adviceOn(const ir::Diagnostic& error) {
  std::string advice = adviceOn(textFrom(error.location), error.location.length);
  if (advice.empty()) advice = adviceOn(error.message, error.message.size());
  // A symbol that was understood appears in the message in its plain spelling.
  for (const PastedSymbol& pasted : pastedSymbols) {
    if (advice.empty() && error.message.find(pasted.symbol) != std::string::npos)
      advice = fmt::format("`{}` cannot stand here; write it in ASCII", pasted.symbol);
  }
  return advice;
}

}  // namespace

const PastedSymbol* pastedSymbolAt(std::string_view text) {
  if (text.empty() || (text[0] & 0x80) == 0) return nullptr;
  const auto* found =
      std::ranges::find_if(pastedSymbols, [&](const PastedSymbol& one) { return text.starts_with(one.symbol); });
  return found == pastedSymbols.end() ? nullptr : found;
}

// grammar/WordLexer.g4 skips the same characters.
std::size_t spaceLength(std::string_view text) {
  if (text.empty() || continuesCharacter(text[0])) return 0;
  std::string_view rest = text;
  const char32_t code = takeCharacter(rest);
  const bool isSpace = code < 0x80 ? std::isspace(static_cast<int>(code)) != 0
                                   : code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F ||
                                         code == 0x205F || code == 0x3000;
  return isSpace ? text.size() - rest.size() : 0;
}

std::uint32_t characterCount(std::string_view text) {
  return static_cast<std::uint32_t>(std::ssize(text) - std::ranges::count_if(text, continuesCharacter));
}

void appendUtf8(std::string& text, char32_t code) {
  static constexpr std::array<unsigned, 4> leads = {0x00, 0xC0, 0xE0, 0xF0};
  const int extra =
      static_cast<int>(code >= 0x80) + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  text += static_cast<char>(leads[extra] | (code >> (6 * extra)));
  for (int shift = 6 * (extra - 1); shift >= 0; shift -= 6) text += static_cast<char>(0x80 | ((code >> shift) & 0x3F));
}

ir::InputError withCharacterNotes(const ir::InputError& error) {
  using Severity = ir::Diagnostic::Severity;
  std::vector<ir::Diagnostic> all;
  for (const ir::Diagnostic& diagnostic : error.diagnostics()) {
    all.push_back(diagnostic);
    if (diagnostic.severity != Severity::Error || !diagnostic.location.source) continue;
    if (std::string advice = adviceOn(diagnostic); !advice.empty())
      all.push_back({Severity::Note, diagnostic.location, std::move(advice)});
  }
  return ir::InputError(std::move(all));
}

}  // namespace rtmcc::frontend
