#include "runtime/tasks.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/zones/text.h"

namespace rtmcc::rt {

Result Task::title() const {
  Result result;
  result.name = name();
  if (query != nullptr) {
    result.text = query->text;
    result.sampling = unit->sampling;
    result.timeBound = query->timeBound;
    result.warnings = query->warnings;
    return result;
  }
  const auto time = [&](std::int64_t units) { return zones::timeText(*ofAutomata, units); };
  result.text = ofAutomata->text;
  result.sampling = ofAutomata->tick == 0 ? "dense" : "def " + time(ofAutomata->tick);
  if (ofAutomata->horizonClock != 0)
    result.timeBound = (ofAutomata->horizon.open ? "< " : "<= ") + time(ofAutomata->horizon.value);
  return result;
}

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
  if (tasks.empty())
    throw UsageError(
        "this checker was compiled without properties, so it offers only --simulate, --step, --dot and --quotient");
  if (!options.only) return tasks;
  std::vector<std::string> names;
  for (const Task& task : tasks) {
    if (task.name() == *options.only) return {task};
    names.push_back(task.name());
  }
  throw UsageError(fmt::format("there is no `{}`; this checker has {}", *options.only, fmt::join(names, ", ")));
}

}  // namespace rtmcc::rt
