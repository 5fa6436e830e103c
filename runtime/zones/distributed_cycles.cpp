// The search for an accepting cycle on several ranks. They build the exact zone graph as a search for reachability
// would. Each time that its depth has doubled, they expand its states once more to learn the arcs, and narrow those.
#include <algorithm>

#include "runtime/cycles/fair_graph.h"
#include "runtime/zones/reach.h"

namespace rtmcc::rt::zones {
namespace {

class DistributedCycles final : public Reach {
 public:
  DistributedCycles(const Problem& problem, const Means& means, Peaks& unused, const Inspector& never)
      : Reach(problem, means, unused, never, Store::Subsumption::None) {}

 private:
  class Arcs;

  bool examine(bool finished) override;
  void noteStatistics(Statistics& statistics) const override {
    noteCycleSearch(statistics, store_.bytes() + graphBytes_);
  }

  std::uint64_t graphBytes_ = 0;
};

/// Among the levels that are done. An arc has the mark of each promise that it does not leave pending.
class DistributedCycles::Arcs final : public FairGraph {
 public:
  explicit Arcs(DistributedCycles& search) : FairGraph(search.means_.team, search.watchdog_), search_(search) {
    const std::uint64_t nodes = search.levelStart();
    for (std::uint64_t node = 0; node < nodes; ++node) search.store_.entry(search.order_[node].state).tag = node + 1;
    // The number of arcs is not known yet, but untouched room costs nothing.
    allocate(nodes, 0, 0);
    targets_ = Pages((search.tally_.transitions + 1) * sizeof(Node));
    for (std::uint64_t node = 0; cluster().any(node < nodes);) {
      const std::uint64_t begin = pending_.size();
      for (; node < nodes && pending_.size() - begin < slice / 8; ++node) ask(static_cast<Node>(node));
      answer();
      settleTargets(letters_, begin, pending_.size());
    }
    for (const Words& some : cluster().gather({required})) required |= some[0];
  }

  [[nodiscard]] std::uint64_t marks(std::uint64_t edge) const override { return ~pending_[edge]; }

  std::uint64_t required = 0;

 private:
  void ask(Node node) {
    watchdog_.check();
    Space& space = search_.space_;
    search_.store_.unpack(search_.order_[node].state, space, state_);
    if (space.persists(state_)) {
      space.successors(state_, [&](const Move& move) {
        owners_.push_back(search_.ownerOf(move));
        pending_.push_back(move.pending);
        required |= move.pending;
        space.save(move.target.key.data(), move.packed.bytes, move.packed.width, letters_[owners_.back()]);
      });
    }
    firstEdges_.as<std::uint64_t>()[node + 1] = pending_.size();
  }

  void answer() {
    const std::span<const Words> questions = cluster().exchange(letters_);
    Store::Cursor unused;
    for (std::size_t sender = 0; sender < questions.size(); ++sender) {
      for (Source source(questions[sender]); !source.empty();) {
        search_.space_.load(source, move_);
        // Every successor of a level that is done is stored, and has the tag 0 unless it is a node.
        letters_[sender].put(
            static_cast<Node>(search_.store_.entry(search_.store_.insert(move_, unused).first).tag - 1));
      }
    }
  }

  DistributedCycles& search_;
  std::vector<Sink> letters_ = std::vector<Sink>(cluster().size());
  Words pending_;
  State state_;
  Move move_;
};

bool DistributedCycles::examine(bool finished) {
  if (!finished && !std::has_single_bit(levels_.size())) return false;
  Arcs graph(*this);
  graphBytes_ = graph.bytes();
  if (!graph.narrow(graph.required)) return false;
  const std::vector<FairGraph::Turn> cycle = graph.cycleAcrossRanks(graph.required);
  const FairGraph::Place entry = cycle.back().place;
  loop_ = traceBack(entry.rank == cluster_.rank() ? std::optional(entry.node) : std::nullopt) - 1;
  for (const FairGraph::Turn& turn : cycle) {
    Sink told;
    if (turn.place.rank == cluster_.rank()) store_.save(order_[turn.place.node].state, space_, told);
    stops_.putAll(cluster_.gather(told.words)[turn.place.rank]);
    stops_.put(~turn.mark);
  }
  return true;
}

}  // namespace

std::optional<Path> findCycleAcrossRanks(const Problem& problem, const Means& means) {
  Peaks unused;
  return DistributedCycles(problem, means, unused, [](Space&, const State&) { return false; })
      .conduct("distributed cycle");
}

}  // namespace rtmcc::rt::zones
