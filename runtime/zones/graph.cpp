#include "runtime/zones/graph.h"

#include <algorithm>
#include <numeric>

#include "runtime/cycles/components.h"
#include "runtime/store/hash.h"

namespace rtmcc::rt::zones {
namespace {

/// Some arcs, which are sorted by their sources, as a graph.
class ArcGraph {
 public:
  ArcGraph(std::span<const Graph::Arc> arcs, std::size_t states) : arcs_(arcs), firstEdges_(states + 1) {
    for (const Graph::Arc& arc : arcs) ++firstEdges_[arc.source + 1];
    std::partial_sum(firstEdges_.begin(), firstEdges_.end(), firstEdges_.begin());
  }

  [[nodiscard]] std::size_t size() const { return firstEdges_.size() - 1; }
  [[nodiscard]] std::uint64_t firstEdge(std::uint32_t state) const { return firstEdges_[state]; }
  [[nodiscard]] std::uint32_t target(std::uint64_t edge) const { return arcs_[edge].target; }

 private:
  std::span<const Graph::Arc> arcs_;
  std::vector<std::uint64_t> firstEdges_;
};

bool anyState(std::uint32_t /*state*/) { return true; }

std::uint64_t bitOf(std::uint32_t clock) { return clock > 0 && clock < 64 ? std::uint64_t{1} << clock : 0; }

}  // namespace

Graph::Graph(const Problem& problem, const Means& means, Aim aim)
    : ZoneSearch(problem, means), aim_(aim), store_(space_.words(), aim.subsumption) {}

void Graph::run() {
  for (std::size_t size = 64;; size *= 2) {
    if (size < expanded_) continue;
    const bool complete = grow(size);
    const std::vector<Arc> component = acceptingComponent(aim_.growing != 0 ? arcsBeforeGoals() : arcs_);
    if (!component.empty()) return writeLasso(component);
    if (complete) return;
  }
}

// A state that was being expanded is expanded again. The states that it led to may stay, but its arcs may not.
void Graph::save(Sink& sink) {
  tally_.save(sink);
  const auto arcs = std::span(arcs_.begin(), std::ranges::lower_bound(arcs_, expanded_, {}, &Arc::source));
  sink.putAll(Words{states_.size(), expanded_, arcs.size()});
  for (const Vertex& vertex : states_) {
    store_.save(vertex.state, space_, sink);
    sink.put(vertex.parent);
  }
  for (const Arc& arc : arcs)
    sink.putAll(std::array{pairOf(arc.source, arc.target), arc.pending, arc.bounded, arc.reset});
}

void Graph::load(std::span<Source> parts, bool /*redistributes*/) {
  if (parts.empty()) return space_.start([&](const Move& move) { add(move, noNode); });
  Source& source = parts.front();
  tally_.load(source);
  const std::uint64_t states = source.get();
  expanded_ = static_cast<std::uint32_t>(source.get());
  arcs_.resize(source.get());
  Move move;
  for (std::uint64_t index = 0; index < states; ++index) {
    watchdog_.check();
    space_.load(source, move);
    if (add(move, static_cast<std::uint32_t>(source.get())) != index) throw Malformed(notDistinct);
  }
  for (Arc& arc : arcs_) {
    const std::uint64_t ends = source.get();
    arc = {static_cast<std::uint32_t>(ends >> 32), static_cast<std::uint32_t>(ends), source.get(), source.get(),
           source.get()};
  }
}

void Graph::noteStatistics(Statistics& statistics) const {
  noteCycleSearch(statistics, store_.bytes() + states_.size() * sizeof(Vertex) + 2 * arcs_.size() * sizeof(Arc));
}

std::uint32_t Graph::add(const Move& move, std::uint32_t parent) {
  const auto [state, isNew] = store_.insert(move, cursor_);
  if (isNew) {
    store_.entry(state).tag = states_.size();
    states_.push_back({state, parent});
    tally_.states = states_.size();
  }
  return store_.entry(state).tag;
}

bool Graph::grow(std::size_t count) {
  constexpr std::uint32_t statesBetweenSaves = 256;
  State state;
  while (expanded_ < std::min(count, states_.size())) {
    watchdog_.check();
    store_.unpack(states_[expanded_].state, space_, state);
    const bool persists = space_.persists(state);
    std::uint64_t moves = 0;
    space_.successors(state, [&](const Move& move) {
      Arc arc{expanded_, add(move, expanded_), move.pending};
      ++moves;
      if (!persists || std::ranges::count(move.resets, aim_.growing, &Reset::clock) > 0) return;
      for (const Constraints* constraints : {&move.guard, &move.invariant}) {
        for (const Constraint constraint : *constraints) arc.bounded |= bitOf(constraint.i);
      }
      for (const Reset reset : move.resets) arc.reset |= bitOf(reset.clock);
      arcs_.push_back(arc);
    });
    tally_.transitions += moves;
    if (++expanded_ % statesBetweenSaves != 0) continue;
    publish();
    if (means_.journal.isSaveDue()) means_.journal.save();
  }
  return expanded_ == states_.size();
}

std::vector<Graph::Arc> Graph::arcsBeforeGoals() {
  std::vector<Arc> backwards = arcs_;
  std::ranges::sort(backwards, {}, &Arc::target);
  std::vector<bool> leads(states_.size());
  std::vector<std::uint32_t> waiting;
  const auto mark = [&](std::uint32_t index) {
    if (!leads[index]) waiting.push_back(index);
    leads[index] = true;
  };
  State state;
  for (std::uint32_t index = 0; index < states_.size(); ++index) {
    store_.unpack(states_[index].state, space_, state);
    space_.goals(state, [&](const Constraints&, Ending) { mark(index); });
  }
  while (!waiting.empty()) {
    const std::uint32_t target = waiting.back();
    waiting.pop_back();
    for (const Arc& arc : std::ranges::equal_range(backwards, target, {}, &Arc::target)) mark(arc.source);
  }
  std::vector<Arc> arcs;
  std::ranges::copy_if(arcs_, std::back_inserter(arcs), [&](const Arc& arc) { return leads[arc.target]; });
  return arcs;
}

// Blocked clocks are from Herbreteau, Srivathsan and Walukiewicz, "Efficient emptiness check for timed Büchi automata".
std::vector<Graph::Arc> Graph::acceptingComponent(std::vector<Arc> arcs) const {
  while (!arcs.empty()) {
    watchdog_.check();
    const std::vector<std::uint32_t> component = componentsOf(ArcGraph(arcs, states_.size()), anyState, watchdog_);
    std::erase_if(arcs, [&](const Arc& arc) { return component[arc.source] != component[arc.target]; });
    std::vector<Arc> totals(states_.size(), {0, 0, ~std::uint64_t{0}});
    for (const Arc& arc : arcs) {
      Arc& total = totals[component[arc.source]];
      total = {0, 0, total.pending & arc.pending, total.bounded | arc.bounded, total.reset | arc.reset};
    }
    const auto totalOf = [&](const Arc& arc) { return totals[component[arc.source]]; };
    const auto accepting = std::ranges::find_if(arcs, [&](const Arc& arc) {
      return totalOf(arc).pending == 0 && (!aim_.divergent || (totalOf(arc).bounded & ~totalOf(arc).reset) == 0);
    });
    if (accepting != arcs.end()) {
      const std::uint32_t chosen = component[accepting->source];
      std::erase_if(arcs, [&](const Arc& arc) { return component[arc.source] != chosen; });
      return arcs;
    }
    std::erase_if(
        arcs, [&](const Arc& arc) { return totalOf(arc).pending != 0 || (arc.bounded & ~totalOf(arc).reset) != 0; });
  }
  return {};
}

void Graph::writeLasso(const std::vector<Arc>& component) {
  const std::uint32_t entry = component.front().source;
  std::vector<Path::Stop> stops;
  for (std::uint32_t index = entry; index != noNode; index = states_[index].parent)
    stops.push_back({states_[index].state});
  std::ranges::reverse(stops);
  loop_ = stops.size() - 1;
  std::uint64_t pending = ~std::uint64_t{0};
  const ArcGraph graph(component, states_.size());
  // An arc that settles something, or else one that leads home.
  const auto isWanted = [&](std::uint64_t edge) {
    return pending != 0 ? (pending & ~component[edge].pending) != 0 : component[edge].target == entry;
  };
  for (std::uint32_t here = entry; pending != 0 || here != entry;) {
    for (const std::uint64_t edge : shortestWalk(graph, here, anyState, isWanted)) {
      here = component[edge].target;
      stops.push_back({states_[here].state, component[edge].pending});
      pending &= component[edge].pending;
    }
  }
  for (const Path::Stop& stop : stops) {
    store_.save(stop.state, space_, stops_);
    stops_.put(stop.pending);
  }
}

}  // namespace rtmcc::rt::zones
