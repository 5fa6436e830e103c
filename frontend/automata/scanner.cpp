#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>

#include "frontend/automata/syntax.h"
#include "frontend/characters.h"

namespace rtmcc::frontend::automata {
namespace {

constexpr auto longSigns =
    std::to_array<std::string_view>({"<<=", ">>=", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=",
                                     "*=",  "/=",  "%=", "&=", "|=", "^=", ":=", "<<", ">>", "<?", ">?"});

bool isNamePart(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

/// Text without entities, and where each of its bytes came from.
struct Decoded {
  std::string text;
  std::vector<std::uint32_t> offsets;
};

/// The character that an entity stands for; 0 for one that we leave alone.
char32_t entity(const std::string& name) {
  for (const auto& [known, letter] :
       {std::pair{"lt", U'<'}, {"gt", U'>'}, {"amp", U'&'}, {"quot", U'"'}, {"apos", U'\''}, {"nbsp", U' '}}) {
    if (name == known) return letter;
  }
  if (!name.starts_with('#')) return 0;
  const bool hexadecimal = name.starts_with("#x");
  const long code = std::strtol(name.c_str() + (hexadecimal ? 2 : 1), nullptr, hexadecimal ? 16 : 10);
  return code > 0 && code < 0x110000 ? static_cast<char32_t>(code) : 0;
}

Decoded decode(const std::string& source, const std::vector<Excerpt>& excerpts) {
  Decoded decoded;
  for (const Excerpt& excerpt : excerpts) {
    for (std::size_t at = excerpt.begin; at < excerpt.end; ++at) {
      const std::size_t length = excerpt.escaped && source[at] == '&' ? source.substr(at, 10).find(';') : 0;
      const char32_t letter = length > 0 && length < 10 ? entity(source.substr(at + 1, length - 1)) : 0;
      letter != 0 ? appendUtf8(decoded.text, letter) : decoded.text.push_back(source[at]);
      decoded.offsets.resize(decoded.text.size(), at);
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
  while (length < rest.size() && continuesCharacter(rest[length])) ++length;
  return length;
}

/// The length of the space or comment at the start; npos for a comment that never ends.
std::size_t gapLength(std::string_view rest, Dialect dialect) {
  if (const std::size_t space = spaceLength(rest)) return space;
  if (rest.starts_with("\\\n")) return 2;
  const bool paper = dialect == Dialect::Paper;
  if (paper ? rest.starts_with("---") || rest.starts_with("***") : rest.starts_with("//"))
    return std::min(rest.find('\n'), rest.size());
  if (paper || !rest.starts_with("/*")) return 0;
  const std::size_t close = rest.find("*/", 2);
  return close == std::string_view::npos ? close : close + 2;
}

/// Adds a word, or what a pasted symbol stands for.
void addWord(std::string_view word, const ir::Location& location, Dialect dialect, std::vector<Token>& words) {
  const PastedSymbol* pasted = pastedSymbolAt(word);
  if (pasted != nullptr && !pasted->inExpression.empty()) {
    const bool hasArrows = dialect == Dialect::Paper || dialect == Dialect::Devs;
    word = pasted->inExpression == "->" && !hasArrows ? "imply" : pasted->inExpression;
  }
  const bool twoSigns = word == "[]" || word == "<>";
  words.push_back({std::string(twoSigns ? word.substr(0, 1) : word), location});
  if (twoSigns)
    words.push_back(
        {std::string(word.substr(1)), {location.source, location.line, location.column + location.length, 0}});
}

}  // namespace

Scanner::Scanner(SourcePtr source) : source_(std::move(source)) {
  for (std::size_t at = 0; at < text().size(); ++at) {
    if (text()[at] == '\n') lineStarts_.push_back(at + 1);
    if (continuesCharacter(text()[at])) continuations_.push_back(at);
  }
}

ir::Location Scanner::locate(std::size_t offset, std::size_t length) const {
  offset = std::min(offset, text().size());
  const auto line = std::ranges::upper_bound(lineStarts_, offset) - 1;
  const auto charactersBefore = [&](std::size_t at) {
    return static_cast<std::uint32_t>(at - (std::ranges::lower_bound(continuations_, at) - continuations_.begin()));
  };
  const std::uint32_t start = charactersBefore(offset);
  return {source_, static_cast<std::uint32_t>(line - lineStarts_.begin() + 1), start - charactersBefore(*line) + 1,
          charactersBefore(offset + length) - start};
}

std::vector<Token> Scanner::words(const std::vector<Excerpt>& excerpts, Dialect dialect) const {
  const auto [plain, offsets] = decode(text(), excerpts);
  std::vector<Token> found;
  for (std::size_t at = 0; at < plain.size();) {
    const std::string_view rest = std::string_view(plain).substr(at);
    const std::size_t gap = gapLength(rest, dialect);
    if (gap == std::string_view::npos) throw ir::InputError(locate(offsets[at], 2), "this comment never ends");
    const std::size_t length = gap > 0 ? gap : wordLength(rest, dialect);
    if (gap == 0) {
      addWord(rest.substr(0, length), locate(offsets[at], offsets[at + length] - offsets[at]), dialect, found);
      requireFewWords(++wordCount_, found.back());
    }
    at += length;
  }
  return found;
}

}  // namespace rtmcc::frontend::automata
