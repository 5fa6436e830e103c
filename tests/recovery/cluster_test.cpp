#include <unistd.h>

#include "tests/recovery/jobs.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;

/// On this machine alone, over shared memory.
Arguments mpirun() {
  Arguments command = {tool("mpirun"), "--quiet", "--oversubscribe", "--bind-to", "none", "--timeout", "300"};
  if (geteuid() == 0) command.emplace_back("--allow-run-as-root");
  return command + Arguments{"--mca",
                             "pml",
                             "ob1",
                             "--mca",
                             "btl",
                             "self,vader",
                             "--mca",
                             "oob_tcp_if_include",
                             "lo",
                             "--mca",
                             "mpi_yield_when_idle",
                             "1"};
}

Arguments ranksOf(const Workspace& workspace, int ranks) {
  return {"-n", std::to_string(ranks), workspace.path("check"), "--json"};
}

Outcome onRanks(const Workspace& workspace, int ranks, const Arguments& flags = {}) {
  return workspace.run(mpirun() + ranksOf(workspace, ranks) + flags);
}

/// Ranks look for the cycles of automata in another way, and so count other states.
void requireSameOnRanks(const Job& job, const Json& results, const Json& alone) {
  REQUIRE(results.size() == alone.size());
  for (std::size_t order = 0; order < alone.size(); ++order) {
    Json found = essence(results[order]);
    Json expected = essence(alone[order]);
    const std::string text = alone[order]["text"];
    if (text.starts_with("find earliest")) {
      CHECK_THAT(found["reason"], Contains("`find earliest` is not distributed"));
      continue;
    }
    const bool seeksCycle =
        job.model.ends_with(".tck") &&
        (job.flags.back() == "dense" ? text.find("<> ") != std::string::npos
                                     : text.find("<>") != std::string::npos && alone[order]["verdict"] != "holds");
    for (const char* count : {"states", "transitions"}) {
      if (seeksCycle) found[count] = expected[count];
    }
    CHECK(found == expected);
  }
}

}  // namespace

TEST_CASE("one, two and four ranks give the verdicts and counts of a single process") {
  std::vector<Job> jobs = everyKindOfSearch();
  for (const std::string& model : filesIn("tests/models", ".rtm")) {
    if (std::ranges::count(jobs, model, &Job::model) == 0) jobs.push_back({model, "", {}});
  }
  const Job job = GENERATE_COPY(from_range(jobs));
  INFO(job.model << " " << Json(job.flags));
  const Workspace workspace;
  const Json alone = workspace.results(job.arguments() + Arguments{"--mpi"}, {"--show-paths"});
  if (job.hasReference) requireSame(onRanks(workspace, 1, {"--show-paths"}).results(), alone);
  for (const int ranks : {2, 4}) {
    const Outcome outcome = onRanks(workspace, ranks, {"--show-paths"});
    INFO(ranks << " ranks: " << outcome.errors);
    requireSameOnRanks(job, outcome.results(), alone);
    if (!job.hasReference) continue;
    // The traces were pieced together across ranks.
    Json results = outcome.results();
    for (std::size_t order = 0; order < results.size(); ++order) {
      if (results[order]["verdict"] == "inconclusive") results[order] = alone[order];
    }
    Reference(job.model, job.properties).confirm(results, true);
  }
}

TEST_CASE("a checkpoint moves between any numbers of ranks") {
  const Job job = GENERATE(fischer({"--no-reduce"}), mutex("def 1"), ring());
  const Workspace workspace;
  const Json alone = workspace.results(job.arguments() + Arguments{"--mpi"});
  const Arguments again = {"--checkpoint", workspace.path("saved"), "--resume", workspace.path("saved")};
  for (const int ranks : {2, 3, 3, 1, 4}) {
    const Outcome stopped =
        onRanks(workspace, ranks, again + Arguments{"--checkpoint-interval", "0", "--time-limit", "0.05"});
    INFO(stopped.errors);
    CHECK(stopped.results().back()["verdict"] == "inconclusive");
  }
  requireSameOnRanks(job, onRanks(workspace, 2, again).results(), alone);
}

TEST_CASE("a rank that dies or fills its memory gives no verdict, and the job resumes") {
  const Workspace workspace;
  workspace.compile(fischer({"--no-reduce", "--init", "init(7)", "--mpi"}).arguments());
  const std::string folder = workspace.path("saved");
  const Arguments flags = {"--only", "exclusive", "--checkpoint", folder, "--resume", folder};
  const Arguments healthy = mpirun() + ranksOf(workspace, 1) + flags;

  const Outcome full =
      workspace.run(healthy + Arguments{":"} + ranksOf(workspace, 1) + flags + Arguments{"--memory", "50M"});
  CHECK(full.code == 3);
  CHECK_THAT(full.results()[0]["reason"], Contains("memory limit") && Contains("rank 1"));
  CHECK(partsIn(folder).size() == 2);

  // The system kills the second rank after a second of work, in the middle of saves that would take far longer.
  const Arguments often = {"--checkpoint-interval", "0"};
  const Outcome died = workspace.run(
      healthy + often + Arguments{":", "-n", "1", tool("prlimit"), "--cpu=1", workspace.path("check")} + flags + often);
  CHECK(died.code > 4);
  CHECK(died.output.empty());

  const Outcome resumed = onRanks(workspace, 2, flags);
  CHECK(resumed.code == 0);
  // SPIN and Rumur count as many.
  CHECK(resumed.results()[0]["states"] == 9'999'478);
}

TEST_CASE("what cannot be spread over ranks is refused by name") {
  const Workspace workspace;
  const auto requireRefused = [&](const Arguments& flags, const std::string& reason) {
    const Outcome outcome = onRanks(workspace, 2, flags);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.errors, Contains(reason));
  };
  workspace.compile(mutex("dense").arguments() + Arguments{"--mpi"});
  requireRefused({"--quotient", workspace.path("quotient.dot")}, "--quotient is not distributed");
  requireRefused({"--report", workspace.path("missing/out.html")}, "its folder does not exist");
  requireRefused({"--threads", "2"}, "a rank has one thread");

  workspace.compile(mutex("dense").arguments());
  requireRefused({}, "rtmcc --mpi");
  CHECK_THAT(readFile(workspace.path("check")), !Contains("libmpi"));
}

}  // namespace rtmcc::test
