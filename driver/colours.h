#pragma once

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string>
#include <string_view>

#include "ir/diagnostic.h"

namespace rtmcc::driver {

/// Whether standard error is a terminal that has colours, and the user has not set NO_COLOR.
inline bool wantsColours() {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (refusal == nullptr || *refusal == '\0') && terminal != nullptr &&
         std::string_view(terminal) != "dumb";
}

/// What ir::render gives, with the place in bold, and the severity and the mark in the severity's colour.
inline std::string coloured(const ir::Diagnostic& diagnostic) {
  static constexpr std::array<const char*, 3> colours = {"\033[1;31m", "\033[1;35m", "\033[1;36m"};
  const char* colour = colours[static_cast<std::size_t>(diagnostic.severity)];
  std::string text = render(diagnostic);
  if (text.empty()) return text;
  if (text.ends_with("^\n") || text.ends_with("~\n")) {
    if (const std::size_t mark = text.rfind('^'); mark != std::string::npos)
      text.insert(text.size() - 1, "\033[0m").insert(mark, colour);
  }
  const std::size_t severity = toText(diagnostic.location).size() + 2;
  return "\033[1m" + text.insert(text.find(':', severity) + 1, "\033[0m").insert(severity, colour);
}

}  // namespace rtmcc::driver
