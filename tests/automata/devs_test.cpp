// RT-DEVS models, the railway, and generated tests.
#include <fmt/format.h>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

std::string railway(const std::string& from = "", const std::string& to = "") {
  std::string text = readFile(source("examples/railway/model.devs"));
  const std::size_t at = text.find(from);
  REQUIRE(at != std::string::npos);
  return text.replace(at, from.size(), to);
}

std::string clearsWithin(int bound) {
  return fmt::format("inside == N must be followed by inside == 0 within {}", bound);
}

void expect(const std::string& model, const std::vector<std::pair<std::string, bool>>& verdicts) {
  const Workspace workspace;
  Arguments arguments{workspace.write("m.devs", model)};
  for (const auto& [property, holds] : verdicts) arguments.insert(arguments.end(), {"-f", property});
  const Json results = workspace.results(arguments);
  for (std::size_t at = 0; at < verdicts.size(); ++at) {
    INFO(verdicts[at].first);
    CHECK(results[at]["verdict"] == (verdicts[at].second ? "holds" : "violated"));
  }
}

// The figures are TChecker's, for a translation of the authors' automata.
TEST_CASE("the railway has the verdicts of its authors' automata", "[devs]") {
  expect(railway(), {{clearsWithin(122), false},
                     {clearsWithin(124), false},
                     {clearsWithin(125), true},
                     {"inside >= 3 enables signals.siren.loud! for 10", true},
                     {"inside >= 3 enables signals.siren.loud! for 7", true},
                     {"inside >= 3 enables signals.siren.loud! for 6", false},
                     {"inside >= 3 must be followed by signals.siren.loud! within 10", false},
                     {"if signals.siren.loud! then ~ open holds for 9", false},
                     {"if signals.siren.loud! then ~ open holds for 7", false},
                     {"if signals.siren.loud! then ~ open holds for 6", true},
                     {"[] (draining -> <> open)", true},
                     {"A[] not deadlock", true},
                     {"A[] (sum (i : train_t) train[i].Cross) <= 1", true}});
  expect(railway("CROSSING = 5", "CROSSING = 4"), {{clearsWithin(122), true}});
  expect(railway("inside--;\n    if (inside == 0) { open = true; draining = false; }",
                 "if (inside == 0) { open = true; draining = false; }\n    inside--;"),
         {{"[] (draining -> <> open)", false}});
}

TEST_CASE("the mutants of the railway's first property say what does hold", "[devs]") {
  const Workspace workspace;
  const Json results =
      workspace.results({source("examples/railway/model.devs"), "-p", source("examples/railway/clearing.mtl"), "-f",
                         clearsWithin(122), "--mutants"});
  CHECK(results[0]["value"] == "125");
  std::vector<std::string> meanings;
  for (const Json& mutant : results[1]["mutants"]) meanings.push_back(mutant["meaning"]);
  CHECK(meanings == std::vector<std::string>{"The smallest bound that holds is 125.", "Some run is in time.",
                                             "The trigger and the response never hold at the same time.",
                                             "The response comes on some run.", "The response always comes in the end.",
                                             "The fastest response takes 50."});
}

/// The client's behaviour is left open.
constexpr const char* service = R"(
atomic Client {{ out ask : int[1,2]; {} }}
atomic Server {{
  in ask : int[1,2];
  out done : int[1,2];
  int[1,2] job = 1;
  initial state Idle passive;
  state Small [2, 3];
  state Large [4, 7];
  external Idle -> Small on ask(size) when size == 1 {{ job = size; }}
  external Idle -> Large on ask(size) when size == 2 {{ job = size; }}
  internal Small -> Idle emit done(job);
  internal Large -> Idle emit done(job);
}}
coupled Service {{ environment client = Client; component server = Server; connect client.ask -> server.ask; }}
system Service;)";

/// A client that does just what a test says.
std::string scriptedClient(const Json& inputs) {
  std::string text = fmt::format("{}state s{} passive;", inputs.empty() ? "initial " : "", inputs.size());
  for (std::size_t at = 0; at < inputs.size(); ++at) {
    const std::string action = inputs[at]["action"];
    REQUIRE(action.starts_with("client.ask["));
    text += fmt::format("{0}state s{1} [{2}, {2}]; internal s{1} -> s{3} emit ask({4});", at == 0 ? "initial " : "", at,
                        inputs[at]["delay"].get<std::string>(), at + 1, action[11]);
  }
  return text;
}

TEST_CASE("generated tests replay on the model", "[devs]") {
  const Workspace workspace;
  const std::string open = fmt::format(
      service, "initial state Think [1, 9]; internal Think -> Think emit ask(1); internal Think -> Think emit ask(2);");
  const Json result = workspace.results({workspace.write("m.devs", open), "--gen-tests", "-f",
                                         "server.Large must be followed by server.Idle within 8"})[0];
  REQUIRE(result["verdict"] == "holds");
  CHECK(result["not_told_apart"] == Json::array({"no-deadline"}));
  std::size_t outputs = 0;
  for (const Json& test : result["tests"]) {
    INFO(test.dump(1));
    std::vector<std::pair<std::string, bool>> verdicts{{fmt::format("<> client.s{}", test["inputs"].size()), true}};
    for (const Json& output : test["outputs"]) {
      const std::string action = output["action"];
      const std::string earliest = output["earliest"];
      const std::string latest = output["latest"];
      // The output always comes in its window, and can come at either end.
      verdicts.emplace_back(fmt::format("<>[{},{}] {}!", earliest, latest, action), true);
      verdicts.emplace_back(fmt::format("<>({},{}] {}!", earliest, latest, action), false);
      verdicts.emplace_back(fmt::format("<>[{},{}) {}!", earliest, latest, action), false);
      ++outputs;
    }
    expect(fmt::format(service, scriptedClient(test["inputs"])), verdicts);
  }
  CHECK(outputs >= 3);
}

TEST_CASE("an open input may get any value at any time, and an output never waits", "[devs]") {
  expect(R"(atomic Buffer {
              in put : bool;
              out full;
              queue bool items[2];
              initial state Filling passive;
              state Telling [0, 0];
              state Full passive;
              external Filling -> Filling on put(b) when items.empty() { items.push(b); }
              external Filling -> Telling on put(b) when !items.empty() && elapsed > 1 { items.push(b); }
              internal Telling -> Full emit full;
            }
            system Buffer;)",
         {{"E<> Buffer.Full && Buffer.items.front() && !Buffer.items.back()", true},
          {"[] (Buffer.Telling -> <>[0,0] Buffer.full!)", true},
          {"[][0,1] ~ Buffer.full!", true},
          {"[] ~ Buffer.put!", false}});
}

TEST_CASE("a bad RT-DEVS model gets an error with its place", "[devs]") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"internal Start -> Cross", "internal Stop -> Cross", "m.devs:26:12: error: a passive state has no internal"},
      {"emit appr(id)", "emit appr", "m.devs:21:42: error: this port needs a value"},
      {"connect controller.go -> go", "connect controller.appr -> go", "a coupling starts at a component's output"},
      {"siren = Alarm", "siren = Signalling", "this model contains itself"},
      {"[7, 15]", "[15, 7]", "0 <= a <= b"},
      {"out appr", "int elapsed; out appr", "`elapsed` is this model's clock"},
  }));
  const Workspace workspace;
  const Outcome outcome = workspace.rtmcc({workspace.write("m.devs", railway(from, to)), "--emit=ir"});
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.errors, Catch::Contains(message));
}

}  // namespace
}  // namespace rtmcc::test
