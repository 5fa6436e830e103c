// The `main` of every checker.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "common/failure.h"
#include "runtime/checker.h"
#include "runtime/cluster/cluster.h"
#include "runtime/explore/explore.h"
#include "runtime/report/files.h"
#include "runtime/report/outputs.h"

namespace rtmcc::rt {
namespace {

ExitCode writeQuotient(const Options& options, const Description& description) {
  requireOneRank("--quotient");
  Checker checker(options, description);
  Result outcome;
  const std::string dot = checker.quotient(outcome);
  if (checker.failed()) return ExitCode::Failure;
  if (dot.empty()) {
    fmt::print(stderr, "check: there is no quotient: {}\n", outcome.reason);
    return ExitCode::Inconclusive;
  }
  writeFile(*options.quotient, dot);
  return ExitCode::Success;
}

ExitCode writeGraph(const Options& options, const Description& description) {
  requireOneRank("--dot");
  const std::optional<std::string> reason =
      whyStopped([&] { writeFile(*options.dot, stateGraph(options, description)); });
  if (reason) fmt::print(stderr, "check: there is no graph: {}\n", *reason);
  return reason ? ExitCode::Inconclusive : ExitCode::Success;
}

ExitCode conclude(const std::vector<Result>& results, bool modelFailed, Outputs& outputs) {
  outputs.finish(results);
  if (modelFailed) return ExitCode::Failure;
  if (std::ranges::count(results, Verdict::Violated, &Result::verdict) > 0) return ExitCode::Violated;
  return std::ranges::any_of(results, &Result::isIncomplete) ? ExitCode::Inconclusive : ExitCode::Success;
}

ExitCode run(std::span<const char* const> arguments) {
  const Options options = parseOptions(arguments);
  Description description;
  ArchiveReader({rtmcc_image.description, rtmcc_image.size})(description);
  Outputs outputs(options, options.json || description.mutation.generatesTests);
  if (options.help || options.version) {
    outputs.print(options.help ? usage() : "check, compiled by rtmcc " RTMCC_VERSION "\n");
    return ExitCode::Success;
  }
  if (options.quotient) return writeQuotient(options, description);
  if (options.dot) return writeGraph(options, description);
  if (options.simulate || options.step) {
    requireOneRank(options.step ? "--step" : "--simulate");
    const Runs runs = takeRuns(options, description, outputs);
    return conclude(runs.results, runs.modelFailed, outputs);
  }
  // A mistake in `--only` must show before a checkpoint is begun.
  const std::vector<Task> tasks = selectTasks(description, options);
  Checker checker(options, description);
  const std::vector<Result> results = checker.answerAll(tasks, [&](const Result& result) { outputs.add(result); });
  return conclude(results, checker.failed(), outputs);
}

}  // namespace
}  // namespace rtmcc::rt

int main(int count, char** arguments) {
  using rtmcc::ExitCode;
  ExitCode code = ExitCode::Failure;
  try {
    rtmcc::DeepThread([&] { code = rtmcc::rt::run({arguments + 1, arguments + count}); }).join();
  } catch (const rtmcc::rt::UsageError& error) {
    std::fprintf(stderr, "check: error: %s; see --help\n", error.what());
    code = ExitCode::BadInput;
  } catch (const rtmcc::ModelFailure& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "check: error: %s\n", error.what());
  }
  return static_cast<int>(code);
}
