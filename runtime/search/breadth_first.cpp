#include "runtime/search/breadth_first.h"

#include <algorithm>

namespace rtmcc::rt {
namespace {

constexpr std::size_t edgesPerBatch = 256;
constexpr std::size_t keysPerInsertion = 1024;
/// Narrower levels stay on one thread, as waking the others would cost more than it gains.
constexpr std::uint64_t wideLevel = 384;
/// For each thread. A rank takes fewer, so that its letters stay in the cache, unless they have far to be spread.
constexpr std::uint64_t statesPerSlice = 1 << 15;
constexpr std::uint64_t statesPerPeer = 1 << 10;

template <bool Shared>
std::uint64_t add(std::atomic<std::uint64_t>& counter, std::uint64_t amount) {
  if (Shared) return counter.fetch_add(amount, std::memory_order_relaxed);
  const std::uint64_t before = counter.load(std::memory_order_relaxed);
  counter.store(before + amount, std::memory_order_relaxed);
  return before;
}

}  // namespace

BreadthFirst::BreadthFirst(Session& session, Journal& journal, Observer* observer)
    : SampledSearch(session, journal, observer), workers_(session.team.size()) {
  levels_.add(0);
  for (Worker& worker : workers_) worker.firings = tally_.firings;
}

std::size_t BreadthFirst::depthOf(std::uint64_t index) const { return levels_.countUpTo(index) - 1; }

bool BreadthFirst::isWidening() {
  if (depth() == 0) return true;
  const Cluster::Figures widths =
      cluster_.sum({levels_[depth()] - levels_[depth() - 1], levels_.back() - levels_[depth()]});
  return 10 * widths[1] >= 11 * widths[0];
}

void BreadthFirst::countMemory(std::vector<Statistics::Count>& memory) const {
  memory.push_back({"visited set", visited_.bytes()});
  memory.push_back({"states in order", size_ * sizeof(Key) + levels_.bytes()});
}

bool BreadthFirst::advance() {
  const std::uint64_t slice =
      cluster_.distributed() ? statesPerPeer * std::max(cluster_.size(), 4U) : statesPerSlice * workers_.size();
  session_.watchdog.depth.store(depth(), std::memory_order_relaxed);
  while (true) {
    // Ranks that grew their tables one after another would each keep all the others waiting.
    while (cluster_.distributed() && tally_.states / cluster_.size() + 4 * slice > visited_.limit()) grow();
    const std::uint64_t sliceEnd = std::min(expanded_ + slice, levels_.back());
    expand(sliceEnd);
    if (cluster_.distributed()) receive();
    std::uint64_t ownSteps = 0;
    for (Worker& worker : workers_) ownSteps += std::exchange(worker.steps, 0);
    const auto [ended, left, states, steps, saveIsDue] =
        cluster_.sum({ended_, levels_.back() - sliceEnd, size_, ownSteps, journal_.isSaveDue()});
    if (ended != 0) return false;
    tally_.takeFirings(workers_);
    tally_.states = states;
    tally_.transitions += steps;
    mark(sliceEnd, left == 0);
    if (saveIsDue != 0) journal_.save();
    if (left == 0) return true;
  }
}

// All ranks must pass a mark or none, so running out of memory here ends the job.
void BreadthFirst::mark(std::uint64_t expanded, bool endsLevel) noexcept {
  expanded_ = expanded;
  known_ = size_;
  markFindings();
  publish();
  if (!endsLevel) return;
  levels_.add(known_);
  finished_ = tally_.states == atLevel_.states;
  atLevel_ = tally_;
  passMilestone(depth());
}

void BreadthFirst::expand(std::uint64_t sliceEnd) {
  const bool shared = workers_.size() > 1 && sliceEnd - expanded_ >= wideLevel;
  claimed_.store(expanded_, std::memory_order_relaxed);
  while (true) {
    if (shared) {
      session_.team.run([&](unsigned member) {
        try {
          session_.contexts[member].attach();
          work<true>(member, sliceEnd);
        } catch (...) {
          ended_ = true;
          throw;
        }
      });
    } else {
      work<false>(0, sliceEnd);
    }
    if (ended_ || !full_) return;
    grow();
  }
}

void BreadthFirst::grow() {
  session_.watchdog.requireRoom(visited_.growth());
  visited_.grow(session_.team);
  full_ = false;
}

template <bool Shared>
void BreadthFirst::work(unsigned member, std::uint64_t sliceEnd) {
  Worker& worker = workers_[member];
  // Long claims keep neighbours, and so their common successors, on one thread; short ones even out a narrow level.
  const std::uint64_t claim = std::clamp<std::uint64_t>((sliceEnd - expanded_) / (16 * workers_.size()), 16, 1024);
  while (!full_.load(std::memory_order_relaxed)) {
    while (worker.batch.size() < edgesPerBatch) {
      if (worker.next == worker.end) {
        worker.next = std::min(add<Shared>(claimed_, claim), sliceEnd);
        worker.end = std::min(worker.next + claim, sliceEnd);
        if (worker.next == worker.end) break;
      }
      session_.watchdog.check();
      if (!visit(member, states_[worker.next++], worker.batch)) ended_ = true;
      if (ended_.load(std::memory_order_relaxed)) return;
    }
    const bool last = worker.batch.size() < edgesPerBatch;
    dispatch(worker);
    if (!last && worker.keys.size() < keysPerInsertion) continue;
    if (cluster_.distributed()) courier_.sendAway(worker.keys);
    insert<Shared>(worker);
    if (last) return;
  }
}

void BreadthFirst::dispatch(Worker& worker) {
  const std::size_t first = worker.keys.size();
  worker.keys.resize(first + worker.batch.size());
  Key* key = worker.keys.data() + first;
  std::uint64_t steps = 0;
  for (const Edge& edge : worker.batch) {
    *key++ = edge.target;
    steps += edge.isStep() ? 1 : 0;
  }
  worker.keys.resize(first + worker.recent.keepNew(std::span(worker.keys).subspan(first)));
  worker.steps += steps;
  for (const Edge& edge : worker.firings.empty() ? std::span<Edge>() : worker.batch) {
    if (edge.isStep()) ++worker.firings[edge.rule];
  }
  worker.batch.clear();
}

template <bool Shared>
bool BreadthFirst::insert(Worker& worker) {
  const std::size_t count = worker.keys.size();
  if (count == 0) return true;
  if (add<Shared>(promised_, count) + count > visited_.limit()) {
    add<Shared>(promised_, -count);
    full_ = true;
    return false;
  }
  const std::size_t fresh = visited_.insert(worker.keys, Shared);
  const std::uint64_t first = add<Shared>(size_, fresh);
  for (std::size_t index = 0; index < fresh; ++index) states_.set(first + index, worker.keys[index]);
  add<Shared>(promised_, fresh - count);
  worker.keys.clear();
  return true;
}

void BreadthFirst::insertAlone() {
  while (!insert<false>(workers_.front())) grow();
}

void BreadthFirst::receive() {
  Worker& worker = workers_.front();
  // A visit that ended the search has left keys behind, which may be any rank's.
  worker.keys.clear();
  courier_.deliver([&](unsigned, StateReader& reader) {
    reader.getSome(worker.keys, keysPerInsertion);
    worker.keys.resize(worker.recent.keepNew(worker.keys));
    insertAlone();
  });
}

void BreadthFirst::admit(Key state) {
  workers_.front().keys.push_back(state);
  if (workers_.front().keys.size() >= keysPerInsertion) insertAlone();
}

// The states go in stretches: the levels that are done, the expanded and the waiting part of the current one, and
// what is known of the next.
void BreadthFirst::saveProgress(StateWriter& writer) {
  atLevel_.save(writer.sink);
  writer.sink.put(finished_ ? 1 : 0);
  writer.sink.put(depth());
  std::uint64_t index = 0;
  const auto putUpTo = [&](std::uint64_t end) {
    writer.sink.put(end - index);
    for (; index < end; ++index) writer.put(states_[index]);
  };
  for (std::size_t level = 1; level <= depth(); ++level) putUpTo(levels_[level]);
  for (const std::uint64_t end : {expanded_, levels_.back(), known_}) putUpTo(end);
  saveFindings(writer);
}

void BreadthFirst::loadStates(std::span<StateReader* const> parts, const std::function<bool(Key)>& keeps) {
  for (StateReader* part : parts) {
    for (std::uint64_t count = part->source.get(); count > 0; --count) {
      session_.watchdog.check();
      if (const Key state = part->get(); keeps(state)) admit(state);
    }
  }
  insertAlone();
}

void BreadthFirst::loadProgress(std::span<StateReader* const> parts, bool redistributes) {
  if (parts.empty()) {
    if (courier_.owns(space_.initial)) admit(space_.initial);
    insertAlone();
    tally_.states = 1;
    return mark(0, true);
  }
  const std::function<bool(Key)> keeps = [&](Key state) {
    if (courier_.owns(state)) return true;
    if (!redistributes) throw Malformed(spreadDifferently);
    return false;
  };
  std::uint64_t levelsDone = 0;
  atLevel_ = tally_;
  for (StateReader* part : parts) {
    atLevel_.load(part->source);
    finished_ = part->source.get() != 0;
    levelsDone = part->source.get();
  }
  while (visited_.limit() < tally_.states / cluster_.size()) grow();
  for (std::uint64_t level = 1; level <= levelsDone; ++level) {
    loadStates(parts, keeps);
    levels_.add(size_);
    passMilestone(level);
  }
  loadStates(parts, keeps);
  const std::uint64_t expanded = size_;
  loadStates(parts, keeps);
  levels_.add(size_);
  loadStates(parts, keeps);
  for (StateReader* part : parts) loadFindings(*part, keeps);
  mark(expanded, false);
  if (cluster_.sum({size_})[0] != tally_.states) throw Malformed(notDistinct);
}

}  // namespace rtmcc::rt
