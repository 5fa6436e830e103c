#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace rtmcc {

/// A fresh folder that goes away with its contents.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

std::optional<std::filesystem::path> findProgram(const std::string& name);

/// Files that take a program's standard output and error; an empty path leaves that stream alone.
struct Redirection {
  std::filesystem::path output;
  std::filesystem::path errors;
};

/// Runs a program, without a shell, and waits for it. SIGINT and SIGTERM are passed on to it meanwhile.
/// Returns its exit code, or 128 plus the signal that killed it.
int runProgram(const std::vector<std::string>& command, const Redirection& redirection = {});

/// Writes to standard output at once. Throws std::runtime_error if it cannot.
void printOutput(const std::string& text);

/// Whether a stream is a terminal that has colours, and the user has not set NO_COLOR.
bool wantsColours(int stream);

}  // namespace rtmcc
