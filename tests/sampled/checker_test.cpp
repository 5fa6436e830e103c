#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

/// `count` grows for ever; `job` is answered after `3 * scale`, or stalls if its flag is set.
constexpr const char* model = R"((tmod LAB is
  protecting NAT-TIME-DOMAIN-WITH-INF . including TIMED-MODEL-CHECKER .
  ops count fuse unsure : Nat -> System . op job : Nat Bool -> System . ops done stalled : -> System .
  ops spin deep grow mystery : Nat -> Nat . op calling : Nat -> System .
  vars N R : Nat . var B : Bool .
  rl [count] : {count(N)} => {count(s N)} in time 1 .
  rl [answer] : {job(N, B)} => {done} in time 3 * N .
  rl [stall] : job(N, true) => stalled .
  crl [burn] : {fuse(N)} => {fuse(N monus R)} in time R if R <= N [nonexec] .
  rl [snuff] : fuse(s N) => done .
  crl [guess] : unsure(N) => done if mystery(N) > 0 .
  eq spin(N) = spin(N) . eq deep(N) = s deep(N) . eq grow(N) = grow(mystery(N)) .
  rl [spin] : calling(0) => count(spin(0)) . rl [deep] : calling(1) => count(deep(0)) .
  ops asked answered never burning : -> Prop . op at : Nat -> Prop .
  eq {job(N, B)} |= asked = true . eq {done} |= answered = true . eq {count(N)} |= at(N) = true .
  eq {fuse(s N)} |= burning = true . eq {done} |= never = false .
endtm)
)";

Arguments lab(const Workspace& workspace, const std::string& initial, const Arguments& formulas,
              const Arguments& more = {}) {
  return withFormulas({workspace.write("lab.rtm", model), "--init", initial, "--tick", "max"}, formulas) + more;
}

}  // namespace

TEST_CASE("a search that cannot finish is inconclusive, with its figures so far") {
  const Workspace workspace;
  workspace.compile(lab(workspace, "{count(0)}", {"[] ~ never", "[] ~ at(3)"}));
  const auto expect = [](const Outcome& outcome, const std::string& reason) {
    const Json result = outcome.results()[0];
    CHECK(result["verdict"] == "inconclusive");
    CHECK_THAT(result["reason"], Contains(reason));
    CHECK(result["states"] > 1);
  };
  const Outcome timed = workspace.check({"--json", "--time-limit", "0.5"});
  expect(timed, "time limit");
  CHECK(timed.code == 3);
  // The memory of one property is free again for the next.
  const Outcome full = workspace.check({"--json", "--memory", "150M"});
  expect(full, "memory limit");
  CHECK(full.results()[1]["verdict"] == "violated");
  CHECK(full.code == 1);
  const Outcome stopped = workspace.run(signalAfter("INT", 1000) + Arguments{workspace.path("check"), "--json"});
  expect(stopped, "interrupted");
  CHECK(stopped.code == 3);
  CHECK(workspace.check({"--only", "property-2"}).code == 1);
  for (const Arguments& flags : {Arguments{"--only", "nothing"}, {"--threads", "0"}, {"--memory", "lots"}, {"--fast"}})
    CHECK(workspace.check(flags).code == 2);
}

TEST_CASE("a search that keeps growing says what grows") {
  const Workspace workspace;
  const std::string office = workspace.write("office.rtm", R"((tomod OFFICE is
  protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .
  class Clerk | busy : Bool, served : Nat . ops ann bob : -> Oid . msg letter : Oid -> Msg .
  var N : Nat . var B : Bool . var C : Configuration . op never : -> Prop .
  rl [serve] : {< ann : Clerk | busy : B, served : N >} => {< ann : Clerk | busy : not B, served : s N >} in time 1 .
  rl [write] : {< bob : Clerk | > C} => {< bob : Clerk | > letter(ann) C} in time 1 .
endtom))");
  const auto warningsOf = [&](const Arguments& arguments) {
    workspace.compile(arguments);
    return workspace.check({"--json", "--memory", "40M"}).results()[0]["warnings"].dump();
  };
  const auto from = [&](const std::string& name) {
    return Arguments{office,       "--no-reduce", "-f",
                     "[] ~ never", "--init",      "{< " + name + " : Clerk | busy : true, served : 0 >}"};
  };
  CHECK_THAT(warningsOf(from("ann")),
             Contains("the attribute `served` of `ann` keeps taking new values") && Contains("--time-bound"));
  CHECK_THAT(warningsOf(from("bob")), Contains("keeps gaining elements such as `letter(ann)`"));
  CHECK_THAT(warningsOf(lab(workspace, "{count(0)}", {"[] ~ never"})), Contains("argument 1 of `count`"));
  // Fischer's protocol is large, but each of its objects takes few values.
  CHECK(warningsOf({source("tests/bench/models/fischer.rtm"), "--no-reduce", "--init", "init(8)", "--tick", "def 1",
                    "-f", "[] ~ clash"}) == "[]");
}

