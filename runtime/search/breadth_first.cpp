#include "runtime/search/breadth_first.h"

#include <algorithm>
#include <unordered_map>

namespace rtmcc::rt {
namespace {

constexpr std::uint64_t statesPerClaim = 128;
constexpr std::size_t edgesPerBatch = 512;
/// Narrower levels stay on one thread, as waking the others would cost more than it gains.
constexpr std::uint64_t wideLevel = 384;

template <bool Shared>
std::uint64_t add(std::atomic<std::uint64_t>& counter, std::uint64_t amount) {
  if (Shared) return counter.fetch_add(amount, std::memory_order_relaxed);
  const std::uint64_t before = counter.load(std::memory_order_relaxed);
  counter.store(before + amount, std::memory_order_relaxed);
  return before;
}

}  // namespace

BreadthFirst::BreadthFirst(Session& session, Space& space)
    : session_(session), space_(space), workers_(session.team.size()) {
  visited_.insert<false>(space.initial);
  states_.set(0, space.initial);
  session.watchdog.states = 1;
  session.watchdog.transitions = 0;
}

std::size_t BreadthFirst::depthOf(std::uint64_t index) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(levels_, index) - levels_.begin()) - 1;
}

bool BreadthFirst::advance(const Visit& visit) {
  const bool shared = workers_.size() > 1 && levels_.back() - levels_[depth()] >= wideLevel;
  claimed_.store(levels_[depth()], std::memory_order_relaxed);
  session_.watchdog.depth.store(depth(), std::memory_order_relaxed);
  while (true) {
    if (shared) {
      session_.team.run([&](unsigned member) {
        try {
          session_.contexts[member].attach();
          work<true>(member, visit);
        } catch (...) {
          ended_ = true;
          throw;
        }
      });
    } else {
      work<false>(0, visit);
    }
    if (ended_) return false;
    if (!full_) break;
    session_.watchdog.requireRoom(visited_.growth());
    visited_.grow();
    full_ = false;
  }
  levels_.push_back(size_);
  return true;
}

template <bool Shared>
void BreadthFirst::work(unsigned member, const Visit& visit) {
  Worker& worker = workers_[member];
  const std::uint64_t levelEnd = levels_.back();
  while (!ended_.load(std::memory_order_relaxed) && !full_.load(std::memory_order_relaxed)) {
    if (worker.batch.size() >= edgesPerBatch && !flush<Shared>(worker)) return;
    if (worker.next == worker.end) {
      worker.next = std::min(add<Shared>(claimed_, statesPerClaim), levelEnd);
      worker.end = std::min(worker.next + statesPerClaim, levelEnd);
      if (worker.next == worker.end) {
        flush<Shared>(worker);
        return;
      }
    }
    session_.watchdog.check();

    if (!visit(member, states_[worker.next++], worker.batch)) ended_ = true;
  }
}

template <bool Shared>
bool BreadthFirst::flush(Worker& worker) {
  const std::size_t count = worker.batch.size();
  if (add<Shared>(promised_, count) + count > visited_.limit()) {
    add<Shared>(promised_, -count);
    full_ = true;
    return false;
  }
  if (worker.fresh.size() < count) worker.fresh.resize(count);
  Key* const keys = worker.fresh.data();
  std::size_t fresh = 0;
  std::uint64_t steps = 0;
  for (const Edge& edge : worker.batch) visited_.prefetch(edge.target);
  for (const Edge& edge : worker.batch) {
    keys[fresh] = edge.target;
    fresh += visited_.insert<Shared>(edge.target) ? 1 : 0;
    steps += edge.isStep() ? 1 : 0;
  }
  const std::uint64_t first = add<Shared>(size_, fresh);
  for (std::size_t index = 0; index < fresh; ++index) states_.set(first + index, keys[index]);
  add<Shared>(promised_, fresh - count);
  add<Shared>(session_.watchdog.states, fresh);
  add<Shared>(session_.watchdog.transitions, steps);
  worker.batch.clear();
  return true;
}

std::vector<std::vector<Key>> BreadthFirst::pathsTo(std::span<const Target> targets,
                                                    const std::function<bool(Explorer&)>& expands) {
  std::vector<std::vector<Key>> paths;
  std::size_t deepest = 0;
  for (const Target& target : targets) {
    paths.emplace_back(target.depth + 1).back() = target.state;
    deepest = std::max(deepest, target.depth);
  }
  Explorer& explorer = space_.explorers.front();
  std::vector<Edge> edges;
  // A state tends to lie as far into its level as its successors do into theirs, so each scan spreads out from there.
  double fraction = 0.5;
  for (std::size_t level = deepest; level-- > 0;) {
    std::unordered_multimap<Key, std::size_t> wanted;
    for (std::size_t index = 0; index < paths.size(); ++index) {
      if (paths[index].size() > level + 1) wanted.emplace(paths[index][level + 1], index);
    }
    const std::uint64_t width = levels_[level + 1] - levels_[level];
    const auto centre = static_cast<std::uint64_t>(fraction * static_cast<double>(width));
    for (std::uint64_t tried = 0; tried < width && !wanted.empty(); ++tried) {
      const std::uint64_t offset = (tried % 2 == 0 ? centre + tried / 2 : centre + width - 1 - tried / 2) % width;
      const Key state = states_[levels_[level] + offset];
      session_.watchdog.check();
      edges.clear();
      explorer.load(state);
      if (!expands || expands(explorer)) explorer.expand(edges);
      for (const Edge& edge : edges) {
        const auto [first, last] = wanted.equal_range(edge.target);
        for (auto found = first; found != last; ++found) paths[found->second][level] = state;
        wanted.erase(first, last);
      }
      fraction = static_cast<double>(offset) / static_cast<double>(width);
    }
    if (!wanted.empty()) throw std::logic_error("a state has no predecessor in the level before it");
  }
  return paths;
}

}  // namespace rtmcc::rt
