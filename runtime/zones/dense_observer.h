#pragma once

#include <array>
#include <bitset>

#include "runtime/zones/observer.h"

namespace rtmcc::rt::zones {

/// A tableau with one clock for each timed operator, after Alur, Feder and Henzinger, "The benefits of relaxing
/// punctuality". The search cuts each delay, anywhere, into instants and open stretches, so a subformula can be
/// demanded of a whole stretch. One clock is enough, because of all open instances of an operator either the oldest or
/// the newest implies the others. Reading a position visits the nodes from the root down, each once.
class DenseObserver final : public Observer {
 public:
  DenseObserver(const Query& query, Configuration& configuration) : query_(query), configuration_(configuration) {}

  [[nodiscard]] std::uint32_t words() const override { return query_.slots / 8 + 1; }
  void read(const std::uint64_t* state, const Position& position, const Visitor& visit) override;
  [[nodiscard]] bool isSatisfied(const std::uint64_t* state) const override;
  [[nodiscard]] bool persists(const std::uint64_t* state) const override;
  [[nodiscard]] bool isOpen(const std::uint64_t* state, std::uint32_t node) const override {
    return (bytesOf(state)[query_.nodes[node].slot] & Active) != 0;
  }
  [[nodiscard]] bool isInStretch(const std::uint64_t* state) const override {
    return bytesOf(state)[query_.slots] != 0;
  }
  [[nodiscard]] bool hasPromises(const std::uint64_t* state) const override { return promisesOf(bytesOf(state)) != 0; }
  bool canIdle(const std::uint64_t* state) override;
  void addInvariant(const std::uint64_t* state, Constraints& into) override;
  void raiseLimits(const std::uint64_t* state, Limits& limits) const override;

 private:
  /// The flags in a node's byte. The byte after the last node's says whether the position was a stretch.
  enum Flag : std::uint8_t {
    /// An obligation goes on, or a past operator remembers something.
    Active = 1,
    /// Its clock counts from an end of a stretch, which is not itself one of the positions.
    FromStretch = 2,
    /// Its upper bound must last until the stretch ends.
    Bounded = 4,
    /// Its clock is reset when the stretch ends.
    ResetAtEnd = 8,
    /// Its goal held in the stretch just read.
    GoalSeen = 16,
    /// For `(0,k]`: an instance began at the present time, so its window has not opened yet.
    Young = 32,
    /// Beside a young instance, an older one is open.
    Older = 64,
  };

  /// The choices made so far. Branches share the vectors of constraints and resets as stacks.
  struct Branch {
    std::bitset<mostNodes> demanded;
    std::array<std::uint64_t, mostSlots / 8 + 1> state{};
    std::uint32_t constraints = 0;
    std::uint32_t resets = 0;
    bool failed = false;
  };

  /// One way of meeting the demands on a node, built step by step.
  class Choice {
   public:
    Choice(DenseObserver& observer, const Branch& branch, std::uint32_t index)
        : observer_(observer), branch_(branch), index_(index), node_(observer.query_.nodes[index]) {}

    Choice& need(std::uint32_t node);
    Choice& require(Constraint constraint);
    /// Compares the node's own clock.
    Choice& within(std::int64_t time, bool strict) { return compare(atMost(node_.clock, time, strict)); }
    Choice& beyond(std::int64_t time, bool strict) { return compare(atLeast(node_.clock, time, strict)); }
    Choice& keep(unsigned flags);
    /// Makes the clock count from the start, or from the end, of this position.
    Choice& startClock();
    Choice& restartClock();
    /// Goes on to the next node.
    void go();

   private:
    Choice& compare(Constraint constraint);

    DenseObserver& observer_;
    Branch branch_;
    std::uint32_t index_;
    const Node& node_;
    Constraints added_;
    bool started_ = false;
  };

  /// A node in one reading.
  struct Task {
    const Node& node;
    const Choice blank;
    unsigned was;
    bool demanded;

    [[nodiscard]] Choice choice() const { return blank; }
    [[nodiscard]] bool has(Flag flag) const { return (was & flag) != 0; }
    [[nodiscard]] unsigned kept() const { return was & (Active | FromStretch); }
    [[nodiscard]] std::uint32_t left() const { return node.operands.front(); }
    [[nodiscard]] std::uint32_t right() const { return node.operands.back(); }
  };

  enum class Truth : std::uint8_t { Unread, False, Open, True };

  static const std::uint8_t* bytesOf(const std::uint64_t* state) {
    return reinterpret_cast<const std::uint8_t*>(state);
  }
  [[nodiscard]] std::uint64_t promisesOf(const std::uint8_t* bytes) const;
  /// What the discrete state alone says about a node.
  Truth truthOf(std::uint32_t index);
  Constraint literal(const Node& node);
  void proceed(const Branch& branch, std::uint32_t below);
  void expand(const Task& task);
  void expandAtom(const Task& task);
  /// Keeps an until or a release going, or ends it if it can.
  void untilStep(Choice fulfil, Choice carry, const Task& task);
  void until(const Task& task);
  void untilBefore(const Task& task);
  void untilSoonAfter(const Task& task);
  void untilAfter(const Task& task);
  void untilBetween(const Task& task);
  void releaseStep(Choice carry, const Task& task);
  void releaseBefore(const Task& task);
  void releaseSoonAfter(const Task& task);
  void releaseAfter(const Task& task);
  void releaseBetween(const Task& task);
  void once(const Task& task);
  void historically(const Task& task);

  const Query& query_;
  Configuration& configuration_;
  const std::uint8_t* previous_ = nullptr;
  const Position* position_ = nullptr;
  const Visitor* visit_ = nullptr;
  bool stretch_ = false;
  std::vector<Truth> truths_;
  Constraints constraints_;
  Resets resets_;
};

}  // namespace rtmcc::rt::zones
