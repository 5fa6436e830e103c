#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <regex>

#include "tests/recovery/jobs.h"

namespace rtmcc::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

const Arguments invariant = {"--json", "--only", "exclusive"};
constexpr int killed = 128 + SIGKILL;
/// Maude, SPIN and Rumur count as many.
constexpr int statesOfSix = 1'101'072;

/// Compiles Fischer's protocol for six, and leaves a checkpoint of a search that a lack of memory has stopped.
Outcome stopHalfway(const Workspace& workspace, const std::string& folder) {
  workspace.compile(fischer({"--no-reduce", "--init", "init(6)"}).arguments());
  return workspace.check(invariant + Arguments{"--memory", "17M", "--threads", "1", "--checkpoint", folder});
}

void requireResumes(const Workspace& workspace, const std::string& folder) {
  const Outcome resumed = workspace.check(invariant + Arguments{"--resume", folder});
  REQUIRE(resumed.code == 0);
  CHECK(resumed.results()[0]["states"] == statesOfSix);
}

/// A command that runs another, and kills it when it makes a system call for the `count`th time.
Arguments killAt(const Workspace& workspace, const std::string& call, int count) {
  return {tool("strace"), "-f",
          "-o",           workspace.path("calls"),
          "-e",           "trace=" + call,
          "-e",           "inject=" + call + ":signal=KILL:when=" + std::to_string(count)};
}

}  // namespace

TEST_CASE("a search that is killed at random moments goes on to the results of an unbroken run") {
  const Job job = GENERATE(from_range(everyKindOfSearch()));
  INFO(job.model << " " << Json(job.flags));
  const Workspace workspace;
  const Json unbroken = workspace.results(job.arguments(), {"--show-paths"});
  const std::string folder = workspace.path("saved");
  const Arguments again = {
      workspace.path("check"), "--json", "--show-paths", "--checkpoint", folder, "--resume", folder};
  for (unsigned seed = 0; seed < seedCount(1); ++seed) {
    INFO("seed " << seed);
    fs::remove_all(folder);
    Dice dice(seed);
    int caughtUnderWay = 0;
    // Some kills come after a time, and the others at one of the steps of a save. The runs grow longer.
    for (int reach = 8, code = killed; code == killed; reach += reach / 5) {
      const std::string call = dice.among({"", "write", "fsync", "fsync", "/^rename"});
      const Arguments killer =
          call.empty() ? signalAfter("KILL", 1 + dice.below(50)) : killAt(workspace, call, 1 + dice.below(reach));
      const Outcome outcome = workspace.run(
          killer + again + Arguments{"--checkpoint-interval", "0", "--threads", std::to_string(1 + dice.below(3))});
      INFO(outcome.errors);
      code = outcome.code;
      REQUIRE((code <= 1 || code == killed));
      caughtUnderWay += partsIn(folder).empty() ? 0 : 1;
    }
    CHECK(caughtUnderWay > 0);
    const Json last = workspace.run(again).results();
    requireSame(last, unbroken);
    if (job.hasReference) Reference(job.model, job.properties).confirm(last, true);
    CHECK(partsIn(folder).empty());
  }
}

TEST_CASE("a liveness check that is resumed from any one of its saves finds the cycle") {
  const Workspace workspace;
  const bool automata = GENERATE(false, true);
  const Arguments only = {"--json", "--only", automata ? "served" : "mc-1"};
  const Json unbroken = workspace.results((automata ? mutex("def 1") : ring()).arguments(), only);
  REQUIRE(unbroken[0]["verdict"] == "violated");
  int saves = 1;
  for (int code = killed; code == killed; ++saves) {
    const std::string folder = workspace.path(std::to_string(saves));
    // The first rename commits the empty checkpoint.
    code = workspace
               .run(killAt(workspace, "/^rename", saves + 1) +
                    Arguments{workspace.path("check"), "--checkpoint", folder, "--checkpoint-interval", "0"} + only)
               .code;
    requireSame(workspace.check(only + Arguments{"--resume", folder}).results(), unbroken);
  }
  CHECK(saves > 20);
}

