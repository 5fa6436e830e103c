#pragma once

#include <catch2/catch.hpp>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>
#include <string>
#include <vector>

#include "common/process.h"

// Runs rtmcc and its checkers as a user would.
namespace rtmcc::test {

using Json = nlohmann::json;
using Arguments = std::vector<std::string>;

/// A path in the source tree.
std::string source(const std::string& relative);
/// The files of a folder of the source tree with this extension, in order. There must be some.
std::vector<std::string> filesIn(const std::string& relative, const std::string& extension);
std::string readFile(const std::filesystem::path& path);

/// The path of a program that the tests need.
inline std::string tool(const std::string& name) {
  const auto found = findProgram(name);
  if (!found) throw std::runtime_error(name + " is not on PATH; ./bootstrap --test installs it");
  return *found;
}

inline Arguments operator+(Arguments left, const Arguments& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

inline Arguments withFormulas(Arguments arguments, const std::vector<std::string>& formulas) {
  for (const std::string& formula : formulas) arguments.insert(arguments.end(), {"-f", formula});
  return arguments;
}

/// A command that runs another, and sends it a signal after a while.
inline Arguments signalAfter(const std::string& signal, int milliseconds) {
  return {tool("timeout"), "--foreground", "--preserve-status",
          "--signal",      signal,         std::to_string(milliseconds / 1000.0)};
}

struct Outcome {
  int code = 0;
  std::string output;
  std::string errors;

  /// The `results` of output that is JSON.
  [[nodiscard]] Json results() const { return Json::parse(output).at("results"); }
};

/// A scratch folder in which to write models and build one checker.
class Workspace {
 public:
  [[nodiscard]] std::string path(const std::string& name) const { return folder_.path() / name; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& text) const;

  Outcome run(const Arguments& command) const;
  Outcome rtmcc(Arguments arguments) const;
  /// Builds the checker; the test fails if that does.
  void compile(Arguments arguments) const;
  Outcome check(Arguments flags = {}) const;
  /// Compiles, and runs the checker for its JSON results.
  Json results(const Arguments& arguments, Arguments flags = {}) const;

 private:
  TemporaryFolder folder_;
};

/// Seeded choices that are the same with every standard library.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int below(int count) { return static_cast<int>(engine_() % static_cast<unsigned>(count)); }
  bool oneIn(int count) { return below(count) == 0; }
  std::string among(const std::vector<std::string>& choices) {
    return choices[below(static_cast<int>(choices.size()))];
  }

 private:
  std::mt19937 engine_;
};

/// The seeds of a random test: `usual` of them, or as many as the variable RTMCC_SEEDS says.
unsigned seedCount(unsigned usual);

}  // namespace rtmcc::test
