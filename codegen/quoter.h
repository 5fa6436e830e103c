#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <string_view>
#include <vector>

#include "common/quotation.h"
#include "ir/diagnostic.h"

namespace rtmcc::codegen {

/// Copies lines of the sources, so that a checker can show them without the model.
class Quoter {
 public:
  /// The whole lines from a location to `lastLine`, without their common indentation.
  Quotation quote(const ir::Location& start, std::uint32_t lastLine) {
    constexpr std::size_t longest = 4000;
    const std::vector<std::string_view>& lines = linesOf(*start.source);
    const std::size_t end = std::min<std::size_t>(std::max(start.line, lastLine), lines.size());
    std::size_t indentation = longest;
    for (std::size_t line = start.line - 1; line < end; ++line)
      indentation = std::min(indentation, lines[line].find_first_not_of(" \t"));
    std::string text;
    for (std::size_t line = start.line - 1; line < end && text.size() < longest; ++line) {
      if (line >= start.line) text += '\n';
      text += lines[line].substr(std::min(indentation, lines[line].size()), longest);
    }
    return {placeOf(start), text};
  }

  static std::string placeOf(const ir::Location& location) {
    return std::filesystem::path(location.source->name).filename().string() + ":" + std::to_string(location.line);
  }

 private:
  const std::vector<std::string_view>& linesOf(const ir::Source& source) {
    const auto [entry, isNew] = lines_.try_emplace(&source);
    for (std::size_t at = 0; isNew && at < source.text.size(); at += entry->second.back().size() + 1)
      entry->second.push_back(std::string_view(source.text).substr(at, source.text.find('\n', at) - at));
    return entry->second;
  }

  std::map<const ir::Source*, std::vector<std::string_view>> lines_;
};

}  // namespace rtmcc::codegen
