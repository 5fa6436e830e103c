#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>

#include "frontend/automata/syntax.h"

namespace rtmcc::frontend::automata {
namespace {

constexpr auto longSigns =
    std::to_array<std::string_view>({"<<=", ">>=", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=",
                                     "*=",  "/=",  "%=", "&=", "|=", "^=", ":=", "<<", ">>", "<?", ">?"});

bool isNamePart(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

/// Text without entities, and where each of its bytes came from.
struct Decoded {
  std::string text;
  std::vector<std::size_t> offsets;
};

/// The character that an entity stands for; 0 for one that we leave alone.
char entity(const std::string& name) {
  for (const auto& [known, letter] : {std::pair{"lt", '<'}, {"gt", '>'}, {"amp", '&'}, {"quot", '"'}, {"apos", '\''}}) {
    if (name == known) return letter;
  }
  if (!name.starts_with('#')) return 0;
  const bool hexadecimal = name.starts_with("#x");
  const long code = std::strtol(name.c_str() + (hexadecimal ? 2 : 1), nullptr, hexadecimal ? 16 : 10);
  return code > 0 && code < 128 ? static_cast<char>(code) : ' ';
}

Decoded decode(const std::string& source, const std::vector<Excerpt>& excerpts) {
  Decoded decoded;
  for (const Excerpt& excerpt : excerpts) {
    for (std::size_t at = excerpt.begin; at < excerpt.end; ++at) {
      decoded.offsets.push_back(at);
      const std::size_t length = excerpt.escaped && source[at] == '&' ? source.substr(at, 10).find(';') : 0;
      const char letter = length > 0 && length < 10 ? entity(source.substr(at + 1, length - 1)) : '\0';
      decoded.text += letter != 0 ? letter : source[at];
      if (letter != 0) at += length;
    }
  }
  decoded.offsets.push_back(excerpts.empty() ? 0 : excerpts.back().end);
  return decoded;
}

std::size_t nameLength(std::string_view rest, Dialect dialect) {
  const bool numeric = std::isdigit(static_cast<unsigned char>(rest[0])) != 0;
  std::size_t length = 1;
  for (; length < rest.size(); ++length) {
    const bool inner = length + 1 < rest.size() && isNamePart(rest[length + 1]);
    const bool joins = rest[length] == '.' ? (numeric ? inner : dialect == Dialect::TChecker)
                                           : rest[length] == '-' && inner && !numeric && dialect == Dialect::Paper;
    if (!joins && !isNamePart(rest[length])) break;
  }
  return length;
}

std::size_t wordLength(std::string_view rest, Dialect dialect) {
  if (isNamePart(rest[0])) return nameLength(rest, dialect);
  if (dialect == Dialect::Devs && rest.starts_with("->")) return 2;
  if (dialect == Dialect::UppaalQuery && rest.starts_with("-->")) return 3;
  if (dialect == Dialect::Paper && (rest.starts_with("->") || rest.starts_with("/\\") || rest.starts_with("\\/")))
    return 2;
  for (const std::string_view sign : longSigns) {
    if (rest.starts_with(sign)) return sign.size();
  }
  std::size_t length = 1;
  while (length < rest.size() && (rest[length] & 0xC0) == 0x80) ++length;
  return length;
}

/// The length of the space or comment at the start; npos for a comment that never ends.
std::size_t gapLength(std::string_view rest, Dialect dialect) {
  if (std::isspace(static_cast<unsigned char>(rest[0])) != 0) return 1;
  if (rest.starts_with("\\\n") || rest.starts_with("\u00A0")) return 2;
  const bool paper = dialect == Dialect::Paper;
  if (paper ? rest.starts_with("---") || rest.starts_with("***") : rest.starts_with("//"))
    return std::min(rest.find('\n'), rest.size());
  if (paper || !rest.starts_with("/*")) return 0;
  const std::size_t close = rest.find("*/", 2);
  return close == std::string_view::npos ? close : close + 2;
}

}  // namespace

Scanner::Scanner(SourcePtr source) : source_(std::move(source)) {
  for (std::size_t at = 0; at < text().size(); ++at) {
    if (text()[at] == '\n') lineStarts_.push_back(at + 1);
  }
}

ir::Location Scanner::locate(std::size_t offset, std::size_t length) const {
  offset = std::min(offset, text().size());
  const auto line = std::ranges::upper_bound(lineStarts_, offset) - 1;
  const auto column = std::ranges::count_if(std::string_view(text()).substr(*line, offset - *line),
                                            [](char byte) { return (byte & 0xC0) != 0x80; });
  return {source_, static_cast<std::uint32_t>(line - lineStarts_.begin() + 1), static_cast<std::uint32_t>(column + 1),
          static_cast<std::uint32_t>(length)};
}

std::vector<Token> Scanner::words(const std::vector<Excerpt>& excerpts, Dialect dialect) const {
  const auto [plain, offsets] = decode(text(), excerpts);
  std::vector<Token> found;
  for (std::size_t at = 0; at < plain.size();) {
    const std::string_view rest = std::string_view(plain).substr(at);
    const std::size_t gap = gapLength(rest, dialect);
    if (gap == std::string_view::npos) throw ir::InputError(locate(offsets[at], 2), "this comment never ends");
    const std::size_t length = gap > 0 ? gap : wordLength(rest, dialect);
    if (gap == 0)
      found.push_back({std::string(rest.substr(0, length)), locate(offsets[at], offsets[at + length] - offsets[at])});
    at += length;
  }
  return found;
}

}  // namespace rtmcc::frontend::automata
