#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

/// Line 6 is the text under test.
std::string moduleWith(const std::string& line) {
  return "(tomod BOILER is protecting NAT-TIME-DOMAIN-WITH-INF . including TIMED-MODEL-CHECKER .\n"
         "  sort Burner . ops lit out : -> Burner . op heat : Burner -> Burner . op _@_ : Burner Nat -> System .\n"
         "  op _%_ : Nat Nat -> Nat . class Tank | level : Nat . op tank : -> Oid .\n"
         "  op start : -> GlobalSystem . eq start = {out @ 0} . op hot : -> Prop . op above : NzNat -> Prop .\n"
         "  vars X Y : Nat . var R : Time . eq {lit @ X} |= hot = true .\n" +
         line + "\nendtom)\n";
}

}  // namespace

TEST_CASE("a faulty module gets a located message and exit code 2") {
  const auto [line, message] = GENERATE(table<std::string, std::string>({
      {"rl out @ X => heat(lit, 55) @ X .", "6:15: error: no operator `heat` takes (Burner, NzNat)"},
      {"rl out @ X => lit @ true .", "6:19: error: no operator `_@_` takes (Burner, Bool)"},
      {"rl < tank : Tank | level : lit > => none .", "6:20: error: no operator `level`:_` takes (Burner)"},
      {"rl out @ X => haet(lit) @ X .", "6:15: error: unknown name `haet`"},
      {"rl out @ X => heats(lit) @ X .", "did you mean `heat`?"},
      {"rl out @ X => lit @ (X+1) .", "6:22: error: unknown name `X+1`; a space may be missing: `X + 1`"},
      {"eq heat(lit) = 3 .", "6:16: error: this term is of sort NzNat, where Burner is needed"},
      {"rl out @ X => lit @ (X % 1 % 2) .", "one reading: X % (1 % 2) : Nat\n  another:     (X % 1) % 2 : Nat"},
      {"eq heat(lit) = out  eq heat(out) = lit .", "6:21: error: a period is missing before `eq`"},
      {"op cool : -> Burner  op warm : -> Burner .", "error: a period is missing"},
      {"sort Flame  op big : -> Flame .", "error: a period is missing before `op`"},
      {"eq heat(lit) = out", "6:16: error: a period is missing after `out`"},
      {"eq heat(lit = out .", "6:8: error: this parenthesis is never closed"},
      {"eq heat(lit) = out if true .", "6:20: error: a statement with a condition needs `ceq`"},
      {"opp cool : -> Burner .", "6:1: error: a declaration cannot begin with `opp`"},
      {"op cool : Burnr -> Burner .", "6:11: error: unknown sort `Burnr`; did you mean `Burner`?"},
      {"op _and_or_ : Burner -> Burner .", "6:4: error: `_and_or_` has 3 places"},
      {"op `` : -> Burner .", "6:4: error: this operator has no name"},
      {"op mix : Burner Burner -> Burner [asoc] .", "6:35: error: unknown operator attribute `asoc`"},
      {"op mix : Burner -> Burner [poly (1)] .", "6:28: error: the attribute `poly` is not supported"},
      {"subsort Nat < Zero .", "6:9: error: `Nat` and `Zero` would each lie below the other"},
      {"protecting META-LEVEL .", "6:12: error: reflection (`META-LEVEL`) is not supported"},
      {"protecting LIST{Burner} .", "6:17: error: unknown view `Burner`"},
      {"protecting NATS .", "6:12: error: unknown module `NATS`; did you mean `NAT`?"},
      {"eq heat(lit) = \u201Cout\u201D .", "is a typographic quote"},
      {"---( never closed (", "6:1: error: this comment starts with `(`"},
      {"crl [slow] : {lit @ X} => {out @ X} in time R if R < 5 .", "6:1: error: the tick rule [slow] has no condition"},
  }));
  const Workspace workspace;
  const Outcome outcome = workspace.rtmcc({workspace.write("boiler.rtm", moduleWith(line)), "--tick", "max", "-f",
                                           "[] hot", "-o", workspace.path("check")});
  CHECK_THAT(outcome.errors, Contains("boiler.rtm:6:") && Contains(message));
  CHECK(outcome.code == 2);
}

