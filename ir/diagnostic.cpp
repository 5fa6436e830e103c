#include "ir/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "ir/input_errors.h"

namespace rtmcc::ir {
namespace {

constexpr const char* plain = "\033[0m";

/// Drops up to `count` characters from the start of a text, and returns how many there were.
std::size_t skipCharacters(std::string_view& text, std::size_t count) {
  std::size_t skipped = 0;
  for (; skipped < count && !text.empty(); ++skipped) {
    text.remove_prefix(std::find_if_not(text.begin() + 1, text.end(), continuesCharacter) - text.begin());
  }
  return skipped;
}

/// Control characters would act on a terminal.
std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' ' && byte != '\n'; }, ' ');
  return shown;
}

/// A message quotes the input, which may be one enormous word.
std::string abridged(const std::string& message) {
  constexpr std::size_t kept = 600;
  if (message.size() <= 3 * kept) return message;
  const auto boundary = [&](std::size_t at) {
    while (at < message.size() && continuesCharacter(message[at])) ++at;
    return at;
  };
  return message.substr(0, boundary(kept)) + " ... " + message.substr(boundary(message.size() - kept));
}

/// `colour` is empty for none.
std::string excerpt(const Location& location, std::string_view colour) {
  constexpr std::size_t context = 60;
  std::string_view line = textFrom({location.source, location.line});
  if (line.empty()) return "";
  std::size_t spot = location.column - 1;
  if (spot > 2 * context) spot -= skipCharacters(line, spot - context);
  std::string_view beyond = line;
  const std::size_t shown = skipCharacters(beyond, spot + 2 * context);
  line.remove_suffix(beyond.size());
  spot = std::min(spot, shown);
  const std::size_t marked = std::clamp<std::size_t>(location.length, 1, std::max<std::size_t>(shown - spot, 1));
  return fmt::format("{:5} | {}\n      | {}{}^{}{}\n", location.line, printable(line), std::string(spot, ' '), colour,
                     std::string(marked - 1, '~'), colour.empty() ? "" : plain);
}

std::string renderAll(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += render(diagnostic);
  return text;
}

}  // namespace

std::string toText(const Location& location) {
  if (!location.source) return "rtmcc";
  return fmt::format("{}:{}:{}", location.source->name, location.line, location.column);
}

std::string_view textFrom(const Location& location) {
  std::string_view text = location.source->text;
  for (std::uint32_t line = 1; line < location.line && !text.empty(); ++line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  text = text.substr(0, text.find('\n'));
  skipCharacters(text, location.column - 1);
  return text;
}

std::string render(const Diagnostic& diagnostic, bool coloured) {
  if (diagnostic.message.empty()) return "";
  static constexpr std::array<const char*, 3> severities = {"error", "warning", "note"};
  static constexpr std::array<const char*, 3> colours = {"\033[1;31m", "\033[1;35m", "\033[1;36m"};
  const auto severity = static_cast<std::size_t>(diagnostic.severity);
  const char* colour = coloured ? colours[severity] : "";
  return fmt::format("{}{}: {}{}:{} {}\n{}", coloured ? "\033[1m" : "", toText(diagnostic.location), colour,
                     severities[severity], coloured ? plain : "", printable(abridged(diagnostic.message)),
                     diagnostic.location.source ? excerpt(diagnostic.location, colour) : "");
}

InputError::InputError(Location location, std::string message)
    : InputError({{Diagnostic::Severity::Error, std::move(location), std::move(message)}}) {}

InputError::InputError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(renderAll(diagnostics)), diagnostics_(std::move(diagnostics)) {}

InputError InputError::withNote(Location location, std::string message) const {
  std::vector<Diagnostic> diagnostics = diagnostics_;
  diagnostics.push_back({Diagnostic::Severity::Note, std::move(location), std::move(message)});
  return InputError(std::move(diagnostics));
}

void ErrorList::add(const InputError& error) {
  constexpr std::size_t mostShown = 20;
  // Each instance of a template repeats the template's errors.
  bool repeated = false;
  for (const Diagnostic& added : error.diagnostics()) {
    const auto same = [&](const Diagnostic& known) {
      return known.message == added.message && toText(known.location) == toText(added.location);
    };
    if (added.severity != Diagnostic::Severity::Note) repeated = std::ranges::any_of(diagnostics_, same);
    if (!repeated) diagnostics_.push_back(added);
  }
  if (diagnostics_.size() >= mostShown || dynamic_cast<const LimitError*>(&error) != nullptr)
    throw LimitError(diagnostics_);
}

void ErrorList::throwIfAny() const {
  if (!diagnostics_.empty()) throw InputError(diagnostics_);
}

}  // namespace rtmcc::ir
