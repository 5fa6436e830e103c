#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/fields.h"

namespace rtmcc {

/// The precedence of an argument place that accepts every term.
inline constexpr int anyPrecedence = 127;

/// How an operator is written.
struct Notation {
  enum class Form : std::uint8_t {
    Prefix,      ///< `f(a, b)` or a constant.
    Mixfix,      ///< The tokens, with each `_` replaced by an argument.
    Object,      ///< Arguments are the name, the class, and a value for each of `fields`.
    Attributes,  ///< Arguments are a value for each of `fields`.
    Absent,      ///< The value of a field that an object lacks.
  };

  Form form = Form::Prefix;
  std::vector<std::string> tokens;
  int precedence = 0;
  /// The highest precedence that each argument may have.
  std::vector<int> gather;
  std::vector<std::string> fields;
  /// The sort to write after a constant whose name alone is ambiguous.
  std::string qualifier;

  RTMCC_FIELDS(form, tokens, precedence, gather, fields, qualifier)
};

/// Splits an operator's name into its tokens and `_` places.
std::vector<std::string> splitOperatorName(std::string_view name);

/// Joins tokens into the one-token name, with backquotes, that denotes the same operator.
std::string joinOperatorName(const std::vector<std::string>& tokens);

/// Whether a token is one of the characters that need no space around them.
bool isPunctuation(std::string_view token);

/// Whether the argument place `tokens[at]` lacks a token on one side, so that precedence decides what it takes.
bool isExposed(const std::vector<std::string>& tokens, std::size_t at);

/// Whether an operator begins or ends with an argument.
bool isBare(const std::vector<std::string>& tokens);

/// Lets one printer serve the compiler's terms and the checker's.
class TermView {
 public:
  using Handle = std::uint64_t;

  virtual ~TermView() = default;
  /// Null for a literal or a variable.
  [[nodiscard]] virtual const Notation* notation(Handle term) const = 0;
  [[nodiscard]] virtual std::vector<Handle> arguments(Handle term) const = 0;
  [[nodiscard]] virtual std::string leafText(Handle term) const = 0;
};

/// Natural text has the parentheses that a reader needs; explicit text leaves a parser no choice.
enum class PrintStyle : std::uint8_t { Natural, Explicit };

/// Writes a term in its own syntax, at any depth.
std::string printTerm(const TermView& view, TermView::Handle term, PrintStyle style = PrintStyle::Natural);

}  // namespace rtmcc
