// The page and the other files that a checker writes, each read by a tool of its own format.
#include <unistd.h>

#include <regex>

#include "runtime/report/outputs.h"
#include "tests/report/models.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

/// What reader.js sees of `out.html` in Chromium.
Json browse(const Workspace& workspace) {
  const std::string page = workspace.write("read.html", readFile(workspace.path("out.html")) + "<script>" +
                                                            readFile(source("tests/report/reader.js")) + "</script>");
  Arguments command{tool("chromium"),
                    "--headless",
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--window-size=1400,1000",
                    "--enable-logging=stderr",
                    "--user-data-dir=" + workspace.path("profile"),
                    "--dump-dom",
                    "file://" + page};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  const Outcome outcome = workspace.run(command);
  REQUIRE_THAT(outcome.errors, !Contains(":CONSOLE"));
  const std::size_t start = outcome.output.find("SEEN{");
  REQUIRE(start != std::string::npos);
  return Json::parse(outcome.output.substr(start + 4, outcome.output.find('<', start) - start - 4));
}

/// The schema lets later versions add fields, but it must name all of today's.
void close(Json& schema) {
  if (schema.is_object() && schema.value("type", Json()) == "object" && schema.contains("properties"))
    schema["additionalProperties"] = false;
  for (Json& part : schema) {
    if (part.is_structured()) close(part);
  }
}

Outcome validate(const Workspace& workspace, const std::string& json) {
  Json schema = Json::parse(readFile(source("docs/result.schema.json")));
  close(schema);
  return workspace.run({"/usr/bin/python3", "-m", "jsonschema", "-i", workspace.write("instance.json", json),
                        workspace.write("schema.json", schema.dump())});
}

void requireValid(const Workspace& workspace, const std::string& json) {
  const Outcome outcome = validate(workspace, json);
  INFO(outcome.errors);
  REQUIRE(outcome.code == 0);
}

std::string xpath(const Workspace& workspace, const std::string& query) {
  const Outcome outcome = workspace.run({tool("xmllint"), "--xpath", query, workspace.path("out.xml")});
  INFO(outcome.errors);
  REQUIRE(outcome.code == 0);
  return outcome.output.substr(0, outcome.output.find_last_not_of('\n') + 1);
}

/// The changes of one signal of `out.vcd`, each as `stamp value`.
Arguments waveOf(const Workspace& workspace, const std::string& name) {
  std::istringstream lines(readFile(workspace.path("out.vcd")));
  Arguments wave;
  std::string code = "none";
  std::string stamp;
  for (std::string line; std::getline(lines, line);) {
    std::smatch match;
    if (std::regex_match(line, match, std::regex(R"(\$var \w+ \d+ (\S+) (\S+) \$end)")) && match[2] == name)
      code = match[1];
    if (line.starts_with('#')) stamp = line.substr(1);
    if (!stamp.empty() && std::regex_match(line, match, std::regex("(\\S+?) ?" + code)))
      wave.push_back(stamp + " " + match[1].str());
  }
  return wave;
}

/// The nodes and edges that Graphviz finds in `out.dot`.
std::pair<int, int> graphSize(const Workspace& workspace) {
  std::pair<int, int> size;
  std::istringstream(workspace.run({tool("gc"), "-ne", workspace.path("out.dot")}).output) >> size.first >> size.second;
  return size;
}

Arguments allFiles(const Workspace& workspace) {
  return {"--json",
          "--report",
          workspace.path("out.html"),
          "--vcd",
          workspace.path("out.vcd"),
          "--junit",
          workspace.path("out.xml")};
}

}  // namespace

