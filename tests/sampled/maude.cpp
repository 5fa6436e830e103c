#include "tests/sampled/maude.h"

#include <set>
#include <sstream>

#include "frontend/grammar/words.h"

namespace rtmcc::test {

std::vector<MaudeAnswer> askMaude(const Workspace& workspace, const std::string& file) {
  const std::optional<std::filesystem::path> maude = findProgram("maude");
  REQUIRE(maude);
  const Outcome outcome = workspace.run(
      {*maude, "-no-banner", "-no-advise", "-no-wrap", "-batch", file, workspace.write("quit.maude", "quit\n")});
  INFO(outcome.errors);
  for (const char* complaint : {"no parse", "bad token", "undeclared", "unpatchable", "before it is bound", "Fatal"}) {
    REQUIRE(outcome.errors.find(complaint) == std::string::npos);
  }
  std::vector<MaudeAnswer> answers;
  std::istringstream lines(outcome.output);
  bool complete = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("=====")) answers.emplace_back();
    if (line.starts_with("result ")) answers.back().result = line.substr(line.find(": ") + 2);
    if (line.starts_with("Solution ")) ++answers.back().solutions;
    if (line.starts_with("states: ") && complete) answers.back().states = std::stoul(line.substr(8));
    complete = line.starts_with("No ");
  }
  return answers;
}

void confirmWithMaude(const Workspace& workspace, Arguments arguments, const Json& results) {
  arguments.emplace_back("--emit=maude");
  const std::string emitted = workspace.rtmcc(arguments).output;
  const std::vector<MaudeAnswer> answers = askMaude(workspace, workspace.write("emitted.maude", emitted));
  std::size_t next = 0;
  std::size_t section = 0;
  for (const Json& result : results) {
    INFO(result["text"]);
    section = emitted.find("\nendm\n", emitted.find("--- query:", section)) + 6;
    if (emitted.compare(section, 3, "---") == 0) continue;
    const MaudeAnswer& answer = answers.at(next++);
    if (answer.states) CHECK(result["states"] == *answer.states);
    if (result["verdict"] != "answered") {
      CHECK((result["verdict"] == "holds") ==
            (answer.result.empty() ? answer.solutions == 0 : answer.result == "true"));
    } else if (answer.result.empty()) {
      CHECK(result["solutions"].size() == answer.solutions);
    }
  }
  CHECK(next == answers.size());
}

std::string shapeOf(const std::string& term) {
  std::multiset<std::string> tokens;
  const std::vector<frontend::Token> words = frontend::splitWords(frontend::decodeSource("a term", term)).tokens;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const bool qualifies = at > 0 && words[at - 1].text == ")" && words[at].text.starts_with('.');
    if (words[at].text != "(" && words[at].text != ")" && !qualifies) tokens.insert(words[at].text);
  }
  std::string shape;
  for (const std::string& token : tokens) shape += token + " ";
  return shape;
}

}  // namespace rtmcc::test
