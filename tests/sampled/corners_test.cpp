// Models and command lines that are unusual in one respect each.
#include <fmt/core.h>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

std::string timedModule(const Workspace& workspace, const std::string& body, const std::string& commands = "") {
  return workspace.write("m.rtm",
                         "(tomod M is protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .\n"
                         "op start : -> GlobalSystem . vars M N : Nat .\n" +
                             body + "\nendtom)\n" + commands);
}

/// The cap on processor time only turns a hang into a failure.
Outcome runCapped(const Workspace& workspace, const Arguments& arguments) {
  return workspace.run(Arguments{tool("prlimit"), "--cpu=60", RTMCC_PROGRAM, "--run"} + arguments);
}

const std::string counter =
    "op at : Nat -> System . eq start = {at(0)} . rl [tick] : {at(N)} => {at(s N)} in time 1 .\n"
    "ops even never : -> Prop . eq {at(N)} |= even = N rem 2 == 0 .";

}  // namespace

TEST_CASE("atoms that are written alike but have different sorts stay apart") {
  const Workspace workspace;
  const std::string model = timedModule(workspace, R"(sorts A B . op on : -> A . op on : -> B . op idle : -> System .
    op is : A -> Prop . op is : B -> Prop . eq start = {idle} . eq {idle} |= is(X:A) = true .)");
  CHECK(workspace.results({model, "-f", "is((on).A) -> is((on).B)"})[0]["verdict"] == "violated");
}

TEST_CASE("a variable of a kind does not match an attribute that is missing") {
  const Workspace workspace;
  const std::string model = timedModule(workspace, R"(class C | a : Nat, b : Nat . op o : -> Oid .
    eq start = {< o : C | b : 1 >} . rl < o : C | a : X:[Nat] > => none .)",
                                        "(utsearch start =>* {none} .)");
  CHECK(workspace.results({model})[0]["solutions"].empty());
}

TEST_CASE("work that explodes at compile time is left to the checker") {
  const std::string body = GENERATE(
      as<std::string>(),
      R"(sort Odd . subsort Odd < NzNat . mb 1 : Odd . cmb s s N : Odd if N : Odd .
         op at : Nat -> System . eq start = {at(61)} . eq {at(X:Odd)} |= good = true .)",
      R"(sort Tree . op leaf : -> Tree . op pair : Tree Tree -> Tree . op double : Nat Tree -> Tree .
         eq double(0, T:Tree) = T:Tree . eq double(s N, T:Tree) = double(N, pair(T:Tree, T:Tree)) .
         op at : Nat -> System . op drop : Nat Tree -> Bool . eq drop(N, T:Tree) = true .
         eq start = {at(0)} . eq {at(N)} |= good = drop(N, double(60, leaf)) .)",
      R"(msg m : Nat -> Msg . op many : Nat -> Configuration . eq many(0) = none . eq many(s N) = m(N) many(N) .
         op f : Configuration Bool -> Bool . eq f(A:NEConfiguration B:NEConfiguration, true) = false .
         eq f(C:Configuration, false) = true . eq start = {none} . eq {none} |= good = f(many(40), false) .)");
  const Workspace workspace;
  const Outcome outcome = runCapped(workspace, {timedModule(workspace, "op good : -> Prop . " + body), "-f", "good"});
  INFO(body << outcome.output << outcome.errors);
  CHECK(outcome.code == 0);
}

TEST_CASE("memberships of a number that recurse too deeply fail with a message") {
  const Workspace workspace;
  const Outcome outcome = runCapped(
      workspace, {timedModule(workspace, "sort Odd . subsort Odd < NzNat . mb 1 : Odd . cmb s s N : Odd if N : Odd .",
                              "(red 100000001 :: Odd .)")});
  CHECK_THAT(outcome.errors, Contains("recurse too deeply"));
  CHECK(outcome.code == 4);
}

TEST_CASE("an operator with very many equations tries them in order, and loops without a stack") {
  std::string body = "op f : Nat Nat -> Nat . eq f(N, M) = M [owise] .";
  for (int index = 0; index < 600; ++index) body += fmt::format(" eq f({0}, M) = M + {0} .", index);
  body += " eq f(300, M) = 0 . ceq f(s N, M) = f(N, s M) if N >= 1000 .";
  const Workspace workspace;
  const Json results = workspace.results(
      {timedModule(workspace, body, "(red f(3, 1) + f(300, 1) + f(599, 1) .) (red f(30001000, 0) .)")});
  CHECK(results[0]["solutions"][0]["state"] == "905");
  CHECK(results[1]["solutions"][0]["state"] == "30000000");
}

TEST_CASE("a module reads its terms with all that it imports, though it names little of that") {
  const Workspace workspace;
  // Only a sort that the last module never names connects the kinds of `left` and `right`.
  const std::string model = workspace.write("m.maude", R"(
    fmod BASE is sorts Both Left Right . subsort Both < Left Right . op left : -> Left . op right : -> Right . endfm
    fmod USER is protecting BASE . op same : -> Bool . eq same = left == right . endfm
    red same .)");
  CHECK(workspace.results({model})[0]["solutions"][0]["state"] == "false");
}

TEST_CASE("a trace of deeply nested terms shows just what changes") {
  const Workspace workspace;
  const std::string model = timedModule(workspace, R"(sort Stack . op empty : -> Stack . op push : Stack -> Stack .
    op at : Nat Stack -> System . eq start = {at(0, empty)} . rl at(N, S:Stack) => at(s N, push(S:Stack)) .
    op full : -> Prop . eq {at(3000, S:Stack)} |= full = true .)");
  const Outcome outcome = runCapped(workspace, {model, "-f", "[] ~ full"});
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.output, Contains("2999 -> 3000"));
}

TEST_CASE("the verdict reaches a caller that ignores SIGCHLD") {
  const Workspace workspace;
  CHECK(workspace
            .run({tool("env"), "--ignore-signal=CHLD", RTMCC_PROGRAM, timedModule(workspace, counter), "-f", "[] even",
                  "--run"})
            .code == 1);
}

TEST_CASE("a mistake in --only begins no checkpoint") {
  const Workspace workspace;
  workspace.compile({timedModule(workspace, counter), "-f", "[] even"});
  CHECK(workspace.check({"--checkpoint", workspace.path("saved"), "--only", "typo"}).code == 2);
  CHECK(workspace.check({"--checkpoint", workspace.path("saved")}).code == 1);
}

TEST_CASE("a checkpoint is not complete while a mutant is undecided") {
  const Workspace workspace;
  workspace.compile({timedModule(workspace, counter), "-f", "even must be followed by never within 1", "--mutants"});
  const Arguments saving = {"--checkpoint", workspace.path("saved"), "--time-limit", "0.5"};
  CHECK_THAT(workspace.check(saving).output, Contains("is not decided") && Contains("go on with --resume"));
  CHECK_THAT(workspace.check(saving).errors, Contains("has a checkpoint already"));
}

}  // namespace rtmcc::test
