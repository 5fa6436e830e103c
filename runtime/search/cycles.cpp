#include "runtime/search/cycles.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "runtime/search/cycle_graph.h"

namespace rtmcc::rt {
namespace {

using Node = CycleGraph::Node;
constexpr Node none = CycleGraph::none;

/// Tarjan's algorithm, with an explicit stack.
class Components {
 public:
  Components(const CycleGraph& graph, Marks required, Watchdog& watchdog)
      : graph_(graph), required_(required), numbers_(graph.size()), components_(graph.size(), none) {
    for (Node root = 0; root < graph.size(); ++root) {
      if (graph.survives(root) && numbers_[root] == 0) enter(root);
      while (!calls_.empty()) {
        watchdog.check();
        step();
      }
    }
  }

  [[nodiscard]] bool anyAccepts() const { return std::ranges::count(accepts_, true) > 0; }
  [[nodiscard]] bool accepts(Node node) const {
    return node != none && components_[node] != none && accepts_[components_[node]];
  }
  [[nodiscard]] bool together(Node node, Node other) const {
    return other != none && components_[node] == components_[other];
  }

 private:
  struct Call {
    Node node = 0;
    Node lowest = 0;
    std::uint64_t edge = 0;
  };

  void enter(Node node) {
    numbers_[node] = ++count_;
    calls_.push_back({node, count_, graph_.firstEdge(node)});
    stack_.push_back(node);
  }

  void step() {
    Call& call = calls_.back();
    while (call.edge < graph_.firstEdge(call.node + 1)) {
      const Node next = graph_.target(call.edge++);
      if (next == none) continue;
      if (numbers_[next] == 0) return enter(next);
      call.lowest = std::min(call.lowest, numbers_[next]);
    }
    const Call done = call;
    calls_.pop_back();
    if (done.lowest == numbers_[done.node]) return close(done.node);
    calls_.back().lowest = std::min(calls_.back().lowest, done.lowest);
  }

  void close(Node root) {
    const auto first = std::ranges::find(stack_.rbegin(), stack_.rend(), root).base() - 1;
    for (auto member = first; member != stack_.end(); ++member) {
      components_[*member] = static_cast<Node>(accepts_.size());
      numbers_[*member] = none;  // Too high to lower anyone's `lowest`.
    }
    Marks met = 0;
    for (auto member = first; member != stack_.end(); ++member) {
      for (std::uint64_t edge = graph_.firstEdge(*member); edge < graph_.firstEdge(*member + 1); ++edge) {
        if (together(root, graph_.target(edge))) met |= graph_.marks(edge);
      }
    }
    accepts_.push_back((~met & (required_ | cyclicMark)) == 0);
    stack_.erase(first, stack_.end());
  }

