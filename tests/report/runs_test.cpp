// --simulate and --step, held against the models' definitions and against the search.
#include <gmpxx.h>

#include <set>

#include "tests/report/models.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

Outcome simulate(const Workspace& workspace, unsigned seed, int steps = 60) {
  return workspace.check({"--simulate", "--json", "--seed", std::to_string(seed), "--steps", std::to_string(steps)});
}

Outcome typing(const Workspace& workspace, const std::string& input, Arguments flags = {}) {
  flags.insert(flags.begin(), workspace.write("input", input));
  return inShell(workspace, R"("$0" --step "${@:2}" < "$1")", flags);
}

Json timesOf(const Json& result) {
  Json times = Json::array();
  for (const Json& step : result["trace"]) times.push_back(step["time"]);
  return times;
}

mpq_class exact(const Json& text) { return mpq_class(text.get<std::string>()); }

}  // namespace

TEST_CASE("runs: random runs violate exactly the safety properties that the search refutes") {
  std::vector<std::string> formulas{late,
                                    inTime,
                                    "[] (waits -> <>[0,3) ~ waits)",
                                    "[] ~ waits",
                                    "[] (~ waits -> <>[0,1] waits)",
                                    "[] (~ waits -> <>[0,1) waits)",
                                    "[] ([][0,2] waits -> <>[0,3] ~ waits)",
                                    "[] ([][0,1] waits -> <>[0,2] ~ waits)",
                                    "waits separated by >= 1",
                                    "waits separated by >= 2",
                                    "[] (waits -> once[0,3] ~ waits)",
                                    "[] (waits -> once[0,2] ~ waits)",
                                    "[][2,inf) waits",
                                    "<>[1,2] waits"};
  const std::string kind = GENERATE("objects", "dense", "def 1");
  if (kind != "objects") {
    formulas.insert(formulas.end(), {"[] (waits -> Server.y <= 3)", "[] (waits -> Server.y < 3)",
                                     "[] ~ (waits /\\ Server.y > 1 /\\ Server.y < 2)", "[] (ping! -> <>[0,3] pong!)",
                                     "[] (ping! -> [][0,1] ~ pong!)", "[] (ping! -> [][0,2] ~ pong!)"});
  }
  const Workspace workspace;
  const Json searched =
      workspace.results(kind == "objects" ? postObjects(formulas, "def 1/2") : postAutomata(formulas, kind));
  std::set<std::size_t> refuted;
  for (unsigned seed = 0; seed < seedCount(8); ++seed) {
    const Outcome outcome = simulate(workspace, seed);
    REQUIRE(outcome.code == 1);
    const Json results = outcome.results();
    for (std::size_t index = 0; index < formulas.size(); ++index) {
      CHECK(results[index]["verdict"] != "holds");
      if (results[index]["verdict"] == "violated") refuted.insert(index);
    }
  }
  for (std::size_t index = 0; index < formulas.size(); ++index) {
    INFO(kind << ": " << formulas[index]);
    CHECK(refuted.contains(index) == (searched[index]["verdict"] == "violated"));
  }
  CHECK(searched[0]["breaches"].at(0)["deadline"] == "3");
}

TEST_CASE("runs: a run of automata keeps to guards and invariants, and the user can steer it") {
  const Workspace workspace;
  workspace.compile(postAutomata({inTime, late}));
  const Json trace = simulate(workspace, 7, 400).results()[0]["trace"];
  REQUIRE(trace.size() == 801);
  std::set<mpq_class> answers;
  for (std::size_t step = 2; step < trace.size(); step += 2) {
    const mpq_class delay = exact(trace[step]["time"]) - exact(trace[step - 2]["time"]);
    if (step % 4 == 2) CHECK(delay == 1);
    if (step % 4 == 0) answers.insert(delay);
  }
  CHECK(*answers.begin() > 1);
  CHECK(*answers.begin() < 2);
  CHECK(answers.contains(mpq_class(5, 2)));
  CHECK(*answers.rbegin() == 3);
  CHECK(simulate(workspace, 7, 400).results()[0]["trace"] == trace);
  CHECK(simulate(workspace, 8, 400).results()[0]["trace"] != trace);

  Outcome outcome = typing(workspace, "1\n1 1\n1 4\n9\n1 x\nfly\n1 5/2\nback\n1 7/4\n", {"--json"});
  CHECK(outcome.code == 3);
  CHECK(timesOf(outcome.results()[0]) == Json{"0", "1", "1", "11/4", "11/4"});
  CHECK_THAT(outcome.errors, Contains("this move comes after (1,3]") && Contains("there is no move 9") &&
                                 Contains("not `x`") && Contains("did not expect `fly`"));
  outcome = typing(workspace, "1\n1 3\nquit\n1\n", {"--only", "property-2"});
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.output, Contains("opened at time 1 and ran out at time 3"));
  CHECK(typing(workspace, "1\n1 3\nback\n1 2\n", {"--only", "property-2"}).code == 3);
}

TEST_CASE("runs: a run of objects follows the rules, stops at the time bound, and can be taken back") {
  const Workspace workspace;
  Arguments arguments = postObjects({inTime, late});
  arguments.insert(arguments.end(), {"--time-bound", "5"});
  const Json searched = workspace.results(arguments);
  const Json results = simulate(workspace, 1).results();
  CHECK(timesOf(results[0]) == Json{"0", "1", "1", "5/2", "5/2", "23/6", "23/6", "29/6", "29/6"});
  CHECK_THAT(results[0]["reason"], Contains("no further step"));
  for (const char* field : {"trace", "explanation", "breaches"}) CHECK(results[1][field] == searched[1][field]);

  const Outcome outcome = typing(workspace, "back\nrandom 9\nback 2\n1 1\n1\n", {"--only", "property-2", "--json"});
  CHECK(outcome.code == 3);
  CHECK(timesOf(outcome.results()[0]) == Json{"0", "1", "1", "5/2", "5/2"});
  CHECK_THAT(outcome.errors, Contains("this is the start") && Contains("The property is violated") &&
                                 Contains("[tick] in time 4/3") && Contains("the sampling strategy decides"));
  for (const Arguments& flags : std::vector<Arguments>{
           {"--seed", "1"}, {"--simulate", "--seed", "-1"}, {"--simulate", "--steps", "0"}, {"--step", "--simulate"}})
    CHECK(workspace.check(flags).code == 2);
}

TEST_CASE("runs: a model without properties runs, and one that fails shows the way there") {
  const Workspace workspace;
  workspace.compile({workspace.write("count.xml", R"(<nta><declaration>int[0,3] n;</declaration>
<template><name>P</name><location id="a"><name>a</name></location><init ref="a"/>
<transition><source ref="a"/><target ref="a"/><label kind="guard">n &lt; 9</label>
<label kind="assignment">n = n + 1</label></transition></template><system>system P;</system></nta>)")});
  const Outcome outcome = workspace.check({"--simulate", "--json", "--report", workspace.path("out.html")});
  CHECK(outcome.code == 4);
  CHECK_THAT(outcome.errors, Contains("count.xml:4:"));
  CHECK(outcome.results()[0]["trace"].back()["state"] == "P.a, n = 3");
  CHECK_THAT(readFile(workspace.path("out.html")),
             Contains(R"({"place":"count.xml:3","text":"a -> a\n  guard: n \u003c 9\n  assignment: n = n + 1"})"));
}

}  // namespace rtmcc::test
