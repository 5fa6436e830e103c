// Finds paths again, from the levels of a breadth-first search.
#include <algorithm>
#include <unordered_map>

#include "runtime/search/breadth_first.h"

namespace rtmcc::rt {
namespace {

/// Paths that grow backwards, a level at a time.
class Backtrack {
 public:
  explicit Backtrack(std::span<const BreadthFirst::Target> targets) {
    for (const BreadthFirst::Target& target : targets) {
      paths.emplace_back(target.depth + 1).back() = target.state;
      deepest = std::max(deepest, target.depth);
    }
  }

  void begin(std::size_t level) {
    level_ = level;
    for (std::size_t index = 0; index < paths.size(); ++index) {
      if (paths[index].size() > level + 1) wanted_.emplace(paths[index][level + 1], index);
    }
  }
  [[nodiscard]] bool done() const { return wanted_.empty(); }

  void offer(Key state, Key successor) {
    const auto [first, last] = wanted_.equal_range(successor);
    for (auto found = first; found != last; ++found) {
      paths[found->second][level_] = state;
      news_.push_back(found->second);
    }
    wanted_.erase(first, last);
  }

  /// Makes the paths the same on all ranks.
  void share(Courier& courier) {
    const std::vector<std::size_t> news = std::exchange(news_, {});
    if (!cluster().distributed()) return;
    courier.share(
        [&](StateWriter& writer) {
          for (const std::size_t index : news) {
            writer.sink.put(index);
            writer.put(paths[index][level_]);
          }
        },
        [&](StateReader& reader) {
          std::vector<Key>& path = paths[reader.source.get()];
          path[level_] = reader.get();
          wanted_.erase(path[level_ + 1]);
        });
  }

  std::vector<std::vector<Key>> paths;
  std::size_t deepest = 0;

 private:
  std::size_t level_ = 0;
  std::unordered_multimap<Key, std::size_t> wanted_;
  std::vector<std::size_t> news_;
};

}  // namespace

std::vector<std::vector<Key>> BreadthFirst::pathsTo(std::span<const Target> targets,
                                                    const std::function<bool(Explorer&)>& expands) {
  constexpr std::uint64_t statesBetweenShares = 1024;
  Backtrack back(targets);
  Explorer& explorer = space_.explorers.front();
  std::vector<Edge> edges;
  // A state tends to lie as far into its level as its successors do into theirs, so each scan spreads out from there.
  double fraction = 0.5;
  for (std::size_t level = back.deepest; level-- > 0;) {
    const std::uint64_t width = levels_[level + 1] - levels_[level];
    const auto centre = static_cast<std::uint64_t>(fraction * static_cast<double>(width));
    back.begin(level);
    for (std::uint64_t tried = 0; !back.done(); back.share(courier_)) {
      if (!cluster_.any(tried < width)) throw std::logic_error("a state has no predecessor in the level before it");
      for (const std::uint64_t end = std::min(width, tried + statesBetweenShares); tried < end && !back.done();
           ++tried) {
        const std::uint64_t offset = (tried % 2 == 0 ? centre + tried / 2 : centre + width - 1 - tried / 2) % width;
        const Key state = states_[levels_[level] + offset];
        session_.watchdog.check();
        edges.clear();
        explorer.load(state);
        if (!expands || expands(explorer)) explorer.expand(edges);
        for (const Edge& edge : edges) back.offer(state, edge.target);
        fraction = static_cast<double>(offset) / static_cast<double>(width);
      }
    }
  }
  return std::move(back.paths);
}

}  // namespace rtmcc::rt
