#include "runtime/zones/zone_search.h"

namespace rtmcc::rt::zones {

ZoneSearch::ZoneSearch(const Problem& problem, const Means& means)
    : problem_(problem),
      means_(means),
      watchdog_(problem.model.watchdog),
      space_(problem),
      statesBefore_(watchdog_.states),
      transitionsBefore_(watchdog_.transitions) {}

// The limits decide which clocks a packed zone has, and how wide its integers are.
std::uint64_t ZoneSearch::encoding() const {
  const Network& network = problem_.model.network;
  const Query& query = problem_.query;
  Digest digest;
  digest(network.words, network.clocks, query.dimension, query.reading, query.unread);
  for (const Cell& cell : network.cells) {
    if (cell.varies()) digest(cell.name, cell.low, cell.high);
  }
  for (const Process& process : network.processes) {
    for (const Place& place : process.places) {
      digest(place.name);
      for (const ClockLimits& limits : place.limits) digest(limits.clock, limits.lower, limits.upper);
    }
  }
  for (const Node& node : query.nodes) digest(node.modality, node.operands, node.clock, node.slot);
  return digest.value;
}

// Those that differ between the searches of one query.
std::uint64_t ZoneSearch::parameters() const {
  Digest digest;
  digest(problem_.query.text, problem_.query.scale, problem_.period);
  for (const Node& node : problem_.query.nodes) {
    for (const End& end : {node.lower, node.upper}) digest(end.kind, end.value, end.open);
  }
  for (const ClockLimits& limits : problem_.query.limits) digest(limits.clock, limits.lower, limits.upper);
  return digest.value;
}

std::optional<Path> ZoneSearch::conduct(const std::string& variant) {
  const auto sumUp = [&] {
    publish();
    if (means_.statistics != nullptr) noteStatistics(*means_.statistics);
  };
  try {
    means_.journal.conduct(problem_.query.name + " " + variant + " " + std::to_string(parameters()), encoding(), *this);
  } catch (const Stopped&) {
    sumUp();
    throw;
  }
  sumUp();
  return stops_.words.empty() ? std::nullopt : std::optional(takePath());
}

void ZoneSearch::publish() const {
  watchdog_.states = statesBefore_ + tally_.states;
  watchdog_.transitions = transitionsBefore_ + tally_.transitions;
}

void ZoneSearch::noteCycleSearch(Statistics& statistics, std::uint64_t bytes) {
  const Statistics::Count part{"search for a cycle", bytes};
  std::erase_if(statistics.memory, [&](const Statistics::Count& other) { return other.name == part.name; });
  statistics.memory.push_back(part);
}

Path ZoneSearch::takePath() {
  Path path{problem_, std::make_shared<Store>(space_.words(), Store::Subsumption::None), {}, loop_};
  Store::Cursor cursor;
  Move move;
  for (Source source(stops_.words); !source.empty();) {
    space_.load(source, move);
    path.stops.push_back({path.store->insert(move, cursor).first, source.get()});
  }
  return path;
}

void ZoneSearch::saveOutcome(Sink& sink) {
  tally_.save(sink);
  sink.putList(stops_.words);
  sink.put(loop_ ? *loop_ + 1 : 0);
}

void ZoneSearch::loadOutcome(Source& source) {
  tally_.load(source);
  stops_.words = source.getList();
  if (const std::uint64_t loop = source.get()) loop_ = loop - 1;
}

}  // namespace rtmcc::rt::zones
