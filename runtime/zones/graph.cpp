#include "runtime/zones/graph.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>

namespace rtmcc::rt::zones {
namespace {

constexpr std::uint32_t none = ~std::uint32_t{0};

std::uint64_t bitOf(std::uint32_t clock) { return clock > 0 && clock < 64 ? std::uint64_t{1} << clock : 0; }

}  // namespace

Graph::Graph(const Problem& problem, Store::Subsumption subsumption, std::uint32_t avoided)
    : problem_(problem),
      avoided_(avoided),
      space_(problem),
      store_(std::make_shared<Store>(space_.words(), subsumption)) {
  space_.start([&](const Move& move) { add(move, 0); });
}

std::uint32_t Graph::add(const Move& move, Ref parent) {
  const auto [state, isNew] = store_->insert(move, parent, cursor_);
  if (isNew) {
    store_->entry(state).tag = states_.size();
    states_.push_back(state);
    ++problem_.model.watchdog.states;
  }
  return store_->entry(state).tag;
}

bool Graph::grow(std::size_t count) {
  State state;
  for (; expanded_ < std::min(count, states_.size()); ++expanded_) {
    problem_.model.watchdog.check();
    store_->unpack(states_[expanded_], space_, state);
    const bool persists = space_.persists(state);
    space_.successors(state, [&](const Move& move) {
      Arc arc{expanded_, add(move, states_[expanded_]), move.pending};
      ++problem_.model.watchdog.transitions;
      if (!persists || std::ranges::count(move.resets, avoided_, &Reset::clock) > 0) return;
      for (const Constraints* constraints : {&move.guard, &move.invariant}) {
        for (const Constraint constraint : *constraints) arc.bounded |= bitOf(constraint.i);
      }
      for (const Reset reset : move.resets) arc.reset |= bitOf(reset.clock);
      arcs_.push_back(arc);
    });
  }
  return expanded_ == states_.size();
}

void Graph::keepArcsBeforeGoals() {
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
    store_->unpack(states_[index], space_, state);
    space_.goals(state, [&](const Constraints&, Ending) { mark(index); });
  }
  while (!waiting.empty()) {
    const std::uint32_t target = waiting.back();
    waiting.pop_back();
    for (const Arc& arc : std::ranges::equal_range(backwards, target, {}, &Arc::target)) mark(arc.source);
  }
  std::erase_if(arcs_, [&](const Arc& arc) { return !leads[arc.target]; });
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
std::vector<Graph::Arc> Graph::acceptingComponent(bool divergent) const {
  for (std::vector<Arc> arcs = arcs_; !arcs.empty();) {
    problem_.model.watchdog.check();
    const std::vector<std::uint32_t> component = components(arcs);
    std::erase_if(arcs, [&](const Arc& arc) { return component[arc.source] != component[arc.target]; });
    std::vector<Arc> totals(states_.size(), {0, 0, ~std::uint64_t{0}});
    for (const Arc& arc : arcs) {
      Arc& total = totals[component[arc.source]];
      total = {0, 0, total.pending & arc.pending, total.bounded | arc.bounded, total.reset | arc.reset};
    }
    const auto totalOf = [&](const Arc& arc) { return totals[component[arc.source]]; };
    const auto accepting = std::ranges::find_if(arcs, [&](const Arc& arc) {
      return totalOf(arc).pending == 0 && (!divergent || (totalOf(arc).bounded & ~totalOf(arc).reset) == 0);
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

Path Graph::lassoThrough(const std::vector<Arc>& component) const {
  const std::uint32_t entry = component.front().source;
  Path path = pathTo(problem_, store_, states_[entry]);
  path.loop = path.stops.size() - 1;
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
    const auto known = std::ssize(path.stops);
    for (const Arc* arc = last; arc != nullptr; arc = arrivals.at(arc->source)) {
      path.stops.push_back({states_[arc->target], arc->pending});
      pending &= arc->pending;
    }
    std::reverse(path.stops.begin() + known, path.stops.end());
    here = last->target;
  }
  return path;
}

}  // namespace rtmcc::rt::zones