TEST_CASE("a faulty property or option gets a located message and exit code 2") {
  const auto [arguments, message] = GENERATE(table<Arguments, std::string>({
      {{"-f", "[] hott"}, "-f:1:4: error: unknown name `hott`; did you mean `hot`?"},
      {{"-f", "[] (hot ->"}, "-f:1:11: error: the input ends too early"},
      {{"-f", "hot U /\\ hot"}, "-f:1:7: error: did not expect `/\\` after `U`"},
      {{"-f", "[] lit"}, "-f:1:4: error: this term is of sort Burner, where Prop is needed"},
      {{"-f", "[] above(0)"}, "-f:1:4: error: `above(0)` is not of sort Prop"},
      {{"-f", "<>[5,2] hot"}, "-f:1:3: error: this interval ends before it begins"},
      {{"-f", "<>[0,2.5] hot"}, "-f:1:6: error: a bound is a natural number or a fraction"},
      {{"-f", "<>[?,?] hot"}, "-f:1:6: error: only one bound can be `?`"},
      {{"-f", "hot <-> <>[0,?] hot"}, "-f:1:1: error: `?` under `<->`"},
      {{"-f", "hot", "--init", "{out @ X}"}, "--init:1:1: error: this term cannot contain the variable `X`"},
      {{"-f", "hot", "--tick", "def 0"}, "--tick:1:5: error: the sampling step must be positive"},
      {{"-f", "hot", "--tick", "often"}, "--tick:1:1: error: expected `det`"},
      {{"-f", "hot", "--time-bound", "INF"}, "--time-bound:1:1: error: `INF` is no value of sort Time"},
      {{"-f", "hot", "--paths", "some"}, "--paths:1:1: error: expected `all` or `divergent`"},
      {{"-p", "nowhere.mtl"}, "nowhere.mtl:1:1: error: cannot read `nowhere.mtl`: No such file"},
      {{"-f", "hot", "--emit=java"}, "rtmcc: error: --emit takes one of"},
      {{"-f", "hot", "--threads", "2"}, "is a flag of the checker"},
      {Arguments{}, "boiler.rtm:1:1: error: there is nothing to check"},
  }));
  const Workspace workspace;
  Arguments all{workspace.write("boiler.rtm", moduleWith("")), "-o", workspace.path("check")};
  all.insert(all.end(), arguments.begin(), arguments.end());
  const Outcome outcome = workspace.rtmcc(all);
  CHECK_THAT(outcome.errors, Contains(message));
  CHECK(outcome.code == 2);
}

TEST_CASE("one run reports every faulty statement, each with its source line") {
  const Workspace workspace;
  const Outcome outcome =
      workspace.rtmcc({workspace.write("boiler.rtm", moduleWith("eq heat(lit) = cold .\neq heat(out) = warm ."))});
  CHECK_THAT(outcome.errors, Contains("    6 | eq heat(lit) = cold .\n      |                ^~~~\n") &&
                                 Contains("7:16: error: unknown name `warm`"));
}

TEST_CASE("a statement that cannot run is named in the results") {
  const Workspace workspace;
  const std::string model = workspace.write(
      "boiler.rtm", moduleWith("rl out @ X => lit @ Y .\nrl [wait] : {out @ X} => {lit @ X} in time R ."));
  const Json result = workspace.results({model, "--tick", "det", "-f", "[] ~ hot"})[0];
  CHECK(result["states"] == 1);
  CHECK_THAT(result["warnings"][0], Contains("boiler.rtm:6:1: `Y` is used before anything binds it"));
  CHECK_THAT(result["warnings"][1], Contains("boiler.rtm:7:1: the tick rule [wait] is never taken under `det`"));
}

TEST_CASE("files load one another, and a missing one is reported where it is named") {
  const Workspace workspace;
  workspace.write("my parts.maude", "fmod PARTS is protecting NAT . op k : -> Nat . eq k = 7 . endfm\nquit\n");
  const std::string main =
      workspace.write("main.rtm", "load real-time-maude\nset trace off .\nin my parts\n(red 1 .)\n");
  const Json results = workspace.results({main, workspace.write("ask.rtm", "(red k .)")});
  REQUIRE(results.size() == 1);
  CHECK(results[0]["solutions"][0]["state"] == "7");
  CHECK_THAT(workspace.rtmcc({workspace.write("a.rtm", "\nload nowhere\n")}).errors,
             Contains("a.rtm:2:6: error: cannot read"));
  CHECK_THAT(workspace.rtmcc({workspace.write("b.rtm", "load b\n")}).errors,
             Contains("b.rtm:1:6: error: `b` loads itself"));
  CHECK_THAT(workspace.rtmcc({workspace.write("c.rtm", "unify X =? Y .\n")}).errors,
             Contains("c.rtm:1:1: error: the command `unify` is not supported"));
}

TEST_CASE("a failed compile leaves the output file alone, and no compile overwrites an input") {
  const Workspace workspace;
  const std::string output = workspace.write("check", "precious");
  CHECK(workspace.rtmcc({workspace.write("bad.rtm", moduleWith("eq heat = .")), "-f", "hot", "-o", output}).code == 2);
  const std::string model = workspace.write("boiler", moduleWith(""));
  const Outcome noLinker =
      workspace.run({"/usr/bin/env", "PATH=" + workspace.path(""), RTMCC_PROGRAM, model, "-f", "hot", "-o", output});
  CHECK_THAT(noLinker.errors, Contains("install the package g++"));
  CHECK(noLinker.code == 4);
  CHECK(readFile(output) == "precious");
  CHECK(workspace.rtmcc({model, "-f", "hot", "-o", model}).code == 2);
  CHECK(readFile(model) == moduleWith(""));
  for (const char* name : {"OTHER.XML", "library.fm"})
    CHECK(workspace.rtmcc({model, "-f", "hot", "-o", workspace.write(name, "precious")}).code == 2);
}

TEST_CASE("a formula may have the symbols of a paper, and lack spaces") {
  const Workspace workspace;
  const Json results = workspace.results({workspace.write("boiler.rtm", moduleWith("rl out @ X => lit @ X .")), "-f",
                                          "\u25A1(\u00AChot \u2192 \u25C7\u22643 hot)", "-f", "[]~hot"});
  CHECK(results[0]["verdict"] == "holds");
  CHECK(results[1]["verdict"] == "violated");
}

}  // namespace rtmcc::test