TEST_CASE("report: a counterexample of objects in every format") {
  const Workspace workspace;
  workspace.compile(postObjects({inTime, late, "[] (waits -> <>[0,?] ~ waits)"}));
  const Outcome outcome = workspace.check(allFiles(workspace));
  REQUIRE(outcome.code == 1);
  requireValid(workspace, outcome.output);
  CHECK(validate(workspace, std::regex_replace(outcome.output, std::regex("\"holds\""), "\"fine\"")).code == 1);
  CHECK(outcome.results()[1]["breaches"] == R"([{"demand": "<>[0,2] ~ waits", "kind": "ran out", "deadline": "3",
      "opened": {"step": 2, "time": "1"}, "failed": {"step": 5, "time": "23/6"}}])"_json);

  const Json seen = browse(workspace);
  CHECK(seen["verdicts"] == Json{"holds", "violated", "? = 17/6"});
  CHECK(seen["names"][0] == "waits");
  CHECK(seen["clocks"] == Json{"alice.timer"});
  CHECK(seen["mark"].get<double>() == Approx(3 / (23.0 / 6)).margin(0.005));
  CHECK(seen["opening"]["title"] == "Step 2 at time 1: ask");
  CHECK(seen["opening"]["sources"][0] ==
        "rl [ask] :\n  < O : Client | timer : 0 >\n"
        "  => < O : Client | waiting : true, timer : INF, note : \"asked\" > dly(ping, 3/2) .");
  CHECK(seen["opening"]["changed"] == Json{"waits", "alice.timer", "alice.note", "alice.waiting"});
  CHECK(seen["opening"]["arrows"] == Json{"ping: alice to carol", "pong: carol to nobody"});
  CHECK(seen["end"]["term"] == outcome.results()[1]["trace"][5]["state"]);

  CHECK(xpath(workspace, "concat(//testsuite/@tests, //testsuite/@failures, count(//testcase), count(//failure))") ==
        "3131");
  CHECK_THAT(xpath(workspace, "string(//testcase[2]/failure/@message)"), Contains("`<>[0,2] ~ waits` opened"));

  // Sixths of a time unit, and ten stamps for each.
  workspace.check({"--only", "property-2", "--vcd", workspace.path("out.vcd")});
  CHECK_THAT(readFile(workspace.path("out.vcd")), Contains("is 60 ns"));
  CHECK(waveOf(workspace, "step") == Arguments{"0 b0", "60 b1", "61 b10", "150 b11", "151 b100", "230 b101"});
  CHECK(waveOf(workspace, "waits") == Arguments{"0 0", "61 1"});
  CHECK(waveOf(workspace, "failed") == Arguments{"0 0", "180 1"});

  // One cycle of six states, after the two in which the note is still empty.
  REQUIRE(workspace.check({"--dot", workspace.path("out.dot")}).code == 0);
  CHECK(graphSize(workspace) == std::pair{8, 8});

  CHECK(workspace.check({"--time-limit", "0", "--junit", workspace.path("out.xml")}).code == 3);
  CHECK(xpath(workspace, "concat(//testsuite/@errors, count(//error[@type='inconclusive']))") == "33");
}

TEST_CASE("Graphviz draws a string of the model as it is") {
  const Workspace workspace;
  workspace.compile({workspace.write("m.maude", R"(mod M is protecting STRING . endm search "&lt;" =>* S:String .)")});
  REQUIRE(workspace.check({"--dot", workspace.path("out.dot")}).code == 0);
  CHECK_THAT(workspace.run({tool("dot"), "-Tsvg", workspace.path("out.dot")}).output, Catch::Contains("&amp;lt;"));
}

TEST_CASE("the path of `trew` tells ticks from other steps, and so finds the clocks") {
  const Workspace workspace;
  workspace.compile({source("tests/report/post.rtm"),
                     workspace.write("ask.rtm", "(set tick def 1/6 .) (trew start in time <= 4 .)")});
  REQUIRE(workspace.check({"--show-paths", "--report", workspace.path("out.html")}).code == 0);
  CHECK(browse(workspace)["clocks"] == Json{"alice.timer"});
}