  const CycleGraph& graph_;
  Marks required_;
  std::vector<Node> numbers_;
  std::vector<Node> components_;
  std::vector<bool> accepts_;
  std::vector<Call> calls_;
  std::vector<Node> stack_;
  Node count_ = 0;
};

/// Extends a cycle from `from` by a shortest walk, within its component, whose last edge is wanted. Returns its end.
template <class Wanted>
Node walk(const CycleGraph& graph, const Components& components, Node from, const Wanted& wanted,
          std::vector<Hop>& cycle) {
  std::unordered_map<Node, std::pair<Node, std::uint64_t>> arrivals{{from, {none, 0}}};
  std::vector<Node> queue{from};
  for (std::size_t at = 0;; ++at) {
    const Node node = queue.at(at);
    for (std::uint64_t edge = graph.firstEdge(node); edge < graph.firstEdge(node + 1); ++edge) {
      const Node next = graph.target(edge);
      if (!components.together(from, next)) continue;
      if (arrivals.try_emplace(next, node, edge).second) queue.push_back(next);
      if (!wanted(edge)) continue;
      std::vector<Hop> hops;
      for (std::pair<Node, std::uint64_t> back{node, edge}; back.first != none; back = arrivals.at(back.first)) {
        hops.push_back({graph.keyOf(graph.target(back.second)), graph.marks(back.second)});
      }
      cycle.insert(cycle.end(), hops.rbegin(), hops.rend());
      return next;
    }
  }
}

/// A cycle that the ranks have found, entered at the state of it that lies in the earliest level.
Lasso lassoAcrossRanks(CycleGraph& graph, Marks required, const BreadthFirst& search, Courier& courier) {
  std::vector<Hop> cycle;
  std::unordered_map<Key, std::size_t> positions;
  for (const auto& [place, mark] : graph.cycleAcrossRanks(required)) {
    const bool own = place.rank == cluster().rank();
    cycle.push_back({courier.agreeOn(own ? std::optional(graph.keyOf(place.node)) : std::nullopt), mark | cyclicMark});
    positions.emplace(cycle.back().target, cycle.size());
  }
  std::uint64_t index = 0;
  while (index < search.size() && !positions.contains(search[index])) ++index;
  const Words earliest = std::ranges::min(cluster().gather(
      index < search.size() ? Words{search.depthOf(index), positions.at(search[index])} : Words{~std::uint64_t{0}}));
  std::ranges::rotate(cycle, cycle.begin() + static_cast<std::ptrdiff_t>(earliest[1]));
  return {{cycle.back().target, earliest[0]}, cycle};
}

}  // namespace

CycleFinder::CycleFinder(Session& session, Courier& courier, Marks required)
    : session_(session), courier_(courier), required_(required), logs_(session.team.size()) {}

void CycleFinder::save(StateWriter& writer) const {
  std::uint64_t sources = 0;
  for (const Log& log : logs_) sources += log.marked;
  writer.sink.put(sources);
  for (const Log& log : logs_) {
    for (std::uint64_t source = 0, edge = 0; source < log.marked; ++source) {
      writer.put(log.sources[source]);
      writer.sink.put(log.ends[source] - edge);
      for (; edge < log.ends[source]; ++edge) {
        writer.put(log.targets[edge]);
        if (required_ != 0) writer.sink.put(log.marks[edge]);
      }
    }
  }
}

void CycleFinder::load(StateReader& reader, const std::function<bool(Key)>& keeps) {
  std::vector<Edge> edges;
  for (std::uint64_t sources = reader.source.get(); sources > 0; --sources) {
    session_.watchdog.check();
    const Key source = reader.get();
    edges.resize(reader.source.get());
    for (Edge& edge : edges) edge = {reader.get(), nothing, required_ != 0 ? reader.source.get() : cyclicMark};
    if (keeps(source)) record(0, source, edges);
  }
}

void CycleFinder::countMemory(std::vector<Statistics::Count>& memory) const {
  std::uint64_t words = 0;
  for (const Log& log : logs_) words += 2 * log.sourceCount + (required_ != 0 ? 2 : 1) * log.edgeCount;
  if (words > 0) memory.push_back({"edges that may lie on a cycle", words * sizeof(Key)});
  if (graphBytes_ > 0) memory.push_back({"search for a cycle", graphBytes_});
}

std::optional<Lasso> CycleFinder::find(const BreadthFirst& search) {
  std::uint64_t edges = 0;
  for (const Log& log : logs_) edges += log.edgeCount;
  if (!cluster().any(std::exchange(examined_, edges) != edges)) return std::nullopt;
  CycleGraph graph(session_, courier_, logs_, required_ != 0);
  graphBytes_ = graph.bytes();
  if (!graph.narrow(required_)) return std::nullopt;
  if (cluster().distributed()) return lassoAcrossRanks(graph, required_, search, courier_);
  const Components components(graph, required_, session_.watchdog);
  if (!components.anyAccepts()) return std::nullopt;

  std::uint64_t index = 0;
  while (!components.accepts(graph.nodeOf(search[index]))) ++index;
  Lasso lasso{{search[index], search.depthOf(index)}, {}};
  const Node entry = graph.nodeOf(search[index]);
  Node at = entry;
  for (Marks missing = required_; missing != 0;) {
    at = walk(
        graph, components, at, [&](std::uint64_t edge) { return (graph.marks(edge) & missing) != 0; }, lasso.cycle);
    for (const Hop& hop : lasso.cycle) missing &= ~hop.marks;
  }
  if (at != entry || lasso.cycle.empty())
    walk(graph, components, at, [&](std::uint64_t edge) { return graph.target(edge) == entry; }, lasso.cycle);
  return lasso;
}

}  // namespace rtmcc::rt
