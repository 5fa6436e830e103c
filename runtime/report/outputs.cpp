#include "runtime/report/outputs.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <set>
#include <utility>

#include "common/process.h"
#include "page_text.h"
#include "runtime/cluster/cluster.h"
#include "runtime/report/escapes.h"
#include "runtime/report/formats.h"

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
  static const std::set<fs::path> inputs = {".rtm", ".maude", ".rtmaude", ".mtl", ".q", ".tck", ".ta", ".devs"};
  std::string start(4096, '\0');
  start.resize(std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  // JUnit's files share their extension with UPPAAL's.
  const bool isUppaal = file.extension() == ".xml" && !start.empty() && start.find("<testsuite") == std::string::npos;
  if (isUppaal) return "it may be a model, as it is XML and holds no test results";
  if (inputs.contains(file.extension())) return "it is a model or a property file";
  if (start.starts_with("\177ELF")) return "it is a program";
  return access(file.c_str(), W_OK) != 0 ? "it is read-only" : nullptr;
}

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

std::string resultsPage(std::span<const Result> results) {
  // Without `<`, nothing in the data can close its element.
  const auto escape = [](char letter) { return letter == '<' ? "\\u003c" : nullptr; };
  return fmt::format("{}{}{}", pageBeforeResults, escaped(pageJson(results), escape), pageAfterResults);
}

bool wantsColour() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string_view(value != nullptr ? value : "");
  };
  return isatty(STDOUT_FILENO) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

bool readerHasGone() {
  pollfd output{STDOUT_FILENO, 0, 0};
  return poll(&output, 1, 0) == 1 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

}  // namespace

Outputs::Outputs(const Options& options, bool json) : options_(options), json_(json), writes_(cluster().rank() == 0) {
  std::signal(SIGPIPE, SIG_IGN);
  // Only the first rank sees the files, and all must end as it does.
  cluster().together([&] {
    std::set<fs::path> taken;
    for (const auto& [flag, path] : {std::pair{"--report", options.report},
                                     {"--vcd", options.vcd},
                                     {"--junit", options.junit},
                                     {"--dot", options.dot},
                                     {"--quotient", options.quotient}}) {
      if (writes_ && path) requireWritable(flag, *path, taken);
    }
  });
}

void Outputs::print(const std::string& text) {
  try {
    if (writes_) printOutput(text);
  } catch (const std::runtime_error&) {
    if (!readerHasGone()) throw;
    if (options_.report || options_.vcd || options_.junit) return;
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
}

void Outputs::converse(const std::string& text) { json_ ? fmt::print(stderr, "{}", text) : print(text); }

void Outputs::add(const Result& result) {
  if (!json_) print(std::exchange(separator_, "\n") + (wantsColour() ? colouredText(result) : resultText(result)));
}

void Outputs::finish(std::span<const Result> results) {
  if (!writes_) return;
  if (json_) print(resultsJson(results));
  if (options_.junit) writeFile(*options_.junit, resultsJunit(results));
  if (options_.report) writeFile(*options_.report, resultsPage(results));
  if (options_.vcd) writeFile(*options_.vcd, resultsVcd(results));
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
