#pragma once

#include <cctype>
#include <string>
#include <string_view>

// A model's names and strings are bytes, and must stay text in every format.
namespace rtmcc::rt {

/// The length of the character that a text starts with; 0 if that is not UTF-8, or is one that XML forbids.
inline std::size_t printableLength(std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return first >= ' ' || first == '\n' || first == '\t' ? 1 : 0;
  const std::size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
  if (first < 0xC2 || first > 0xF4 || text.size() < length) return 0;
  char32_t code = first & (0x7F >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return 0;
    code = code << 6 | (next & 0x3F);
  }
  const bool overlong = code < (length == 4 ? 0x10000U : length == 3 ? 0x800U : 0x80U);
  return overlong || (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF ? 0
                                                                                                              : length;
}

/// Replaces each unprintable byte by U+FFFD, and each character for which `escape` is not null by that.
inline std::string escaped(std::string_view text, const char* (*escape)(char)) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = printableLength(text);
    const char* other = length == 0 ? "\xEF\xBF\xBD" : escape(text[0]);
    safe += other != nullptr ? std::string_view(other) : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return safe;
}

/// Fit for an element's content and for an attribute in double quotes.
inline std::string xmlText(std::string_view text) {
  return escaped(text, [](char letter) -> const char* {
    switch (letter) {
      case '<': return "&lt;";
      case '>': return "&gt;";
      case '&': return "&amp;";
      case '"': return "&quot;";
      default: return nullptr;
    }
  });
}

/// A label in Graphviz's language, with its quotes.
inline std::string dotLabel(std::string_view text) {
  const auto escape = [](char letter) -> const char* {
    switch (letter) {
      case '"': return "\\\"";
      case '\\': return "\\\\";
      case '\n': return "\\n";
      default: return nullptr;
    }
  };
  std::string label = '"' + escaped(text, escape) + '"';
  // Graphviz would draw `&lt;` as the character that it names.
  for (std::size_t at = label.find('&'); at != std::string::npos; at = label.find('&', at + 1)) {
    if (label[at + 1] == '#' || std::isalpha(static_cast<unsigned char>(label[at + 1])) != 0)
      label.insert(at + 1, "amp;");
  }
  return label;
}

}  // namespace rtmcc::rt
