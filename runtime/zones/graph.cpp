#include "runtime/zones/graph.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>

#include "runtime/store/flat_map.h"

namespace rtmcc::rt::zones {
namespace {

constexpr std::uint32_t none = ~std::uint32_t{0};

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
  if (parts.empty()) return space_.start([&](const Move& move) { add(move, none); });
  Source& source = parts.front();
  tally_.load(source);
  const std::uint64_t states = source.get();
  expanded_ = static_cast<std::uint32_t>(source.get());
  arcs_.resize(source.get());
  Move move;
  for (std::uint64_t index = 0; index < states; ++index) {
    watchdog_.check();
    space_.load(source, move);
    if (add(move, static_cast<std::uint32_t>(source.get())) != index)
      throw Malformed("its states are not distinct to this checker");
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

// The path-based algorithm of Gabow, without recursion.
std::vector<std::uint32_t> Graph::components(const std::vector<Arc>& arcs) const {
  std::vector<std::size_t> first(states_.size() + 1);
  for (const Arc& arc : arcs) ++first[arc.source + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::uint32_t> component(states_.size(), none);
  std::vector<std::uint32_t> depth(states_.size(), none);
  std::vector<std::uint32_t> open;
  std::vector<std::uint32_t> roots;
  std::vector<std::pair<std::uint32_t, std::size_t>> path;
  const auto enter = [&](std::uint32_t state) {
    roots.push_back(depth[state] = open.size());
    open.push_back(state);
    path.emplace_back(state, first[state]);
  };
  for (std::uint32_t start = 0; start < states_.size(); ++start) {
    if (depth[start] == none) enter(start);
    while (!path.empty()) {
      const auto [state, next] = path.back();
      if (next < first[state + 1]) {
        ++path.back().second;
        const std::uint32_t target = arcs[next].target;
        if (depth[target] == none) enter(target);
        while (component[target] == none && roots.back() > depth[target]) roots.pop_back();
        continue;
      }
      path.pop_back();
      if (roots.back() != depth[state]) continue;
      roots.pop_back();
      for (; open.size() > depth[state]; open.pop_back()) component[open.back()] = state;
    }
  }
  return component;
}

// Blocked clocks are from Herbreteau, Srivathsan and Walukiewicz, "Efficient emptiness check for timed Büchi automata".
std::vector<Graph::Arc> Graph::acceptingComponent(std::vector<Arc> arcs) const {
  while (!arcs.empty()) {
    watchdog_.check();
    const std::vector<std::uint32_t> component = components(arcs);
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
  for (std::uint32_t index = entry; index != none; index = states_[index].parent)
    stops.push_back({states_[index].state});
  std::ranges::reverse(stops);
  loop_ = stops.size() - 1;
  std::uint64_t pending = ~std::uint64_t{0};
  for (std::uint32_t here = entry; pending != 0 || here != entry;) {
    // The shortest way to an arc that settles something, or else home.
    std::map<std::uint32_t, const Arc*> arrivals{{here, nullptr}};
    const Arc* last = nullptr;
    for (std::deque waiting{here}; last == nullptr; waiting.pop_front()) {
      for (const Arc& arc : std::ranges::equal_range(component, waiting.front(), {}, &Arc::source)) {
        if (last == nullptr && (pending != 0 ? (pending & ~arc.pending) != 0 : arc.target == entry)) last = &arc;
        if (arrivals.emplace(arc.target, &arc).second) waiting.push_back(arc.target);
      }
    }
    const auto known = std::ssize(stops);
    for (const Arc* arc = last; arc != nullptr; arc = arrivals.at(arc->source)) {
      stops.push_back({states_[arc->target].state, arc->pending});
      pending &= arc->pending;
    }
    std::reverse(stops.begin() + known, stops.end());
    here = last->target;
  }
  for (const Path::Stop& stop : stops) {
    store_.save(stop.state, space_, stops_);
    stops_.put(stop.pending);
  }
}

}  // namespace rtmcc::rt::zones
