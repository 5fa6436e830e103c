#include <algorithm>
#include <deque>
#include <utility>

#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {
namespace {

struct alignas(64) Worker {
  explicit Worker(const Problem& problem) : space(problem) {}

  Space space;
  State state;
  Store::Cursor cursor;
  Ref current = 0;
  std::uint64_t transitions = 0;
  std::vector<Ref> found;
};

}  // namespace

Path pathTo(const Problem& problem, const std::shared_ptr<Store>& store, Ref state) {
  Path path{problem, store, {}, {}};
  for (; state != 0; state = store->entry(state).parent) path.stops.push_back({state});
  std::ranges::reverse(path.stops);
  return path;
}

std::optional<Path> reach(const Problem& problem, Team& team, const Inspector& inspect) {
  Watchdog& watchdog = problem.model.watchdog;
  std::deque<Worker> workers;
  for (unsigned member = 0; member < team.size(); ++member) workers.emplace_back(problem);
  const auto store = std::make_shared<Store>(workers[0].space.words(), Store::Subsumption::Both);
  const auto keeper = [&](Worker& worker) -> Space::Visitor {
    return [&](const Move& move) {
      const auto [state, isNew] = store->insert(move, worker.current, worker.cursor);
      if (isNew) worker.found.push_back(state);
      worker.transitions += worker.current != 0;
    };
  };
  workers[0].space.start(keeper(workers[0]));
  std::atomic<Ref> goal = 0;
  std::vector<Ref> level;
  for (watchdog.depth = 0;; ++watchdog.depth) {
    level.clear();
    for (Worker& worker : workers) {
      level.insert(level.end(), worker.found.begin(), worker.found.end());
      worker.found.clear();
      watchdog.states += std::exchange(worker.cursor.kept, 0);
      watchdog.transitions += std::exchange(worker.transitions, 0);
    }
    if (goal != 0) return pathTo(problem, store, goal);
    if (level.empty()) return std::nullopt;
    team.forEach(level.size(), [&](unsigned member, std::size_t begin, std::size_t end) {
      Worker& worker = workers[member];
      const Space::Visitor keep = keeper(worker);
      for (; begin < end && goal.load(std::memory_order_relaxed) == 0; ++begin) {
        watchdog.check();
        worker.current = level[begin];
        if (store->entry(worker.current).tag.load(std::memory_order_relaxed) == Store::retired) continue;
        store->unpack(worker.current, worker.space, worker.state);
        if (inspect(worker.space, worker.state)) {
          goal = worker.current;
        } else {
          worker.space.successors(worker.state, keep);
        }
      }
    });
  }
}

}  // namespace rtmcc::rt::zones
