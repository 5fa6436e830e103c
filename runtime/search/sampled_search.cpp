#include "runtime/search/sampled_search.h"

#include <algorithm>

#include <fmt/format.h>

#include "runtime/search/growth.h"

namespace rtmcc::rt {
namespace {

/// By the rules as they were written: a pass may have split one. Namesakes are told apart by their places.
std::vector<Statistics::Count> firingsByRule(const UnitInfo& unit, const Words& firings) {
  std::map<std::string, std::map<std::string, std::size_t>> positions;
  std::vector<Statistics::Count> counts;
  for (std::size_t index = 0; index < unit.rules.size() + unit.prunedRules.size(); ++index) {
    const bool pruned = index >= unit.rules.size();
    const RuleInfo& rule = pruned ? unit.prunedRules[index - unit.rules.size()] : unit.rules[index];
    const auto [position, isNew] = positions[rule.label].try_emplace(rule.source.place, counts.size());
    if (isNew) counts.push_back({rule.label});
    counts[position->second].amount += pruned ? 0 : firings[index];
  }
  for (const auto& [label, places] : positions) {
    for (const auto& [place, position] : places) counts[position].name += places.size() > 1 ? " (" + place + ")" : "";
  }
  return counts;
}

}  // namespace

SampledSearch::SampledSearch(Session& session, Journal& journal, Observer* observer)
    : session_(session), journal_(journal), space_(session, observer), courier_(space_) {
  if (session.options.stats) tally_.firings.resize(session.algebra.unit.rules.size());
}

std::uint64_t SampledSearch::encoding() const {
  const Algebra& algebra = session_.algebra;
  const QueryInfo& query = session_.query;
  TermHasher hash(algebra);
  Digest digest;
  digest(space_.keys.slots(), hash(algebra.constant(query.skeleton)), algebra.unit.rules.size(), query.timed);
  for (const auto* constants : {&query.residents, &query.symmetricNames}) {
    for (const ConstantIndex constant : *constants) digest(hash(algebra.constant(constant)));
  }
  for (const PlaceInfo& field : query.droppedFields) digest(algebra[field.symbol].name, field.argument);
  digest(query.clockObserver.shape, query.clockObserver.waiting);
  for (const auto* formulas : {&query.tableau, &query.limit}) {
    for (const FormulaInfo& formula : *formulas) digest(formula.modality, formula.atom, formula.operands);
  }
  return digest.value;
}

void SampledSearch::conduct(const std::string& variant) {
  try {
    journal_.conduct(std::to_string(session_.query.order) + variant, encoding(), *this);
  } catch (const Stopped&) {
    noteStatistics();
    session_.growth = describeGrowth(session_, space_.keys, valueCounts_[0]);
    throw;
  }
  publish();
  noteStatistics();
}

void SampledSearch::noteStatistics() {
  if (!session_.options.stats) return;
  Statistics& statistics = session_.statistics.emplace();
  if (tally_.firings.size() == session_.algebra.unit.rules.size())
    statistics.firings = firingsByRule(session_.algebra.unit, tally_.firings);
  countMemory(statistics.memory);
  statistics.memory.push_back({"values of slots", space_.keys.bytes()});
  statistics.memory.push_back({"terms", session_.algebra.bytes()});
}

void SampledSearch::passMilestone(std::uint64_t progress) {
  if (!std::has_single_bit(progress)) return;
  valueCounts_[0] = std::exchange(valueCounts_[1], {});
  for (std::size_t slot = 0; slot < space_.keys.slots(); ++slot)
    valueCounts_[1].push_back(space_.keys.valueCount(slot));
}

void SampledSearch::saveRemarks(StateWriter& writer) {
  const Notices notices = space_.notices();
  writer.sink.putAll(Words{notices.triggers, notices.changedByTicks, notices.ruleBesideTick});
  const std::map<std::uint32_t, std::string> stuck = session_.algebra.stuckTerms();
  writer.sink.put(stuck.size());
  for (const auto& [symbol, text] : stuck) {
    writer.sink.put(session_.algebra[symbol].name);
    writer.sink.putText(text);
  }
}

void SampledSearch::loadRemarks(StateReader& reader) {
  Source& source = reader.source;
  space_.explorers.front().notices.add({source.get(), source.get(), static_cast<std::uint32_t>(source.get())});
  for (std::uint64_t count = source.get(); count > 0; --count) {
    const std::uint32_t symbol = session_.algebra.symbolNamed(source.get()).value_or(0);
    session_.algebra.addStuck(symbol, source.getText());
  }
}

void SampledSearch::load(std::span<Source> parts, bool redistributes) {
  std::deque<StateReader> readers;
  std::vector<StateReader*> all;
  for (Source& part : parts) {
    tally_.load(part);
    all.push_back(&readers.emplace_back(session_.contexts.front(), space_.keys, part));
    loadRemarks(readers.back());
  }
  publish();
  loadProgress(all, redistributes);
}

void SampledSearch::run() {
  explore();
  if (cluster().distributed()) {
    courier_.share([&](StateWriter& writer) { saveRemarks(writer); },
                   [&](StateReader& reader) { loadRemarks(reader); });
  }
}

void SampledSearch::save(Sink& sink) {
  StateWriter writer(session_.algebra, space_.keys, sink);
  tally_.save(sink);
  saveRemarks(writer);
  saveProgress(writer);
}

void SampledSearch::saveOutcome(Sink& sink) {
  StateWriter writer(session_.algebra, space_.keys, sink);
  tally_.save(sink);
  saveRemarks(writer);
  saveConclusion(writer);
}

void SampledSearch::loadOutcome(Source& source) {
  StateReader reader(session_.contexts.front(), space_.keys, source);
  tally_.load(source);
  loadRemarks(reader);
  loadConclusion(reader);
}

void SampledSearch::warnAboutSampling(Result& result) const {
  const Notices all = space_.notices();
  const std::string risk =
      fmt::format("so `{}` sampling may miss behaviour; `def T` visits more moments", session_.algebra.unit.sampling);
  if (all.ruleBesideTick != Edge::deadlock) {
    result.warnings.push_back(fmt::format("the rule [{}] was enabled while time could still pass, {}",
                                          session_.algebra.unit.rules[all.ruleBesideTick].label, risk));
  }
  std::vector<std::string> changed;
  for (std::size_t atom = 0; atom < session_.query.atoms.size(); ++atom) {
    if ((all.changedByTicks >> atom & 1) != 0) changed.push_back(session_.query.atoms[atom].text);
  }
  if (!changed.empty())
    result.warnings.push_back(fmt::format("a tick changed the proposition `{}`, {}", fmt::join(changed, "`, `"), risk));
}

void savePath(StateWriter& writer, std::span<const Key> path) {
  writer.sink.put(path.size());
  for (const Key state : path) writer.put(state);
}

std::vector<Key> loadPath(StateReader& reader) {
  std::vector<Key> path;
  for (std::uint64_t count = reader.source.get(); count > 0; --count) path.push_back(reader.get());
  return path;
}

}  // namespace rtmcc::rt
