#include "runtime/checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "common/failure.h"
#include "runtime/report/mutants.h"
#include "runtime/search/session.h"

namespace rtmcc::rt {
namespace {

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

/// A violation that was found stands, even if its trace could not be built.
void giveUp(Result& result, const std::string& reason) {
  result.trace.clear();
  result.word.reset();
  result.explanation.clear();
  if (result.verdict == Verdict::Violated) return result.warnings.push_back("there is no trace: " + reason);
  result.verdict = Verdict::Inconclusive;
  result.reason = reason;
}

}  // namespace

Checker::Checker(const Options& options, const Description& description)
    : options_(options),
      description_(description),
      watchdog_(options.memory, options.seconds),
      team_(options.threads.value_or(usableCores())),
      model_{description.network, watchdog_, options.maxRewrites} {}

std::vector<Result> Checker::answerAll(const std::function<void(const Result&)>& each) {
  const std::vector<Task> all = allTasks(description_);
  std::vector<Result> results;
  for (const Task& task : selectTasks(description_, options_)) {
    results.push_back(answer(task));
    addMutants(description_.mutation, results.back(),
               [&](const std::string& name) { return answer(*std::ranges::find(all, name, &Task::name)); });
    each(results.back());
  }
  return results;
}

std::string Checker::quotient(Result& outcome) {
  if (model_.network.processes.empty()) throw UsageError("--quotient applies to timed automata");
  std::string dot;
  attempt("quotient", outcome, [&] { dot = zones::quotientDot(model_); });
  return dot;
}

Result Checker::answer(const Task& task) {
  return task.query != nullptr ? answer(*task.unit, *task.query) : answer(*task.ofAutomata);
}

Result Checker::answer(const UnitInfo& unit, const QueryInfo& query) {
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

Result Checker::answer(const automata::Query& query) {
  Result result;
  result.name = query.name;
  result.text = query.text;
  attempt(query.name, result, [&] { zones::answer(model_, query, team_, result); });
  return result;
}

void Checker::attempt(const std::string& name, Result& result, const std::function<void()>& search) {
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

}  // namespace rtmcc::rt
