#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace rtmcc::ir {

/// An input as UTF-8 with `\n` line ends. `name` is a path, or the flag that gave the text.
struct Source {
  std::string name;
  std::string text;
};

inline bool continuesCharacter(char byte) { return (byte & 0xC0) == 0x80; }

/// A stretch of one line. Lines and columns count characters from 1.
struct Location {
  std::shared_ptr<const Source> source;
  std::uint32_t line = 1;
  std::uint32_t column = 1;
  std::uint32_t length = 1;
};

/// A message about the input, in the user's words.
struct Diagnostic {
  enum class Severity : std::uint8_t { Error, Warning, Note };

  Severity severity = Severity::Error;
  Location location;
  std::string message;
};

/// `file:line:column`.
std::string toText(const Location& location);

/// The message with its place, its source line and a mark under the spot. Colours are for a terminal.
std::string render(const Diagnostic& diagnostic, bool coloured = false);

/// Bad input: one or more errors, each followed by its notes.
class InputError : public std::runtime_error {
 public:
  InputError(Location location, std::string message);
  explicit InputError(std::vector<Diagnostic> diagnostics);

  /// The same error with a note appended.
  [[nodiscard]] InputError withNote(Location location, std::string message) const;
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

/// Lets independent pieces of input fail one by one, so that one run reports them all.
class ErrorList {
 public:
  /// Returns whether the work went well.
  template <class Work>
  bool attempt(Work&& work) {
    try {
      std::forward<Work>(work)();
    } catch (const InputError& error) {
      add(error);
      return false;
    }
    return true;
  }

  /// Throws everything gathered so far, if anything.
  void throwIfAny() const;

 private:
  void add(const InputError& error);

  std::vector<Diagnostic> diagnostics_;
};

}  // namespace rtmcc::ir
