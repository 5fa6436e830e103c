#pragma once

#include <map>
#include <span>
#include <vector>

#include "runtime/model/stepper.h"
#include "runtime/system/pages.h"

namespace rtmcc::rt {

/// One thread's tables that give a state's atoms and steps straight from the bits of its key.
///
/// They are learnt from the stepper, and pay where slots take few values. The steps that involve some few slots are
/// looked up by those slots' bits, and are the bits that they flip. Atoms and sweeps depend on all slots, but only
/// through a summary, so an automaton reads the key a chunk of slots at a time, and its last node has the answers.
/// In every table zero means not known. The tables are given up for good when they grow large or seldom answer.
class Shortcuts {
 public:
  struct Step {
    Key flip = 0;
    Value duration = nothing;
    std::uint32_t rule = 0;
  };

  Shortcuts(StateKeys& keys, Stepper& stepper) : keys_(keys), stepper_(stepper), inUse_(stepper.canBeTabulated()) {}

  [[nodiscard]] bool inUse() const { return inUse_; }

  /// Returns whether all about the state is known. `valuation` and `steps` then tell it.
  bool lookUp(Key key);
  [[nodiscard]] Valuation valuation() const { return valuation_; }
  [[nodiscard]] std::span<const Step> steps() const { return {steps_.data(), count_}; }
  [[nodiscard]] std::optional<Valuation> valuationOf(Key key) const {
    const Answer* answer = answerTo(key);
    return answer != nullptr ? std::optional(answer->valuation) : std::nullopt;
  }

  /// Learns from the stepper's current state, whose steps have their causes.
  void learn(Key key, Valuation valuation, const Steps& steps);

 private:
  /// The steps of a group. One is held in place, and more are in `several_`.
  struct Outcome {
    Key flipOrFirst;
    std::uint32_t rule;
    std::uint32_t countPlusOne;
  };
  struct Group {
    Key mask = 0;
    SlotSet slots = 0;
    Pages outcomes{};
  };
  struct Chunk {
    Key mask = 0;
    /// Its slots end before this one.
    std::uint32_t endSlot = 0;
    /// Where its part of a sweep's row of flips begins.
    std::uint32_t offset = 0;
  };
  /// A step of a sweep, and where its row of flips begins.
  struct Tick {
    Value duration = nothing;
    std::uint32_t rule = 0;
    std::uint32_t row = 0;
  };
  struct Answer {
    Valuation valuation = 0;
    std::vector<Tick> ticks;
  };

  /// Marks a flip as known. No packed key has this bit.
  static constexpr Key knownFlip = Key{1} << 63;

  [[nodiscard]] const Answer* answerTo(Key key) const {
    if ((key & ~covered_) != 0) return nullptr;
    std::uint32_t node = start_;
    for (const Chunk& chunk : chunks_) node = nodes_[node + extractBits(key, chunk.mask)];
    return node != 0 ? &answers_[node] : nullptr;
  }

  [[nodiscard]] Key maskOf(SlotSet slots) const;
  [[nodiscard]] std::optional<Key> flipOf(Key key, std::span<const Change> changes) const;
  /// Makes the groups and chunks fit the slots' bits and what the steps involve. False if they would be too large.
  bool arrange(const Steps& steps);
  bool rebuild();
  void learnGroups(Key key, std::span<const Step> steps, std::span<const Steps::Cause> causes);
  void learnSummary(Key key, Valuation valuation, std::span<const Step> steps, std::span<const Steps::Cause> causes);

  StateKeys& keys_;
  Stepper& stepper_;
  bool inUse_;
  std::uint64_t hits_ = 0;
  std::uint64_t misses_ = 0;

  /// The bits that the tables know of. A key with any other is not looked up.
  Key covered_ = 0;
  /// For each set of slots that some rule reads: those and the slots that it writes, and then its group.
  std::map<SlotSet, SlotSet> involved_;
  std::map<SlotSet, std::size_t> groupOf_;
  std::size_t readsSeen_ = 0;
  std::vector<Group> groups_;
  std::vector<Step> several_;

  std::vector<Chunk> chunks_;
  /// A node is where its row begins: the next node for each value of a chunk, and after the last chunk an answer.
  /// Node 0 leads only to itself.
  std::vector<std::uint32_t> nodes_;
  std::uint32_t start_ = 0;
  std::map<std::vector<std::uint64_t>, std::uint32_t> nodeOfSummary_;
  std::vector<Answer> answers_;
  std::vector<Key> flips_;
  std::uint32_t rowLength_ = 0;
  std::map<std::pair<std::uint32_t, Value>, std::uint32_t> rowOfSweep_;

  /// These bound the steps of a state.
  std::size_t mostInGroup_ = 1;
  std::size_t mostTicks_ = 0;
  Valuation valuation_ = 0;
  std::vector<Step> steps_;
  std::size_t count_ = 0;
};

}  // namespace rtmcc::rt
