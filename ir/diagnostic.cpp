#include "ir/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace rtmcc::ir {
namespace {

/// The characters of one line, each as its UTF-8 bytes. Control characters become spaces.
std::vector<std::string> charactersOfLine(const std::string& text, std::uint32_t line) {
  std::size_t at = 0;
  for (; line > 1 && at < text.size(); ++at) line -= text[at] == '\n' ? 1 : 0;
  std::vector<std::string> characters;
  for (; at < text.size() && text[at] != '\n'; ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if ((byte & 0xC0) != 0x80 || characters.empty()) characters.emplace_back();
    characters.back() += byte < ' ' ? ' ' : text[at];
  }
  return characters;
}

std::string excerpt(const Location& location) {
  constexpr std::size_t context = 60;
  const std::vector<std::string> characters = charactersOfLine(location.source->text, location.line);
  if (characters.empty()) return "";
  const std::size_t spot = std::min<std::size_t>(location.column - 1, characters.size());
  const std::size_t first = spot > 2 * context ? spot - context : 0;
  const std::size_t last = std::min(characters.size(), spot + 2 * context);
  std::string shown;
  for (std::size_t at = first; at < last; ++at) shown += characters[at];
  const std::size_t marked = std::clamp<std::size_t>(location.length, 1, std::max<std::size_t>(last - spot, 1));
  return fmt::format("{:5} | {}\n      | {}^{}\n", location.line, shown, std::string(spot - first, ' '),
                     std::string(marked - 1, '~'));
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

std::string render(const Diagnostic& diagnostic) {
  static constexpr std::array<const char*, 3> severities = {"error", "warning", "note"};
  return fmt::format("{}: {}: {}\n{}", toText(diagnostic.location),
                     severities[static_cast<std::size_t>(diagnostic.severity)], diagnostic.message,
                     diagnostic.location.source ? excerpt(diagnostic.location) : "");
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
  diagnostics_.insert(diagnostics_.end(), error.diagnostics().begin(), error.diagnostics().end());
  if (diagnostics_.size() >= mostShown) throwIfAny();
}

void ErrorList::throwIfAny() const {
  if (!diagnostics_.empty()) throw InputError(diagnostics_);
}

}  // namespace rtmcc::ir
