#include "runtime/checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "common/failure.h"
#include "runtime/cluster/cluster.h"
#include "runtime/report/mutants.h"
#include "runtime/search/session.h"
#include "runtime/system/resources.h"

namespace rtmcc::rt {
namespace {

void dispatch(Session& session, Journal& journal, Result& result) {
  switch (session.query.kind) {
    case QueryKind::Check: return answerCheck(session, journal, result);
    case QueryKind::Tightest: return answerTightest(session, journal, result);
    case QueryKind::Search:
    case QueryKind::Latest: return answerSearch(session, journal, result);
    case QueryKind::Earliest: return answerEarliest(session, journal, result);
    default: return answerRewrite(session, result);
  }
}

unsigned threadsFor(const Options& options) {
  if (!cluster().distributed()) return options.threads.value_or(usableCores());
  if (options.threads.value_or(1) > 1)
    throw UsageError("a rank has one thread; start a rank for each core instead of using --threads");
  return 1;
}

/// A violation that was found stands, even if its trace could not be built.
void giveUp(Result& result, const std::string& reason) {
  result.trace.clear();
  result.word.reset();
  result.explanation.clear();
  result.breaches.clear();
  if (result.verdict == Verdict::Violated) return result.warnings.push_back("there is no trace: " + reason);
  result.verdict = Verdict::Inconclusive;
  result.reason = reason;
}

}  // namespace

Checker::Checker(const Options& options, const Description& description)
    : options_(options),
      description_(description),
      watchdog_(options.memory ? *options.memory : defaultMemoryLimit() / cluster().ranksOnThisMachine(),
                options.seconds),
      team_(threadsFor(options)),
      journal_(options, description.origin),
      model_{description.network, watchdog_, options.maxRewrites} {}

std::vector<Result> Checker::answerAll(std::span<const Task> tasks, const std::function<void(const Result&)>& each) {
  const std::vector<Task> all = allTasks(description_);
  std::vector<Result> results;
  for (const Task& task : tasks) {
    results.push_back(answer(task));
    addMutants(description_.mutation, results.back(),
               [&](const std::string& name) { return answer(*std::ranges::find(all, name, &Task::name)); });
    each(results.back());
  }
  journal_.commit(std::ranges::none_of(results, &Result::isIncomplete));
  return results;
}

std::string Checker::quotient(Result& outcome) {
  if (model_.network.processes.empty()) throw UsageError("--quotient applies to timed automata");
  std::string dot;
  attempt("quotient", outcome, [&] { dot = zones::quotientDot(model_); });
  return dot;
}

Result Checker::answer(const Task& task) {
  Result result = task.title();
  task.query != nullptr ? answer(*task.unit, *task.query, result) : answer(*task.ofAutomata, result);
  return result;
}

void Checker::answer(const UnitInfo& unit, const QueryInfo& query, Result& result) {
  result.kind = query.kind;
  // The compiler's warnings come first, and a search may clear its own.
  const std::vector<std::string> warnings = std::exchange(result.warnings, {});
  result.reductions = query.reductions;
  if (!result.hasSolutions()) result.paths = nameOf(query.paths);
  std::optional<Session> session;
  attempt(query.name, result, [&] {
    dispatch(session.emplace(unit, query, rtmcc_image.functions, options_, team_, watchdog_), journal_, result);
  });
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  if (!session) return;
  for (const auto& [symbol, term] : session->algebra.stuckTerms())
    result.warnings.push_back(
        fmt::format("a number or a truth value was needed, but this term does not reduce: {}", term));
  if (!session->growth.empty()) result.warnings.push_back(session->growth);
  result.statistics = session->statistics;
}

void Checker::answer(const automata::Query& query, Result& result) {
  const zones::Means means{team_, journal_, options_.stats ? &result.statistics.emplace() : nullptr};
  attempt(query.name, result, [&] { zones::answer(model_, query, means, result); });
}

void Checker::attempt(const std::string& name, Result& result, const std::function<void()>& search) {
  const auto start = std::chrono::steady_clock::now();
  watchdog_.begin(name);
  try {
    const std::optional<std::string> reason = whyStopped([&] {
      cluster().together([&] {
        watchdog_.check();
        search();
      });
    });
    if (reason) giveUp(result, *reason);
  } catch (const ModelFailure& failure) {
    giveUp(result, failure.what());
    watchdog_.end();
    if (cluster().rank() == 0) fmt::print(stderr, "{}\n", failure.what());
    failed_ = true;
  }
  watchdog_.end();
  if (const std::string notice = journal_.takeNotice(); !notice.empty()) result.warnings.push_back(notice);
  result.states = watchdog_.states;
  result.transitions = watchdog_.transitions;
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace rtmcc::rt
