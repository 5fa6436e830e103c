#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace rtmcc::rt {

/// Throws UsageError if the file that a flag names cannot or must not be written. `taken` gathers those of all flags.
void requireWritable(const char* flag, const std::string& path, std::set<std::filesystem::path>& taken);

/// Replaces a file in one step, or writes to a device or a pipe.
void writeFile(const std::string& path, const std::string& text);

}  // namespace rtmcc::rt