TEST_CASE("statistics count the firings of each rule, and name the rules that never fired") {
  const Workspace workspace;
  const auto firingsOf = [&](const Arguments& arguments, const std::string& idle) {
    const Json statistics = workspace.results(arguments, {"--stats"})[0]["statistics"];
    CHECK(std::ranges::count(statistics["never_fired"], Json(idle)) == 1);
    CHECK(statistics["memory"][0]["bytes"] > 0);
    std::map<std::string, int> fired;
    for (const Json& rule : statistics["firings"]) {
      if (rule["count"] > 0) fired[rule["rule"]] = rule["count"];
    }
    return fired;
  };
  // The fuse burns from 3, 2 and 1, and can be snuffed at each.
  CHECK(firingsOf({workspace.write("lab.rtm", model), "--init", "{fuse(3)}", "--tick", "def 1", "-f", "[] ~ never"},
                  "guess") == std::map<std::string, int>{{"burn", 3}, {"snuff", 3}});
  // The guard of the last edge lies beyond the invariant.
  const std::string automaton = workspace.write(
      "lamp.tck",
      "system:s\nevent:e\nprocess:P\nclock:1:x\nlocation:P:a{initial:}\nlocation:P:b{invariant:x<=2}\nlocation:P:c{}\n"
      "edge:P:a:b:e{do:x=0}\nedge:P:b:c:e{provided:x>2}\n");
  CHECK(firingsOf({automaton, "-f", "[] ~ P.c"}, "P.b -> c") == std::map<std::string, int>{{"P.a -> b", 1}});
}

TEST_CASE("violations are found on an infinite model") {
  const Workspace workspace;
  const Json results = workspace.results(lab(
      workspace, "{count(0)}", {"[] (at(2) -> [][3,4] ~ at(6))", "<>[0,9] at(10)", "[] (at(5) -> once[0,1] at(3))"}));
  CHECK(results[0]["trace"].size() == 7);
  CHECK(results[1]["trace"].size() == 11);
  CHECK(results[2]["trace"].size() == 6);
  CHECK_THAT(results[1]["explanation"][0],
             Contains("`<>[0,9] at(10)` opened at step 0 (time 0) and ran out at step 10 (time 10)"));
}

TEST_CASE("equations that do not end are a failure that names the function") {
  const Workspace workspace;
  for (const auto& [initial, name] : {std::pair{"{calling(0)}", "`spin` did not end"},
                                      {"{calling(1)}", "`deep` recurse too deeply"},
                                      {"{count(grow(0))}", "`grow` did not end"}}) {
    const Outcome outcome =
        workspace.rtmcc(lab(workspace, initial, {"[] ~ never"}, {"--run", "--max-rewrites", "2e7"}));
    CHECK_THAT(outcome.errors, Contains("lab.rtm:4:") && Contains(name));
    CHECK(outcome.code == 4);
    CHECK_THAT(outcome.output, !Contains("holds"));
  }
  const Outcome early = workspace.rtmcc(lab(workspace, "{done}", {"<>[0,deep(0)] asked"}, {"--run"}));
  CHECK_THAT(early.errors, Contains("the equations for `deep`"));
  CHECK(early.code == 4);
}