TEST_CASE("report: a counterexample of automata, and a run of 10,000 steps") {
  const Workspace workspace;
  workspace.compile(postAutomata({late, inTime, "[] (pong! -> Server.y < 2 \\/ Server.busy \\/ ~ Server.y >= 1)"}));
  const Outcome outcome = workspace.check(allFiles(workspace));
  REQUIRE(outcome.code == 1);
  requireValid(workspace, outcome.output);
  const Json breach = outcome.results()[0]["breaches"].at(0);
  CHECK(breach["opened"] == R"({"step": 2, "time": "1"})"_json);
  CHECK(breach["deadline"] == "3");
  Json seen = browse(workspace);
  CHECK(seen["clocks"] == Json{"Client.x", "Server.y"});
  CHECK(seen["mark"].get<double>() == Approx(3.0 / 4).margin(0.005));
  CHECK(seen["opening"]["sources"] == Json{"idle -> asking : x = 1 { } { !ping }", "free -> busy : { y } { ?ping }"});
  CHECK(seen["opening"]["arrows"] == Json{"ping: Client to Server", "pong: Server to Client"});

  REQUIRE(workspace.check({"--dot", workspace.path("out.dot")}).code == 0);
  CHECK(graphSize(workspace) == std::pair{2, 2});
  CHECK(workspace.check({"--dot", "/dev/stdout"}).output == readFile(workspace.path("out.dot")));

  // A comparison turns true inside the delay from 1 to 3.
  workspace.check({"--only", "property-3", "--vcd", workspace.path("out.vcd")});
  CHECK(waveOf(workspace, "Server.y_>=_1") == Arguments{"0 0", "10 1", "11 0", "20 1"});
  CHECK(waveOf(workspace, "Server.busy") == Arguments{"0 0", "11 1", "31 0"});

  // Each move is a delay and a step.
  const Json trace = workspace
                         .check({"--simulate", "--steps", "5000", "--only", "property-2", "--json", "--report",
                                 workspace.path("out.html")})
                         .results()[0]["trace"];
  REQUIRE(trace.size() == 10'001);
  seen = browse(workspace);
  CHECK(seen["end"]["term"] == trace[10'000]["state"]);
  CHECK(seen["end"]["sources"][1] == "asking -> idle :\n  { x } { ?pong } ;");
  CHECK(seen["back"]["current"] == Json{"8000", "t=" + trace[8000]["time"].get<std::string>(), trace[8000]["rule"]});
  CHECK(seen["second"]["term"] == trace[2]["state"]);
  CHECK(seen["elements"] < 1000);
  CHECK(seen["milliseconds"] < 5000);
}

TEST_CASE("report: the user's text stays text, and statistics show in every form") {
  const std::string markup = R"(</script><img src=x onerror="intruded=1"><!--<script>'&amp;]]>\ $end)";
  const std::string odd = markup + "\xFF\xC0\x80\x01 é";
  rt::Result result;
  result.name = result.text = odd;
  result.verdict = rt::Verdict::Violated;
  result.explanation = result.warnings = {odd};
  for (const char* time : {"0", "1", "2"}) {
    result.trace.push_back({odd,
                            time,
                            odd,
                            {odd},
                            {{rt::Sample::Kind::Variable, odd, odd + time, ""}},
                            {{odd, odd, "b", 2}},
                            {{odd, odd}}});
  }
  result.breaches = {{rt::Breach::Kind::RanOut, odd, 0, 2, "0", "2", "1"}};
  result.statistics = {{{"tick", 1200}, {markup, 0}}, {{"visited set", 3 << 19}}};
  const Workspace workspace;
  rt::Options options;
  options.report = workspace.path("out.html");
  options.junit = workspace.path("out.xml");
  options.vcd = workspace.path("out.vcd");
  rt::Outputs(options, false).finish({&result, 1});

  const Json seen = browse(workspace);
  CHECK(seen["intruders"] == 0);
  for (const Json& text : {seen["outcome"][1], seen["names"][0], seen["lanes"][0], seen["end"]["term"],
                           seen["end"]["sources"][0], seen["end"]["changes"][0], seen["end"]["arrows"][0]})
    CHECK_THAT(text.get<std::string>(), Catch::StartsWith(markup + "\uFFFD") && Contains("é"));
  CHECK(seen["statistics"] == Json{"tick", "1,200", "", markup, "never", "", "visited set", "1.5 MiB", ""});
  CHECK(xpath(workspace, "string(//testcase/@name)") == markup + "\uFFFD\uFFFD\uFFFD\uFFFD é");
  CHECK(waveOf(workspace, "rule").size() == 3);
  CHECK_THAT(rt::resultText(result), Contains("1200  tick\n  never fired:\n               0  " + markup +
                                              "\n  memory:\n         1.5 MiB  visited set\n"));
  const std::string json = rt::resultsJson({&result, 1});
  requireValid(workspace, json);
  CHECK(Json::parse(json)["results"][0]["statistics"]["never_fired"] == Json{markup});
}

TEST_CASE("report: the schema covers commands, mutants and tests") {
  const Workspace workspace;
  workspace.compile({source("tests/models/boiler.rtm")});
  requireValid(workspace, workspace.check({"--json", "--show-paths", "--stats"}).output);
  requireValid(workspace, workspace.check({"--json", "--simulate"}).output);
  Arguments arguments = postAutomata({"waits must be followed by ~ waits within 3"});
  arguments.insert(arguments.end(), {"--gen-tests", "--environment", "Client"});
  workspace.compile(arguments);
  const Outcome outcome = workspace.check();
  REQUIRE_FALSE(outcome.results()[0]["tests"].empty());
  requireValid(workspace, outcome.output);
}

TEST_CASE("report: a path that must not be written is refused before the search") {
  const Workspace workspace;
  const std::string text =
      "(tmod COUNT is protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .\n"
      "op at : Nat -> System . op start : -> GlobalSystem . op fine : -> Prop . var N : Nat .\n"
      "rl at(N) => at(N + 1) . eq start = {at(0)} . eq {at(N)} |= fine = true . endtm)\n";
  const std::string model = workspace.write("endless.rtm", text);
  workspace.compile({model, "-f", "[] fine"});
  std::filesystem::create_symlink(model, workspace.path("link.html"));
  const auto requireRefused = [&](Arguments flags, const std::string& reason) {
    flags.insert(flags.end(), {"--time-limit", "2"});
    const Outcome outcome = workspace.check(flags);
    CHECK(outcome.code == 2);
    CHECK(outcome.output.empty());
    CHECK_THAT(outcome.errors, Contains(reason));
  };
  requireRefused({"--report", workspace.path("missing/out.html")}, "its folder does not exist");
  requireRefused({"--report", workspace.path("")}, "it is a folder");
  requireRefused({"--report", workspace.path("link.html")}, "it is a model");
  requireRefused({"--dot", model}, "it is a model");
  requireRefused({"--vcd", workspace.path("check")}, "it is a program");
  requireRefused({"--junit", workspace.write("gate.xml", "<nta/>")}, "it may be a model");
  requireRefused({"--vcd", workspace.path("a"), "--junit", workspace.path("./a")}, "another flag");
  requireRefused({"--dot", workspace.path("a"), "--report", workspace.path("b")}, "--report cannot go with --dot");
  CHECK(readFile(model) == text);

  const Outcome tooLarge = workspace.check({"--dot", workspace.path("out.dot")});
  CHECK(tooLarge.code == 3);
  CHECK_THAT(tooLarge.errors, Contains("more than 2000 states"));
  CHECK_FALSE(std::filesystem::exists(workspace.path("out.dot")));

  // Far more than a pipe holds, so the checker is still writing when its reader leaves.
  const std::string piped = R"("$0" --simulate --steps 20000 "$@" | head -1; echo "${PIPESTATUS[0]}")";
  const Outcome cut = inShell(workspace, piped);
  CHECK_THAT(cut.output, Catch::EndsWith("nothing\n141\n"));
  CHECK(cut.errors.empty());
  CHECK_THAT(inShell(workspace, piped, {"--junit", workspace.path("out.xml")}).output, Catch::EndsWith("\n3\n"));
  CHECK(xpath(workspace, "count(//testcase)") == "1");

  const auto onTerminal = [&](const std::string& setting) {
    return workspace
        .run({tool("env"), "-u", "NO_COLOR", "TERM=xterm", setting, "/usr/bin/python3", "-c",
              "import os, pty, sys; os.dup2(os.open(os.devnull, os.O_RDONLY), 0); pty.spawn(sys.argv[1:])",
              workspace.path("check"), "--simulate"})
        .output;
  };
  CHECK_THAT(onTerminal("NO_COLOR="), Contains("\033[1;33minconclusive"));
  CHECK_THAT(onTerminal("NO_COLOR=1"), Contains("inconclusive") && !Contains("\033"));
  CHECK_THAT(cut.output, !Contains("\033"));
  CHECK_THAT(workspace.check({"--version"}).output, Catch::EndsWith(workspace.rtmcc({"--version"}).output));
}

}  // namespace rtmcc::test
