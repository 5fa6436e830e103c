#include "runtime/zones/reach.h"

#include <algorithm>
#include <utility>

#include "runtime/store/hash.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt::zones {

Reach::Reach(const Problem& problem, const Means& means, Peaks& peaks, const Inspector& inspect,
             Store::Subsumption subsumption)
    : ZoneSearch(problem, means),
      store_(space_.words(), subsumption),
      peaks_(peaks),
      inspect_(inspect),
      letters_(cluster_.size()) {
  for (const Process& process : problem.model.network.processes) {
    for (const Place& place : means.statistics != nullptr ? std::span(process.places) : std::span<Place>()) {
      firstEdges_[&place] = tally_.firings.size();
      tally_.firings.resize(tally_.firings.size() + place.edges.size());
    }
  }
  for (unsigned member = 0; member < means.team.size(); ++member)
    workers_.emplace_back(problem).firings = tally_.firings;
}

// The observer's part is left out, as in sampled time it is a number that only this rank knows.
unsigned Reach::ownerOf(const Move& move) const {
  if (!cluster_.distributed()) return 0;
  std::uint64_t hash = 0;
  for (const std::uint64_t word : std::span(move.target.key).first(problem_.model.network.words))
    hash = mix(hash + word);
  return static_cast<unsigned>(scale(mix(hash + 1), cluster_.size()));
}

std::int64_t Reach::kept() const {
  std::int64_t count = 0;
  for (const Worker& worker : workers_) count += worker.cursor.kept;
  return count;
}

void Reach::keep(Worker& worker, const Move& move, std::uint32_t rank, std::uint32_t parent) {
  Move& copy = worker.batch[worker.origins.size()];
  copy.target.key = move.target.key;
  copy.packed = move.packed;
  worker.origins.push_back({0, rank, parent});
  if (worker.origins.size() == worker.batch.size()) flush(worker);
}

void Reach::flush(Worker& worker) {
  store_.prefetch(std::span(worker.batch).first(worker.origins.size()));
  for (std::size_t index = 0; index < worker.origins.size(); ++index) {
    const auto [state, isNew] = store_.insert(worker.batch[index], worker.cursor);
    if (isNew) worker.found.push_back({state, worker.origins[index].rank, worker.origins[index].parent});
  }
  worker.origins.clear();
}

void Reach::expand(Worker& worker, std::uint64_t index) {
  watchdog_.check();
  store_.unpack(order_[index].state, worker.space, worker.state);
  if (inspect_(worker.space, worker.state)) {
    goal_ = index + 1;
    return;
  }
  const auto position = static_cast<std::uint32_t>(index - levelStart());
  const auto take = [&](const Move& move) {
    ++worker.transitions;
    for (const Offer& offer : worker.firings.empty() ? std::span<const Offer>() : move.step)
      ++worker
            .firings[firstEdges_.at(offer.source) + static_cast<std::size_t>(offer.edge - offer.source->edges.data())];
    const unsigned owner = ownerOf(move);
    if (owner == cluster_.rank()) return keep(worker, move, owner, position);
    worker.space.save(move.target.key.data(), move.packed.bytes, move.packed.width, letters_[owner]);
    letters_[owner].put(position);
  };
  worker.space.successors(worker.state, std::cref(take));
}

void Reach::receive() {
  const std::span<const Words> heard = cluster_.exchange(letters_);
  Move move;
  for (std::uint32_t sender = 0; sender < heard.size(); ++sender) {
    for (Source source(heard[sender]); !source.empty();) {
      space_.load(source, move);
      keep(workers_.front(), move, sender, static_cast<std::uint32_t>(source.get()));
    }
  }
  flush(workers_.front());
}

// All ranks must close a level or none, so running out of memory here ends the job.
void Reach::closeLevel() noexcept {
  levels_.push_back(order_.size());
  for (Worker& worker : workers_) {
    std::ranges::copy_if(worker.found, std::back_inserter(order_),
                         [&](Arrival one) { return !store_.isRetired(one.state); });
    worker.found.clear();
  }
  atLevel_ = tally_;
}

