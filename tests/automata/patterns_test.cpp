// The seven patterns on single traces, and their mutants.
#include <fmt/format.h>

#include <sstream>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

/// A trace such as `-:1 P:0 PQ:2`: what holds, and for how long. It repeats from the stage marked `*`, or its last.
struct Trace {
  std::vector<std::pair<std::string, int>> stages;
  std::size_t loop = SIZE_MAX;

  explicit Trace(const std::string& text) {
    std::istringstream words(text);
    for (std::string word; words >> word;) {
      if (word.starts_with('*')) loop = stages.size();
      stages.emplace_back(word.substr(0, word.find(':')), std::stoi(word.substr(word.find(':') + 1)));
    }
    loop = std::min(loop, stages.size() - 1);
  }

  [[nodiscard]] std::size_t after(std::size_t at) const { return at + 1 < stages.size() ? at + 1 : loop; }
  [[nodiscard]] bool has(std::size_t at, char label) const { return stages[at].first.find(label) != std::string::npos; }

  [[nodiscard]] std::string automaton() const {
    std::string states;
    std::string transitions;
    for (std::size_t at = 0; at < stages.size(); ++at) {
      states += fmt::format("s{} : x <= {} {{ {} {} }}\n", at, stages[at].second, has(at, 'P') ? "p" : "",
                            has(at, 'Q') ? "q" : "");
      transitions += fmt::format("s{} -> s{} : x = {} {{ x }} {{ }}\n", at, after(at), stages[at].second);
    }
    return fmt::format("system T : prop p q ; process A : clocks x state {} init s0 trans {} ;", states, transitions);
  }
};

struct Case {
  const char* statement;
  /// The paper's figures, with k = 3.
  std::vector<std::string> drawn;
  std::vector<std::string> breaking;
};

const std::vector<Case> cases = {
    {"p must be followed by q within 3 time units",
     {"-:1 P:2 PQ:1", "P:1 -:1 Q:1", "P:0 -:1 P:1 -:1 Q:1", "-:2 Q:1"},
     {"P:0 -:4 Q:1", "PQ:0 -:1", "P:0 -:2 P:0 -:2 Q:1"}},
    {"p enables q for 3",
     {"P:0 -:2 Q:0 -:1", "P:1 -:1", "P:0 -:2 P:0 Q:0 -:3 Q:0 -:1"},
     {"Q:0 P:1", "P:1 -:4 Q:0 -:1", "P:0 Q:4 -:1"}},
    {"if p then q holds for 3",
     {"-:1 PQ:0 Q:4 -:1", "Q:1", "PQ:1 Q:1 PQ:0 Q:4 -:1"},
     {"P:0 Q:1", "PQ:0 Q:2 -:1", "PQ:0 Q:2 PQ:0 Q:2 -:1"}},
    {"p enables q after 3",
     {"-:1", "-:1 P:0 -:3 Q:0 -:1 Q:1", "P:3 PQ:1"},
     {"-:4 Q:1", "-:1 P:2 Q:1", "P:0 -:4 Q:0 -:1 P:0 -:1 Q:1"}},
    {"p occurs frequently before 3", {"*P:0 -:2 P:1 -:3", "P:1"}, {"P:0 -:1", "-:4 P:1", "*P:0 -:2 P:0 -:4"}},
    {"p occurs every 3", {"*P:0 -:3"}, {"*P:0 -:2", "*P:0 -:4", "P:0 -:3 P:0 -:1", "*P:0 -:3 P:0 -:1 P:0 -:2", "-:1"}},
    {"q disables p within 3", {"-:1 P:2 Q:1", "*P:3 Q:0 -:1", "-:1"}, {"P:4 Q:1", "P:1 -:1 Q:1", "P:1 PQ:1 Q:1"}},
};

TEST_CASE("each pattern accepts the traces that the paper draws, and no trace that breaks it", "[devs]") {
  const Workspace workspace;
  for (const Case& each : cases) {
    for (const bool holds : {true, false}) {
      for (const std::string& trace : holds ? each.drawn : each.breaking) {
        INFO(each.statement << " on " << trace);
        const Json result = workspace.results(
            {workspace.write("t.ta", Trace(trace).automaton()), "-f", each.statement, "--mutants"})[0];
        CHECK(result["verdict"] == (holds ? "holds" : "violated"));
        CHECK(result.contains("mutants") == !holds);
        for (const Json& mutant : result.value("mutants", Json::array())) CHECK(mutant["verdict"] != "inconclusive");
      }
    }
  }
}

TEST_CASE("patterns and mutants work on a Real-Time Maude model", "[devs]") {
  const Workspace workspace;
  // p holds at 0, 5, 10, ... and q two units later.
  const std::string model = workspace.write("cycle.rtm", R"(
(tomod CYCLE is
  protecting NAT-TIME-DOMAIN .
  including TIMED-MODEL-CHECKER .
  op at : Nat -> System [ctor] .
  ops p q : -> Prop [ctor] .
  op start : -> GlobalSystem .
  var N : Nat .
  eq start = {at(0)} .
  eq {at(N)} |= p = N == 0 .
  eq {at(N)} |= q = N == 2 .
  rl [tick] : {at(N)} => {at((N + 1) rem 5)} in time 1 .
endtom))");
  const Json results = workspace.results({model, "--mutants", "-p", workspace.write("p.mtl", R"(
    property late : p must be followed by q within 1 .
    p must be followed by q within 2 .
    p enables q for 2 .
    if p then ~ q holds for 1 .
    p enables q after 2 .
    p occurs frequently before 4 .
    p occurs every 5 .
    q disables (~ q) within 4 .
  )")});
  REQUIRE(results.size() == 8);
  CHECK(results[0]["verdict"] == "violated");
  CHECK(results[0]["mutants"][0]["value"] == "2");
  for (std::size_t at = 1; at < results.size(); ++at) CHECK(results[at]["verdict"] == "holds");
}

TEST_CASE("the IR shows a pattern's formula", "[devs]") {
  const Workspace workspace;
  const Outcome outcome =
      workspace.rtmcc({workspace.write("t.ta", Trace("P:1").automaton()), "-f", "p enables q for 3", "--emit=ir"});
  CHECK_THAT(outcome.output, Catch::Contains("[] (~ q \\/ once[0,3] p)"));
}

}  // namespace
}  // namespace rtmcc::test
