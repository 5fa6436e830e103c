#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <string>
#include <string_view>

// What a file's name says about its language.
namespace rtmcc {

/// In the order in which `load` tries them.
inline constexpr auto maudeExtensions = std::to_array<std::string_view>({".maude", ".rtmaude", ".rtm", ".fm"});
inline constexpr auto automataExtensions = std::to_array<std::string_view>({".xml", ".tck", ".ta", ".devs"});
inline constexpr auto propertyExtensions = std::to_array<std::string_view>({".mtl", ".q"});

/// In lower case, with its period.
inline std::string extensionOf(const std::filesystem::path& file) {
  std::string extension = file.extension();
  std::ranges::transform(extension, extension.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return extension;
}

template <class Extensions>
bool hasExtension(const std::filesystem::path& file, const Extensions& extensions) {
  return std::ranges::count(extensions, extensionOf(file)) > 0;
}

/// Such a file is never overwritten.
inline bool isNamedAsInput(const std::filesystem::path& file) {
  return hasExtension(file, maudeExtensions) || hasExtension(file, automataExtensions) ||
         hasExtension(file, propertyExtensions);
}

}  // namespace rtmcc
