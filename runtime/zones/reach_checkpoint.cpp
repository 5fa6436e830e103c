// Saves and loads a search with subsumption. Which zones are retired is not saved: inserting them again finds it out.
// What was found after the last slice is saved too. That does no harm, as its sources are expanded again.
#include <algorithm>
#include <utility>

#include "runtime/zones/reach.h"

namespace rtmcc::rt::zones {

void Reach::savePeaks(Sink& sink) const {
  for (const std::atomic<std::int64_t>& peak : peaks_.values) sink.put(static_cast<std::uint64_t>(peak.load()));
}

void Reach::loadPeaks(Source& source) {
  for (std::size_t index = 0; index < peaks_.values.size(); ++index)
    peaks_.raise(index, static_cast<std::int64_t>(source.get()));
}

void Reach::saveOutcome(Sink& sink) {
  ZoneSearch::saveOutcome(sink);
  savePeaks(sink);
}

void Reach::loadOutcome(Source& source) {
  ZoneSearch::loadOutcome(source);
  loadPeaks(source);
}

// The states go in stretches: the levels that are done, the expanded and the waiting part of the current one, and
// what is known of the next.
void Reach::save(Sink& sink) {
  tally_.save(sink);
  atLevel_.save(sink);
  savePeaks(sink);
  sink.put(levels_.size() - 1);
  const auto put = [&](const Arrival& arrival) {
    store_.save(arrival.state, space_, sink);
    sink.putAll(std::array<std::uint64_t, 2>{arrival.rank, arrival.parent});
  };
  Words ends(levels_.begin() + 1, levels_.end());
  ends.insert(ends.end(), {expanded_, order_.size()});
  std::uint64_t index = 0;
  for (const std::uint64_t end : ends) {
    sink.put(end - index);
    for (; index < end; ++index) put(order_[index]);
  }
  std::uint64_t found = 0;
  for (const Worker& worker : workers_) found += worker.found.size();
  sink.put(found);
  for (const Worker& worker : workers_) std::ranges::for_each(worker.found, put);
}

void Reach::load(std::span<Source> parts, bool redistributes) {
  Worker& worker = workers_.front();
  if (parts.empty()) {
    space_.start([&](const Move& move) {
      if (ownerOf(move) == cluster_.rank()) keep(worker, move, 0, 0);
    });
    flush(worker);
    tally_.states = cluster_.sum({static_cast<std::uint64_t>(kept())})[0];
    return closeLevel();
  }
  std::uint64_t levelsDone = 0;
  atLevel_ = tally_;
  for (Source& part : parts) {
    tally_.load(part);
    atLevel_.load(part);
    loadPeaks(part);
    levelsDone = part.get();
  }
  publish();
  // When the ranks change, so does each state's rank and position. These say how, by part, for two levels.
  std::vector<std::vector<Arrival>> moved(parts.size());
  std::vector<std::vector<Arrival>> parentsMoved;
  std::vector<std::uint32_t> widths(cluster_.size());
  const auto beginLevel = [&] {
    parentsMoved = std::exchange(moved, std::vector<std::vector<Arrival>>(parts.size()));
    std::ranges::fill(widths, 0);
  };
  Move move;
  const auto loadStretch = [&] {
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (std::uint64_t count = parts[part].get(); count > 0; --count) {
        watchdog_.check();
        space_.load(parts[part], move);
        Arrival from{0, static_cast<std::uint32_t>(parts[part].get()), static_cast<std::uint32_t>(parts[part].get())};
        const unsigned owner = ownerOf(move);
        if (redistributes && !parentsMoved.empty()) from = parentsMoved.at(from.rank).at(from.parent);
        if (redistributes) moved[part].push_back({0, owner, widths[owner]++});
        if (owner == cluster_.rank()) keep(worker, move, from.rank, from.parent);
        if (owner != cluster_.rank() && !redistributes) throw Malformed(spreadDifferently);
      }
    }
    flush(worker);
  };
  // No zone of a level is covered by one of that level or an earlier one, so each is new and keeps its position.
  const auto loadInOrder = [&] {
    loadStretch();
    order_.insert(order_.end(), worker.found.begin(), worker.found.end());
    worker.found.clear();
  };
  for (std::uint64_t level = 0; level < levelsDone; ++level, beginLevel()) {
    levels_.push_back(order_.size());
    loadInOrder();
  }
  levels_.push_back(order_.size());
  loadInOrder();
  expanded_ = order_.size();
  loadInOrder();
  beginLevel();
  loadStretch();
}

}  // namespace rtmcc::rt::zones