TEST_CASE("a limit or a signal saves the search") {
  const Workspace workspace;
  const std::string folder = workspace.path("a folder/with é");
  const Outcome full = stopHalfway(workspace, folder);
  CHECK(full.code == 3);
  CHECK_THAT(full.results()[0]["warnings"].dump(), Contains("--resume"));
  CHECK(full.results()[0]["states"] > 0);
  requireResumes(workspace, folder);

  workspace.compile(fischer({"--no-reduce", "--init", "init(9)"}).arguments());
  const Arguments check =
      Arguments{workspace.path("check"), "--checkpoint", workspace.path("long"), "--resume", workspace.path("long")} +
      invariant;
  Json states = 0;
  for (const Arguments& command :
       {signalAfter("INT", 400) + check, signalAfter("TERM", 400) + check, check + Arguments{"--time-limit", "0.4"}}) {
    const Outcome stopped = workspace.run(command);
    CHECK(stopped.code == 3);
    CHECK(partsIn(workspace.path("long")).size() == 1);
    CHECK(stopped.results()[0]["states"] >= states);
    states = stopped.results()[0]["states"];
  }
}

TEST_CASE("a checkpoint that is damaged, foreign or in use is refused with the reason") {
  const Workspace workspace;
  const std::string folder = workspace.path("saved");
  stopHalfway(workspace, folder);
  const auto requireRefused = [&](const Arguments& flags, const std::string& reason) {
    const Outcome outcome = workspace.check(flags);
    CHECK(outcome.code == 2);
    CHECK(outcome.output.empty());
    CHECK_THAT(outcome.errors, Contains(reason));
  };
  const Arguments resume = {"--resume", folder};
  Dice dice(1);
  for (const std::string& file : {folder + "/manifest", partsIn(folder).at(0)}) {
    const std::string whole = readFile(file);
    for (int trial = 0; trial < 12; ++trial) {
      std::string damaged = whole;
      const int at = dice.below(static_cast<int>(whole.size()));
      if (trial % 3 == 0) damaged[at] ^= 4;
      if (trial % 3 == 1) damaged.resize(at);
      if (trial % 3 == 2) damaged.append(1 + at % 9, '\0');
      workspace.write(file, damaged);
      requireRefused(resume, "damaged");
    }
    fs::remove(file);
    requireRefused(resume, file.ends_with("manifest") ? "no checkpoint" : "is missing");
    workspace.write(file, whole);
  }
  requireRefused(resume + Arguments{"--show-paths"}, "saved without --show-paths");
  requireRefused({"--checkpoint", folder}, "--resume would go on from it");
  requireRefused({"--checkpoint", folder + "/manifest"}, "cannot keep checkpoints");
  const int held = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  flock(held, LOCK_EX);
  requireRefused(resume, "another checker");
  close(held);

  const Job job = fischer({"--no-reduce", "--init", "init(6)"});
  workspace.compile(
      Job{workspace.write("other.rtm", std::regex_replace(readFile(job.model), std::regex("K = 4"), "K = 3")),
          job.properties, job.flags}
          .arguments());
  requireRefused(resume, "another model");
  requireRefused({"--checkpoint", folder}, "another model");
  workspace.compile(job.arguments() + Arguments{"-f", "[] True"});
  requireRefused(resume, "other properties");
  workspace.compile(fischer({"--init", "init(6)"}).arguments());
  requireRefused(resume, "other options");
  // Neither the place of the model nor the processor matters.
  workspace.compile(
      Job{workspace.write("moved.rtm", readFile(job.model)), job.properties, job.flags + Arguments{"--cpu", "generic"}}
          .arguments());
  requireResumes(workspace, folder);
}

TEST_CASE("a save that finds no room leaves the last checkpoint whole") {
  const Workspace workspace;
  const std::string folder = workspace.path("saved");
  stopHalfway(workspace, folder);
  const Arguments parts = partsIn(folder);
  const std::string manifest = readFile(folder + "/manifest");
  const Outcome cramped = workspace.run(Arguments{tool("prlimit"), "--fsize=100000", workspace.path("check"),
                                                  "--resume", folder, "--memory", "24M", "--threads", "1"} +
                                        invariant);
  CHECK(cramped.code == 3);
  CHECK_THAT(cramped.results()[0]["warnings"].dump(), Contains("could not be saved"));
  CHECK(partsIn(folder) == parts);
  CHECK(readFile(folder + "/manifest") == manifest);
  requireResumes(workspace, folder);
}

// Never write these again, nor edit their models: they stand for what users have stored. Each has finished searches and
// ones under way.
TEST_CASE("the checkpoints of format 1 still open") {
  const auto [name, job] = GENERATE(
      table<std::string, Job>({{"ring", ring()}, {"mutex", mutex("dense")}, {"mutex-sampled", mutex("def 1")}}));
  const Workspace workspace;
  const Json unbroken = workspace.results(job.arguments());
  const std::string stored = source("tests/recovery/format-1/" + name);
  REQUIRE(!partsIn(stored).empty());
  requireSame(workspace.check({"--json", "--resume", stored, "--checkpoint", workspace.path("copy")}).results(),
              unbroken);
}

}  // namespace rtmcc::test
