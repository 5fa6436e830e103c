#include "runtime/model/shortcuts.h"

#include <algorithm>
#include <bit>

namespace rtmcc::rt {
namespace {

constexpr int widestGroup = 14;
constexpr std::size_t mostGroups = 64;
/// Slots are joined into chunks of up to this many bits, but a single slot may have more.
constexpr int usualChunk = 10;
constexpr int widestChunk = 12;
constexpr std::size_t mostEntries = 1 << 21;
/// Learning costs a few times what a state does otherwise.
constexpr std::uint64_t freeMisses = 50'000;

std::uint32_t valuesOf(Key mask) { return std::uint32_t{1} << std::popcount(mask); }

}  // namespace

bool Shortcuts::lookUp(Key key) {
  const Answer* answer = answerTo(key);
  if (answer == nullptr) return false;
  Step* step = steps_.data();
  for (const Group& group : groups_) {
    const Outcome& outcome = group.outcomes.as<Outcome>()[extractBits(key, group.mask)];
    const std::uint32_t count = outcome.countPlusOne - 1;
    if (count > 1) [[unlikely]] {
      if (outcome.countPlusOne == 0) return false;
      step = std::copy_n(&several_[outcome.flipOrFirst], count, step);
      continue;
    }
    // Writing a step even where there is none spares a branch.
    *step = {outcome.flipOrFirst, nothing, outcome.rule};
    step += count;
  }
  for (const Tick& tick : answer->ticks) {
    Key flip = 0;
    Key known = knownFlip;
    for (const Chunk& chunk : chunks_) {
      const Key part = flips_[tick.row + chunk.offset + extractBits(key, chunk.mask)];
      flip |= part;
      known &= part;
    }
    if (known == 0) return false;
    *step++ = {flip ^ knownFlip, tick.duration, tick.rule};
  }
  valuation_ = answer->valuation;
  count_ = static_cast<std::size_t>(step - steps_.data());
  ++hits_;
  return true;
}

Key Shortcuts::maskOf(SlotSet slots) const {
  Key mask = 0;
  for (; slots != 0; slots &= slots - 1) mask |= keys_.maskOf(static_cast<std::size_t>(std::countr_zero(slots)));
  return mask;
}

std::optional<Key> Shortcuts::flipOf(Key key, std::span<const Change> changes) const {
  Key next = key;
  for (const Change& change : changes) {
    if (!keys_.replace(next, change)) return std::nullopt;
  }
  return key ^ next;
}

bool Shortcuts::arrange(const Steps& steps) {
  bool changed = false;
  const std::span<const SlotSet> reads = stepper_.slotsReadTogether();
  if (!stepper_.canBeTabulated()) return false;
  for (; readsSeen_ < reads.size(); ++readsSeen_, changed = true) involved_[reads[readsSeen_]] = reads[readsSeen_];
  for (std::size_t index = 0; index < steps.causes.size(); ++index) {
    if (steps.causes[index].slots == 0) continue;
    SlotSet& slots = involved_.at(steps.causes[index].slots);
    for (const Change& change : steps.changes(steps.steps()[index])) {
      changed = changed || (slots >> change.slot & 1) == 0;
      slots |= SlotSet{1} << change.slot;
    }
  }
  // A state with a whole term in one slot is never covered. Other threads may add bits meanwhile, so the
  // tables take only those that are covered.
  const Key covered = maskOf((~SlotSet{0} >> (64 - keys_.slots())) & ~(SlotSet{1} << WholeSlot));
  return (std::exchange(covered_, covered) == covered && !changed && !chunks_.empty()) || rebuild();
}

bool Shortcuts::rebuild() {
  groups_.clear();
  several_.clear();
  std::vector<std::pair<SlotSet, SlotSet>> largestFirst(involved_.begin(), involved_.end());
  std::ranges::stable_sort(largestFirst, std::greater(), [](const auto& one) { return std::popcount(one.second); });
  for (const auto& [read, slots] : largestFirst) {
    const auto holds = [wanted = slots](const Group& group) { return (wanted & ~group.slots) == 0; };
    groupOf_[read] = static_cast<std::size_t>(std::ranges::find_if(groups_, holds) - groups_.begin());
    if (groupOf_[read] < groups_.size()) continue;
    const Key mask = maskOf(slots) & covered_;
    if (std::popcount(mask) > widestGroup || groups_.size() == mostGroups) return false;
    groups_.push_back({mask, slots, Pages(valuesOf(mask) * sizeof(Outcome))});
  }
  chunks_.assign(1, {});
  for (std::uint32_t slot = FirstModelSlot; slot < keys_.slots(); ++slot) {
    const Key mask = keys_.maskOf(slot) & covered_;
    if (std::popcount(mask) > widestChunk) return false;
    if (const Chunk last = chunks_.back(); mask != 0 && last.mask != 0 && std::popcount(last.mask | mask) > usualChunk)
      chunks_.push_back({0, slot, last.offset + valuesOf(last.mask)});
    chunks_.back().mask |= mask;
    chunks_.back().endSlot = slot + 1;
  }
  rowLength_ = chunks_.back().offset + valuesOf(chunks_.back().mask);
  start_ = rowLength_;
  nodes_.assign(start_ + valuesOf(chunks_.front().mask), 0);
  nodeOfSummary_.clear();
  answers_.assign(1, {});
  flips_.clear();
  rowOfSweep_.clear();
  return true;
}

void Shortcuts::learnGroups(Key key, std::span<const Step> steps, std::span<const Steps::Cause> causes) {
  for (std::size_t index = 0; index < groups_.size(); ++index) {
    Outcome& outcome = groups_[index].outcomes.as<Outcome>()[extractBits(key, groups_[index].mask)];
    if (outcome.countPlusOne != 0) continue;
    const std::size_t first = several_.size();
    for (std::size_t step = 0; step < steps.size(); ++step) {
      if (causes[step].slots != 0 && groupOf_.at(causes[step].slots) == index) several_.push_back(steps[step]);
    }
    const auto count = static_cast<std::uint32_t>(several_.size() - first);
    outcome = count == 1 ? Outcome{several_[first].flip, several_[first].rule, 2} : Outcome{first, 0, count + 1};
    if (count == 1) several_.pop_back();
    mostInGroup_ = std::max<std::size_t>(mostInGroup_, count);
  }
}

void Shortcuts::learnSummary(Key key, Valuation valuation, std::span<const Step> steps,
                             std::span<const Steps::Cause> causes) {
  Answer answer{valuation, {}};
  for (std::size_t index = 0; index < steps.size(); ++index) {
    if (causes[index].slots != 0) continue;
    const auto [row, isNew] = rowOfSweep_.try_emplace({steps[index].rule, causes[index].argument}, flips_.size());
    if (isNew) flips_.resize(flips_.size() + rowLength_);
    for (const Chunk& chunk : chunks_)
      flips_[row->second + chunk.offset + extractBits(key, chunk.mask)] = (steps[index].flip & chunk.mask) | knownFlip;
    answer.ticks.push_back({steps[index].duration, steps[index].rule, row->second});
  }
  mostTicks_ = std::max(mostTicks_, answer.ticks.size());
  std::uint32_t node = start_;
  for (std::size_t index = 0; index < chunks_.size(); ++index) {
    const std::size_t entry = node + extractBits(key, chunks_[index].mask);
    if (nodes_[entry] == 0) {
      std::vector<std::uint64_t> summary{index};
      stepper_.summarise(chunks_[index].endSlot, summary);
      const bool last = index + 1 == chunks_.size();
      const auto [next, isNew] = nodeOfSummary_.try_emplace(std::move(summary), last ? answers_.size() : nodes_.size());
      if (isNew && last) answers_.push_back(answer);
      if (isNew && !last) nodes_.resize(nodes_.size() + valuesOf(chunks_[index + 1].mask));
      nodes_[entry] = next->second;
    }
    node = nodes_[entry];
  }
}

void Shortcuts::learn(Key key, Valuation valuation, const Steps& steps) {
  inUse_ = ++misses_ <= freeMisses + hits_ / 2 && nodes_.size() + flips_.size() + several_.size() <= mostEntries;
  const bool explained = inUse_ && StateKeys::isPacked(key) && stepper_.gaveAllCauses();
  if (explained) inUse_ = arrange(steps);
  if (!inUse_) {
    groups_.clear();
    nodes_ = {};
    flips_ = {};
    return;
  }
  if (!explained) return;
  std::vector<Step> flipped;
  for (const Steps::Step& step : steps.steps()) {
    const std::optional<Key> flip = flipOf(key, steps.changes(step));
    if (!flip) return;
    flipped.push_back({*flip, step.duration, step.rule});
  }
  learnGroups(key, flipped, steps.causes);
  learnSummary(key, valuation, flipped, steps.causes);
  steps_.resize(groups_.size() * mostInGroup_ + mostTicks_);
}

}  // namespace rtmcc::rt