bool Reach::advance() {
  const std::uint64_t slice = cluster_.distributed() ? 128 * std::max(cluster_.size(), 4U) : 8192 * workers_.size();
  while (true) {
    const std::uint64_t sliceEnd = std::min(expanded_ + slice, order_.size());
    means_.team.forEach(sliceEnd - expanded_, [&](unsigned member, std::size_t begin, std::size_t end) {
      for (; begin < end && goal_.load(std::memory_order_relaxed) == 0; ++begin)
        expand(workers_[member], expanded_ + begin);
      flush(workers_[member]);
    });
    if (cluster_.distributed()) receive();
    std::uint64_t ownSteps = 0;
    for (Worker& worker : workers_) ownSteps += std::exchange(worker.transitions, 0);
    const auto [goals, left, states, steps, saveIsDue] =
        cluster_.sum({goal_ != 0, order_.size() - sliceEnd, static_cast<std::uint64_t>(kept()), ownSteps,
                      means_.journal.isSaveDue()});
    if (goals != 0) return false;
    tally_.takeFirings(workers_);
    tally_.states = states;
    tally_.transitions += steps;
    expanded_ = sliceEnd;
    publish();
    if (left == 0) closeLevel();
    if (saveIsDue != 0) means_.journal.save();
    if (left == 0) return true;
  }
}

std::size_t Reach::traceBack(std::optional<std::uint64_t> offer) {
  Words at;
  if (offer) {
    const auto level = std::ranges::upper_bound(levels_, *offer) - 1;
    at = {cluster_.rank(), *offer - *level, static_cast<std::uint64_t>(level - levels_.begin())};
  }
  at = std::ranges::max(cluster_.gather(at));
  // Only the owner of a state knows it and its parent, and it tells the others.
  std::vector<Words> backwards;
  for (std::size_t level = at[2] + 1; level-- > 0;) {
    Sink told;
    if (at[0] == cluster_.rank()) {
      const Arrival& arrival = order_[levels_[level] + at[1]];
      told.putAll(Words{arrival.rank, arrival.parent});
      store_.save(arrival.state, space_, told);
    }
    const Words heard = std::move(cluster_.gather(told.words)[at[0]]);
    at.assign(heard.begin(), heard.begin() + 2);
    backwards.emplace_back(heard.begin() + 2, heard.end());
  }
  std::ranges::reverse(backwards);
  for (const Words& stop : backwards) {
    stops_.putAll(stop);
    stops_.put(Path::Stop().pending);
  }
  return backwards.size();
}

void Reach::run() {
  bool found = false;
  for (bool finished = false; !found && !finished;) {
    finished = !cluster_.any(order_.size() > levelStart());
    watchdog_.depth = levels_.size() - 1;
    found = examine(finished);
    if (found || finished || advance()) continue;
    found = true;
    traceBack(goal_ != 0 ? std::optional(goal_ - 1) : std::nullopt);
  }
  Sink own;
  savePeaks(own);
  for (const Words& words : cluster_.gather(own.words)) {
    Source source(words);
    loadPeaks(source);
  }
  // At the start of the level the figures depend on neither threads nor ranks.
  if (found) tally_ = atLevel_;
}

void Reach::noteStatistics(Statistics& statistics) const {
  statistics = {{}, {{"zones", store_.bytes()}, {"states in order", order_.size() * sizeof(Arrival)}}};
  if (tally_.firings.empty()) return;
  for (const Process& process : problem_.model.network.processes) {
    for (const Place& place : process.places) {
      for (const Edge& edge : place.edges) {
        const Offer offer{&process, &place, &edge};
        statistics.firings.push_back(
            {describe(problem_.model.network, std::span(&offer, 1)), tally_.firings[statistics.firings.size()]});
      }
    }
  }
}

std::optional<Path> reach(const Problem& problem, const Means& means, const std::string& variant, Peaks& peaks,
                          const Inspector& inspect) {
  return Reach(problem, means, peaks, inspect, Store::Subsumption::Both).conduct(variant);
}

}  // namespace rtmcc::rt::zones
