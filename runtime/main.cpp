// The `main` of every checker.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <fstream>

#include "common/failure.h"
#include "common/process.h"
#include "runtime/checker.h"
#include "runtime/cluster/cluster.h"

namespace rtmcc::rt {
namespace {

ExitCode writeQuotient(Checker& checker, const std::string& path) {
  Result outcome;
  const std::string dot = checker.quotient(outcome);
  if (checker.failed()) return ExitCode::Failure;
  if (dot.empty()) {
    fmt::print(stderr, "check: there is no quotient: {}\n", outcome.reason);
    return ExitCode::Inconclusive;
  }
  std::ofstream file(path);
  if (!(file << dot << std::flush)) throw std::runtime_error(fmt::format("cannot write `{}`", path));
  return ExitCode::Success;
}

ExitCode check(Checker& checker, bool json) {
  // Every rank of a cluster reaches the same verdicts, and the first one reports them.
  const bool reports = cluster().rank() == 0;
  const char* separator = "";
  const std::vector<Result> results = checker.answerAll([&](const Result& result) {
    if (reports && !json) printOutput(std::exchange(separator, "\n") + resultText(result));
  });
  if (reports && json) printOutput(resultsJson(results));
  const auto any = [&](Verdict verdict) { return std::ranges::count(results, verdict, &Result::verdict) > 0; };
  if (checker.failed()) return ExitCode::Failure;
  if (any(Verdict::Violated)) return ExitCode::Violated;
  return any(Verdict::Inconclusive) ? ExitCode::Inconclusive : ExitCode::Success;
}

ExitCode run(std::span<const char* const> arguments) {
  const Options options = parseOptions(arguments);
  if (options.help) {
    printOutput(usage());
    return ExitCode::Success;
  }
  Description description;
  ArchiveReader({rtmcc_image.description, rtmcc_image.size})(description);
  if (options.quotient) requireOneRank("--quotient");
  Checker checker(options, description);
  if (options.quotient) return writeQuotient(checker, *options.quotient);
  return check(checker, options.json || description.mutation.generatesTests);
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
  } catch (const std::exception& error) {
    std::fprintf(stderr, "check: error: %s\n", error.what());
  }
  return static_cast<int>(code);
}
