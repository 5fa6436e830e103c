#include "runtime/report/files.h"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "common/input_names.h"
#include "common/process.h"
#include "runtime/system/failures.h"

namespace rtmcc::rt {
namespace {

namespace fs = std::filesystem;

/// `/dev/stdout` and its like stand for a stream even where that leads to a file.
bool isStream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) ||
         ((path.starts_with("/dev/std") || path.starts_with("/dev/fd/")) && fs::exists(path, ignored));
}

/// Why an existing file must be kept; null if it may be replaced.
const char* whyKept(const fs::path& file) {
  std::string start(4096, '\0');
  start.resize(std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  // JUnit's files share their extension with UPPAAL's.
  const bool isXml = extensionOf(file) == ".xml";
  if (isXml && !start.empty() && start.find("<testsuite") == std::string::npos)
    return "it may be a model, as it is XML and holds no test results";
  if (!isXml && isNamedAsInput(file)) return "it is a model or a property file";
  if (start.starts_with("\177ELF")) return "it is a program";
  return access(file.c_str(), W_OK) != 0 ? "it is read-only" : nullptr;
}

}  // namespace

void requireWritable(const char* flag, const std::string& path, std::set<fs::path>& taken) {
  const auto refuse = [&](const char* why) {
    throw UsageError(fmt::format("{} cannot write `{}`: {}", flag, path, why));
  };
  if (path.empty()) refuse("it is no file name");
  if (isStream(path)) return;
  std::error_code error;
  const fs::path file = fs::weakly_canonical(fs::absolute(path), error);
  if (error) refuse(error.message().c_str());
  if (fs::is_directory(file, error)) refuse("it is a folder");
  if (!fs::is_directory(file.parent_path(), error)) refuse("its folder does not exist");
  if (const char* why = fs::exists(file, error) ? whyKept(file) : nullptr) refuse(why);
  if (!taken.insert(file).second) refuse("another flag names it too");
  try {
    const TemporaryFolder trial(file.parent_path());
  } catch (const std::system_error&) {
    refuse("its folder cannot be written to");
  }
}

void writeFile(const std::string& path, const std::string& text) {
  const auto write = [&](const fs::path& file) {
    if (!(std::ofstream(file, std::ios::app) << text << std::flush))
      throw std::runtime_error(fmt::format("cannot write `{}`", path));
  };
  if (path == "/dev/stdout") return printOutput(text);
  if (isStream(path)) return write(path);
  const fs::path file = fs::weakly_canonical(fs::absolute(path));
  const TemporaryFolder staging(file.parent_path());
  write(staging.path() / "new");
  fs::rename(staging.path() / "new", file);
}

}  // namespace rtmcc::rt
