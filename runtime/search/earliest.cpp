#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "runtime/search/goal.h"
#include "runtime/search/trace.h"

namespace rtmcc::rt {
namespace {

/// Dijkstra's algorithm. Unless the goal reads the time, only the earliest arrival at a state matters, so the search
/// ends on a finite model even when the goal is out of reach.
class EarliestSearch final : SampledSearch {
 public:
  EarliestSearch(Session& session, Journal& journal)
      : SampledSearch(session, journal, nullptr),
        explorer_(space_.explorers.front()),
        agenda_([&session](Value time, Value other) { return precedes(session, time, other); }) {}

  void answer(Result& result) {
    conduct();
    result.verdict = Verdict::Answered;
    warnAboutSampling(result);
    if (hit_) result.solutions.push_back(solutionOf(session_, space_, *hit_));
  }

 private:
  struct Arrival {
    Key state = 0;
    Key parent = 0;
  };

  void explore() override {
    constexpr std::uint64_t arrivalsBetweenSaves = 256;
    for (std::uint64_t arrivals = 1; !agenda_.empty() && !hit_; ++arrivals) {
      session_.watchdog.check();
      if (arrivals % arrivalsBetweenSaves == 0 && journal_.isSaveDue()) journal_.save();
      // The arrival leaves the agenda last, so a search that is stopped in between loses nothing.
      const auto soonest = agenda_.begin();
      arrive(soonest->second.front());
      soonest->second.pop_front();
      if (soonest->second.empty()) agenda_.erase(soonest);
    }
    if (!hit_ || !session_.options.showPaths) return;
    std::vector<Key>& path = hit_->path = {hit_->where.state};
    while (path.back() != space_.initial) path.push_back(parents_.at(path.back()));
    std::ranges::reverse(path);
  }

  /// Loads the state, and says what it must share with an earlier one to be passed over.
  Key identityOf(Key state) {
    explorer_.load(state);
    return session_.query.goalReadsTime ? state : explorer_.modelKey();
  }

  void schedule(Arrival arrival) {
    explorer_.load(arrival.state);
    agenda_[explorer_.time()].push_back(arrival);
  }

  void arrive(Arrival arrival) {
    const Key identity = identityOf(arrival.state);
    if (settled_.contains(identity)) return;
    std::vector<Hit> hits;
    edges_.clear();
    if (matchGoal(session_.query, explorer_, {arrival.state, 0}, hits)) hit_ = hits.front();
    if (!hit_) explorer_.expand(edges_);
    for (const Edge& edge : edges_) schedule({edge.target, arrival.state});
    settled_.insert(identity);
    parents_[arrival.state] = arrival.parent;
    for (const Edge& edge : edges_) {
      if (!tally_.firings.empty() && edge.isStep()) ++tally_.firings[edge.rule];
    }
    tally_.transitions += edges_.size();
    passMilestone(++tally_.states);
    publish();
  }

  void saveProgress(StateWriter& writer) override {
    std::size_t waiting = 0;
    for (const auto& [time, arrivals] : agenda_) waiting += arrivals.size();
    writer.sink.putAll(Words{parents_.size(), waiting});
    const auto put = [&](Key state, Key parent) {
      writer.put(state);
      writer.put(parent);
    };
    for (const auto& [state, parent] : parents_) put(state, parent);
    for (const auto& [time, arrivals] : agenda_) {
      for (const Arrival& arrival : arrivals) put(arrival.state, arrival.parent);
    }
  }

  void loadProgress(std::span<StateReader* const> parts, bool /*redistributes*/) override {
    if (parts.empty()) return schedule({space_.initial, space_.initial});
    StateReader& reader = *parts.front();
    const std::uint64_t settled = reader.source.get();
    const std::uint64_t waiting = reader.source.get();
    for (std::uint64_t index = 0; index < settled + waiting; ++index) {
      const Arrival arrival{reader.get(), reader.get()};
      if (index >= settled) {
        schedule(arrival);
      } else {
        settled_.insert(identityOf(arrival.state));
        parents_[arrival.state] = arrival.parent;
      }
    }
  }

  void saveConclusion(StateWriter& writer) override {
    writer.sink.put(hit_ ? 1 : 0);
    if (hit_) hit_->save(writer);
  }
  void loadConclusion(StateReader& reader) override {
    if (reader.source.get() != 0) hit_ = Hit::load(reader);
  }

  void countMemory(std::vector<Statistics::Count>& memory) const override {
    // Each entry of the two tables is a block of the allocator and a bucket.
    constexpr std::uint64_t bytesPerEntry = 40;
    memory.push_back({"visited set", (settled_.size() + parents_.size()) * bytesPerEntry});
  }

  Explorer& explorer_;
  std::map<Value, std::deque<Arrival>, std::function<bool(Value, Value)>> agenda_;
  std::unordered_map<Key, Key> parents_;
  std::unordered_set<Key> settled_;
  std::vector<Edge> edges_;

  std::optional<Hit> hit_;
};

}  // namespace

void answerEarliest(Session& session, Journal& journal, Result& result) {
  stopUnlessOneRank("`find earliest`");
  EarliestSearch(session, journal).answer(result);
}

}  // namespace rtmcc::rt
