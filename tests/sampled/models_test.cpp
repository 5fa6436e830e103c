#include <sstream>

#include "tests/sampled/maude.h"
#include "tests/sampled/reference.h"

namespace rtmcc::test {
namespace {

/// A line `--- expect: {...}` gives fields of the next result; `solutions` is their number, and `times` their times.
void confirmExpectations(const std::string& model, const Json& results) {
  const std::string marker = "--- expect: ";
  std::istringstream lines(readFile(model));
  std::size_t order = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.find(marker) == std::string::npos) continue;
    Json result = results.at(order++);
    INFO(result["text"]);
    if (result.contains("solutions")) {
      result["times"] = result["results"] = Json::array();
      for (const Json& solution : result["solutions"]) {
        result["times"].push_back(solution.value("time", ""));
        result["results"].push_back(solution["state"]);
      }
      result["solutions"] = result["solutions"].size();
    }
    const Json expected = Json::parse(line.substr(line.find(marker) + marker.size()));
    for (const auto& field : expected.items()) CHECK(result[field.key()] == field.value());
  }
  CHECK((order == 0 || order == results.size()));
}

}  // namespace

TEST_CASE("every test model gives its expected results, and agrees with the reference evaluator and with Maude",
          "[sanitize]") {
  const std::string model = GENERATE(from_range(filesIn("tests/models", ".rtm")));
  INFO(model);
  const Workspace workspace;
  Reference reference(model, "");
  const Json plain = workspace.results({model, "--no-reduce"}, {"--show-paths", "--threads", "1"});
  confirmExpectations(model, plain);
  reference.confirm(plain, false);
  confirmWithMaude(workspace, {model}, plain);

  const Json reduced = workspace.results({model}, {"--show-paths", "--threads", "3"});
  for (std::size_t order = 0; order < plain.size(); ++order)
    CHECK(reduced[order]["verdict"] == plain[order]["verdict"]);
  reference.confirm(reduced, true);
}

TEST_CASE("Core Maude files give the answers that Maude gives", "[sanitize]") {
  const std::string file = GENERATE(from_range(filesIn("tests/language", ".maude")));
  const Workspace workspace;
  const Json results = workspace.results({file, "--no-reduce"}, {"--show-paths"});
  const std::vector<MaudeAnswer> answers = askMaude(workspace, file);
  REQUIRE(results.size() == answers.size());
  for (std::size_t order = 0; order < answers.size(); ++order) {
    const Json& result = results[order];
    INFO(file << ": " << result["text"]);
    if (!result.contains("solutions")) {
      CHECK((result["verdict"] == "holds") == (answers[order].result == "true"));
    } else if (answers[order].result.empty()) {
      CHECK(result["solutions"].size() == answers[order].solutions);
    } else {
      CHECK(shapeOf(result["solutions"][0]["state"]) == shapeOf(answers[order].result));
    }
    if (answers[order].states) CHECK(result["states"] == *answers[order].states);
  }
  Reference(file, "").confirm(results, false);
}

}  // namespace rtmcc::test
