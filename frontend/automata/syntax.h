#pragma once

#include <string>
#include <vector>

#include "frontend/source.h"
#include "frontend/token.h"

namespace rtmcc::frontend::automata {

/// Decides which words are reserved, and what names and comments look like.
enum class Dialect : std::uint8_t { Uppaal, UppaalQuery, TChecker, Paper, Devs };

/// A stretch of a source, in bytes.
struct Excerpt {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Whether XML's entities are to be decoded.
  bool escaped = false;
};

/// Cuts stretches of one source into the words of grammar/Automata.g4.
class Scanner {
 public:
  explicit Scanner(SourcePtr source);

  [[nodiscard]] const std::string& text() const { return source_->text; }
  [[nodiscard]] ir::Location locate(std::size_t offset, std::size_t length = 1) const;
  [[nodiscard]] std::vector<Token> words(const std::vector<Excerpt>& excerpts, Dialect dialect) const;
  [[nodiscard]] std::vector<Token> words(Dialect dialect) const { return words({{0, text().size()}}, dialect); }

 private:
  SourcePtr source_;
  std::vector<std::size_t> lineStarts_{0};
  /// The offsets of the bytes that start no character, and so take no column.
  std::vector<std::size_t> continuations_;
  mutable std::size_t wordCount_ = 0;
};

/// One use of a rule of the grammar.
struct Syntax {
  std::string rule;
  /// The terminals and the subrules, each in order.
  std::vector<Token> words;
  std::vector<Syntax> parts;
  bool startsWithWord = false;
  ir::Location location;
  /// The line of its last word.
  std::uint32_t lastLine = 0;

  [[nodiscard]] const Syntax& operator[](std::size_t index) const { return parts[index]; }
  /// The text of a terminal, or nothing.
  [[nodiscard]] std::string word(std::size_t index = 0) const { return index < words.size() ? words[index].text : ""; }
  [[nodiscard]] bool has(std::string_view text) const;
};

enum class Start : std::uint8_t {
  Declarations,
  Parameters,
  Select,
  Expressions,
  Sync,
  Query,
  Actions,
  TimedSystem,
  Devs
};

/// `end` is where to report an input without words. Throws all the syntax errors that it can tell apart.
Syntax parse(const std::vector<Token>& words, Start start, Dialect dialect, const ir::Location& end);

}  // namespace rtmcc::frontend::automata
