#include <fmt/core.h>

#include <chrono>
#include <csignal>

#include "common/failure.h"
#include "runtime/explore/explore.h"
#include "runtime/explore/walk.h"

namespace rtmcc::rt {
namespace {

class Runner {
 public:
  Runner(const Options& options, const Description& description, Outputs& outputs)
      : options_(options),
        outputs_(outputs),
        watchdog_(options.memory, options.seconds),
        model_{description.network, watchdog_, options.maxRewrites} {
    // The watchdog's handlers would leave a prompt waiting.
    if (!options.step) return;
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
  }

  Result run(const Task& task) {
    const auto start = std::chrono::steady_clock::now();
    const std::uint64_t seed = options_.seed.value_or(1);
    Result result = task.title();
    result.seed = std::to_string(seed);
    Chance chance(seed);
    std::optional<Session> session;
    std::unique_ptr<Walk> walk;
    watchdog_.begin("");
    attempt(result, [&] {
      walk =
          task.query == nullptr
              ? walkAutomata(model_, *task.ofAutomata, chance)
              : walkTerms(session.emplace(*task.unit, *task.query, rtmcc_image.functions, options_, team_, watchdog_));
      result.reason = options_.step ? ask(*walk, chance, result) : roam(*walk, chance);
    });
    // A run that was stopped, or on which the model failed, still shows the way there.
    watchdog_.excuse();
    if (walk) attempt(result, [&] { walk->write(result); });
    if (walk && walk->isViolated()) result.verdict = Verdict::Violated;
    result.states = result.trace.size();
    result.transitions = std::max<std::size_t>(result.trace.size(), 1) - 1;
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
  }

  bool modelFailed = false;

 private:
  void attempt(Result& result, const std::function<void()>& work) {
    try {
      if (const std::optional<std::string> reason = whyStopped(work)) result.reason = *reason;
    } catch (const ModelFailure& failure) {
      result.reason = failure.what();
      fmt::print(stderr, "{}\n", failure.what());
      modelFailed = true;
    }
  }

  /// These two return why the run ended.
  std::string roam(Walk& walk, Chance& chance) {
    while (walk.moves() < options_.steps.value_or(100) && !walk.isViolated()) {
      watchdog_.check();
      if (!walk.takeAny(chance)) return "the random run has no further step, and one run proves nothing";
    }
    return "one random run proves nothing";
  }

  std::string ask(Walk& walk, Chance& chance, const Result& title) {
    const auto say = [&](const std::string& text) { outputs_.converse(text); };
    say(fmt::format("{}: {}\nType the number of a move, or `help`.\n", title.name, title.text));
    converse(walk, chance, say);
    return "one run proves nothing";
  }

  const Options& options_;
  Outputs& outputs_;
  Watchdog watchdog_;
  Team team_{1};
  zones::Model model_;
};

}  // namespace

std::vector<Task> walkableTasks(const Description& description, const Options& options, automata::Query& blank) {
  const automata::Network& network = description.network;
  blank.name = "run";
  blank.text = "no property";
  blank.aim = automata::Aim::Witness;
  blank.nodes.resize(1);
  blank.demands.resize(1);
  blank.unread.resize(network.words);
  blank.dimension = network.clocks.size();
  blank.kernels = network.kernels;
  if (!network.processes.empty() && network.queries.empty() && !options.only) return {{nullptr, nullptr, &blank}};
  std::vector<Task> tasks = selectTasks(description, options);
  std::erase_if(tasks, [](const Task& task) { return task.query != nullptr && task.query->kind == QueryKind::Reduce; });
  if (tasks.empty()) throw UsageError("`reduce` takes no steps; a run needs a property or another command");
  return tasks;
}

Runs takeRuns(const Options& options, const Description& description, Outputs& outputs) {
  automata::Query blank;
  std::vector<Task> tasks = walkableTasks(description, options, blank);
  if (options.step) tasks.resize(1);
  Runner runner(options, description, outputs);
  Runs runs;
  for (const Task& task : tasks) outputs.add(runs.results.emplace_back(runner.run(task)));
  runs.modelFailed = runner.modelFailed;
  return runs;
}

}  // namespace rtmcc::rt