TEST_CASE("time that stops counts under paths all, and not under paths divergent") {
  const Workspace workspace;
  const Arguments formulas{"[] (asked -> <>[0,3] answered)", "asked -> <>[0,3] answered",
                           "[] (asked -> <>[0,2] answered)"};
  const Json all = workspace.results(lab(workspace, "{job(1, true)}", formulas));
  for (const Json& result : {all[0], all[1]}) {
    CHECK(result["loop"] == 1);
    CHECK(result["explanation"].back() == "Time stops at step 1 (time 0): no rule applies.");
  }
  const Json divergent = workspace.results(lab(workspace, "{job(1, true)}", formulas, {"--paths", "divergent"}));
  CHECK(divergent[0]["verdict"] == "holds");
  CHECK(divergent[1]["verdict"] == "holds");
  CHECK(divergent[2]["verdict"] == "violated");
}

TEST_CASE("an obligation that is open at the time bound is no violation") {
  const Workspace workspace;
  const Json results = workspace.results(
      lab(workspace, "{count(0)}", {"<> never", "<>[0,5] never", "<>[0,4] never"}, {"--time-bound", "5"}));
  CHECK(results[0]["verdict"] == "holds");
  CHECK(results[1]["verdict"] == "holds");
  CHECK(results[1]["time_bound"] == "<= 5");
  CHECK(results[2]["verdict"] == "violated");
}

TEST_CASE("the general observer's size does not depend on the constants") {
  const Workspace workspace;
  const Json small =
      workspace.results(lab(workspace, "{job(2, false)}", {"[] (asked -> <>[2,6] (answered /\\ once[4,8] asked))"}))[0];
  const Json large =
      workspace.results(lab(workspace, "{job(200000, false)}",
                            {"[] (asked -> <>[200000,600000] (answered /\\ once[400000,800000] asked))"}))[0];
  CHECK(large["verdict"] == "holds");
  CHECK(large["states"] == small["states"]);
}

TEST_CASE("warnings guard against false comfort") {
  const Workspace workspace;
  const auto warnings = [&](const std::string& initial, const std::string& formula) {
    const Json result = workspace.results(lab(workspace, initial, {formula}))[0];
    CHECK(result["verdict"] == "holds");
    return result["warnings"].dump();
  };
  CHECK(warnings("{job(1, false)}", "[] (asked -> <>[0,3] answered)") == "[]");
  CHECK_THAT(warnings("{job(1, false)}", "[] (never -> <>[1,3] answered)"),
             Contains("the trigger `never` was never reached"));
  CHECK_THAT(warnings("{fuse(5)}", "<> ~ burning"), Contains("[snuff] was enabled while time could still pass") &&
                                                        Contains("a tick changed the proposition `burning`"));
  CHECK_THAT(warnings("{unsure(2)}", "[] ~ answered"), Contains("does not reduce: mystery(2) > 0"));
}

TEST_CASE("a trace shows its rules, its times and only what changed") {
  const Outcome outcome = Workspace().rtmcc({source("examples/ventilator/model.rtm"), "-p",
                                             source("examples/ventilator/pause.mtl"), "--run", "--only", "short"});
  CHECK(outcome.code == 1);
  // The warning of 2500 takes 25000/9 on the ventilator's slow clock.
  CHECK_THAT(outcome.output, Contains("time 25000/9  [stopBreathing]\n          ventilator.state: preparing -> "
                                      "pausing\n          ventilator.timer: 0 -> 2000\n  "));
  CHECK_THAT(outcome.output, Contains("after 20000/9 time units"));
}

TEST_CASE("each form of --emit shows what became of the model") {
  const auto [flags, expected] = GENERATE(table<Arguments, std::string>({
      {{"--emit=ir", "--after=sampling"}, "if #limit := mte(C)"},
      {{"--emit=ir", "--after=time-bound"}, "eq #within-1(T) = T le 700000 ."},
      {{"--emit=ir", "--after=clocks"}, "waiting -> VIOLATED when clock > 2000"},
      {{"--emit=ir"}, "fold mte over argument 1 with min ."},
      {{"--emit=layout"}, "[tick] is cached slot by slot, through delta and mte"},
      {{"--emit=llvm"}, "@unit1.observer.0("},
      {{"--emit=asm"}, "rtmcc_image:"},
      {{"--emit=maude"}, "crl [tick] :"},
  }));
  Arguments arguments{source("examples/ventilator/model.rtm"), "-p", source("examples/ventilator/pause.mtl")};
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  const Outcome outcome = Workspace().rtmcc(arguments);
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.output, Contains(expected));
}

}  // namespace rtmcc::test
