#include "runtime/search/cycles.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "runtime/cycles/components.h"
#include "runtime/search/cycle_graph.h"

namespace rtmcc::rt {
namespace {

using Node = CycleGraph::Node;
static_assert(CycleGraph::none == noNode);

/// For each node that stands for a component, whether its inner edges meet all that is required.
std::vector<bool> acceptingOf(const CycleGraph& graph, const std::vector<Node>& component, Marks required) {
  std::vector<Marks> met(graph.size());
  for (Node node = 0; node < graph.size(); ++node) {
    if (component[node] == noNode) continue;
    for (std::uint64_t edge = graph.firstEdge(node); edge < graph.firstEdge(node + 1); ++edge) {
      const Node next = graph.target(edge);
      if (next != noNode && component[next] == component[node]) met[component[node]] |= graph.marks(edge);
    }
  }
  std::vector<bool> accepting(graph.size());
  for (Node node = 0; node < graph.size(); ++node) accepting[node] = (~met[node] & (required | cyclicMark)) == 0;
  return accepting;
}

/// A short cycle through a node of an accepting component, whose edges meet all that is required.
std::vector<Hop> cycleThrough(const CycleGraph& graph, const std::vector<Node>& component, Node entry, Marks required) {
  std::vector<Hop> cycle;
  const auto isInside = [&](Node node) { return component[node] == component[entry]; };
  const auto isWanted = [&](std::uint64_t edge) {
    return required != 0 ? (graph.marks(edge) & required) != 0 : graph.target(edge) == entry;
  };
  for (Node at = entry; required != 0 || at != entry || cycle.empty();) {
    for (const std::uint64_t edge : shortestWalk(graph, at, isInside, isWanted)) {
      at = graph.target(edge);
      cycle.push_back({graph.keyOf(at), graph.marks(edge)});
      required &= ~graph.marks(edge);
    }
  }
  return cycle;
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
  const std::vector<Node> component =
      componentsOf(graph, [&](Node node) { return graph.survives(node); }, session_.watchdog);
  const std::vector<bool> accepting = acceptingOf(graph, component, required_);
  if (std::ranges::count(accepting, true) == 0) return std::nullopt;
  for (std::uint64_t index = 0;; ++index) {
    const Node entry = graph.nodeOf(search[index]);
    if (entry != noNode && component[entry] != noNode && accepting[component[entry]])
      return Lasso{{search[index], search.depthOf(index)}, cycleThrough(graph, component, entry, required_)};
  }
}

}  // namespace rtmcc::rt
