#include "tests/support/harness.h"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace rtmcc::test {

std::string source(const std::string& relative) { return RTMCC_SOURCE "/" + relative; }

std::vector<std::string> filesIn(const std::string& relative, const std::string& extension) {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(source(relative))) {
    if (entry.path().extension() == extension) paths.push_back(entry.path());
  }
  if (paths.empty()) throw std::runtime_error("no " + extension + " files in " + relative);
  std::ranges::sort(paths);
  return paths;
}

std::string readFile(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::string Workspace::write(const std::string& name, const std::string& text) const {
  std::ofstream(path(name), std::ios::binary) << text;
  return path(name);
}

Outcome Workspace::run(const Arguments& command) const {
  const int code = runProgram(command, {path("output"), path("errors")});
  return {code, readFile(path("output")), readFile(path("errors"))};
}

Outcome Workspace::rtmcc(Arguments arguments) const {
  // tests/sanitize names another build.
  const char* other = std::getenv("RTMCC");
  arguments.insert(arguments.begin(), other != nullptr ? other : RTMCC_PROGRAM);
  return run(arguments);
}

void Workspace::compile(Arguments arguments) const {
  arguments.insert(arguments.end(), {"-o", path("check")});
  const Outcome outcome = rtmcc(arguments);
  INFO(outcome.errors);
  REQUIRE(outcome.code == 0);
}

Outcome Workspace::check(Arguments flags) const {
  flags.insert(flags.begin(), path("check"));
  return run(flags);
}

Json Workspace::results(const Arguments& arguments, Arguments flags) const {
  compile(arguments);
  // The limit only turns a search that would never end into a failure.
  flags.insert(flags.begin(), {"--json", "--time-limit", "120"});
  const Outcome outcome = check(flags);
  INFO(outcome.errors);
  REQUIRE(outcome.code <= 1);
  // The code of a violation would hide these.
  Json all = outcome.results();
  for (const Json& result : all) REQUIRE(result["verdict"] != "inconclusive");
  return all;
}

unsigned seedCount(unsigned usual) {
  const char* wanted = std::getenv("RTMCC_SEEDS");
  return wanted != nullptr ? static_cast<unsigned>(std::stoul(wanted)) : usual;
}

}  // namespace rtmcc::test
