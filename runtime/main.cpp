// The `main` of every checker.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>

#include "common/failure.h"
#include "runtime/interface/description.h"
#include "runtime/report/mutants.h"
#include "runtime/search/session.h"
#include "runtime/zones/search.h"

namespace rtmcc::rt {
namespace {

/// A query of a unit, or else one about the automata.
struct Task {
  const UnitInfo* unit = nullptr;
  const QueryInfo* query = nullptr;
  const automata::Query* ofAutomata = nullptr;

  [[nodiscard]] const std::string& name() const { return query != nullptr ? query->name : ofAutomata->name; }
};

std::vector<Task> allTasks(const Description& description) {
  std::vector<Task> tasks;
  for (const UnitInfo& unit : description.units) {
    for (const QueryInfo& query : unit.queries) tasks.push_back({&unit, &query});
  }
  std::ranges::sort(tasks, {}, [](const Task& task) { return task.query->order; });
  for (const automata::Query& query : description.network.queries) tasks.push_back({nullptr, nullptr, &query});
  return tasks;
}

std::vector<Task> selectTasks(const Description& description, const Options& options) {
  std::vector<Task> tasks = allTasks(description);
  // Mutants come last, and run only with their patterns or when they are named.
  if (!options.only) tasks.resize(tasks.size() - description.mutation.mutants.size());
  if (tasks.empty()) throw UsageError("this checker was compiled without properties, so it offers only --quotient");
  if (!options.only) return tasks;
  std::vector<std::string> names;
  for (const Task& task : tasks) {
    if (task.name() == *options.only) return {task};
    names.push_back(task.name());
  }
  throw UsageError(fmt::format("there is no `{}`; this checker has {}", *options.only, fmt::join(names, ", ")));
}

void dispatch(Session& session, Result& result) {
  session.watchdog.check();
  switch (session.query.kind) {
    case QueryKind::Check: return answerCheck(session, result);
    case QueryKind::Tightest: return answerTightest(session, result);
    case QueryKind::Search:
    case QueryKind::Latest: return answerSearch(session, result);
    case QueryKind::Earliest: return answerEarliest(session, result);
    default: return answerRewrite(session, result);
  }
}

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    throw std::runtime_error("cannot write the results");
}

class Checker {
 public:
  Checker(const Options& options, const automata::Network& network)
      : options_(options),
        watchdog_(options.memory, options.seconds),
        team_(options.threads.value_or(usableCores())),
        model_{network, watchdog_, options.maxRewrites} {}

  ExitCode writeQuotient(const std::string& path) {
    if (model_.network.processes.empty()) throw UsageError("--quotient applies to timed automata");
    Result outcome;
    std::string dot;
    attempt("quotient", outcome, [&] { dot = zones::quotientDot(model_); });
    if (failed_) return ExitCode::Failure;
    if (dot.empty()) {
      fmt::print(stderr, "check: there is no quotient: {}\n", outcome.reason);
      return ExitCode::Inconclusive;
    }
    std::ofstream file(path);
    if (!(file << dot << std::flush)) throw std::runtime_error(fmt::format("cannot write `{}`", path));
    return ExitCode::Success;
  }

  ExitCode run(const Description& description) {
    const bool json = options_.json || description.mutation.generatesTests;
    const std::vector<Task> all = allTasks(description);
    std::vector<Result> results;
    for (const Task& task : selectTasks(description, options_)) {
      results.push_back(answer(task));
      addMutants(description.mutation, results.back(),
                 [&](const std::string& name) { return answer(*std::ranges::find(all, name, &Task::name)); });
      if (!json) print((results.size() > 1 ? "\n" : "") + resultText(results.back()));
    }
    if (json) print(resultsJson(results));
    const auto any = [&](Verdict verdict) { return std::ranges::count(results, verdict, &Result::verdict) > 0; };
    if (failed_) return ExitCode::Failure;
    if (any(Verdict::Violated)) return ExitCode::Violated;
    return any(Verdict::Inconclusive) ? ExitCode::Inconclusive : ExitCode::Success;
  }

 private:
  Result answer(const Task& task) {
    return task.query != nullptr ? answer(*task.unit, *task.query) : answer(*task.ofAutomata);
  }

  Result answer(const UnitInfo& unit, const QueryInfo& query) {
    Result result;
    result.kind = query.kind;
    result.name = query.name;
    result.text = query.text;
    result.sampling = unit.sampling;
    result.timeBound = query.timeBound;
    result.reductions = query.reductions;
    if (!result.hasSolutions()) result.paths = query.paths == Paths::All ? "all" : "divergent";
    std::optional<Session> session;
    attempt(query.name, result,
            [&] { dispatch(session.emplace(unit, query, rtmcc_image.functions, options_, team_, watchdog_), result); });
    result.warnings.insert(result.warnings.begin(), query.warnings.begin(), query.warnings.end());
    for (const std::string& term : session ? session->algebra.stuckTerms() : std::vector<std::string>{}) {
      result.warnings.push_back(
          fmt::format("a number or a truth value was needed, but this term does not reduce: {}", term));
    }
    return result;
  }

  Result answer(const automata::Query& query) {
    Result result;
    result.name = query.name;
    result.text = query.text;
    attempt(query.name, result, [&] { zones::answer(model_, query, team_, result); });
    return result;
  }

  /// Runs one search under the limits, and notes what it cost.
  void attempt(const std::string& name, Result& result, const std::function<void()>& search) {
    const auto start = std::chrono::steady_clock::now();
    watchdog_.begin(name);
    try {
      search();
    } catch (const Stopped& stop) {
      giveUp(result, stop.what());
    } catch (const std::bad_alloc&) {
      giveUp(result, "out of memory");
    } catch (const ModelFailure& failure) {
      giveUp(result, failure.what());
      watchdog_.end();
      fmt::print(stderr, "{}\n", failure.what());
      failed_ = true;
    }
    watchdog_.end();
    result.states = watchdog_.states;
    result.transitions = watchdog_.transitions;
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  /// A violation that was found stands, even if its trace could not be built.
  static void giveUp(Result& result, const std::string& reason) {
    result.trace.clear();
    result.word.reset();
    result.explanation.clear();
    if (result.verdict == Verdict::Violated) return result.warnings.push_back("there is no trace: " + reason);
    result.verdict = Verdict::Inconclusive;
    result.reason = reason;
  }

  const Options& options_;
  Watchdog watchdog_;
  Team team_;
  zones::Model model_;
  bool failed_ = false;
};

ExitCode run(std::span<const char* const> arguments) {
  const Options options = parseOptions(arguments);
  if (options.help) {
    print(usage);
    return ExitCode::Success;
  }
  Description description;
  ArchiveReader({rtmcc_image.description, rtmcc_image.size})(description);
  if (options.quotient) return Checker(options, description.network).writeQuotient(*options.quotient);
  return Checker(options, description.network).run(description);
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
