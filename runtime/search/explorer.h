#pragma once

#include <memory>
#include <vector>

#include "runtime/model/shortcuts.h"
#include "runtime/observer/observer.h"

namespace rtmcc::rt {

/// A step of the model together with a move of the observer.
struct Edge {
  /// A state without steps repeats in zero time.
  static constexpr std::uint32_t deadlock = ~std::uint32_t{0};
  /// A tick that would cross the time bound, turned into a self-loop.
  static constexpr std::uint32_t atBound = deadlock - 1;

  Key target = 0;
  Value duration = nothing;
  Marks marks = 0;
  std::uint32_t rule = 0;
  /// The observer's state after it read the source, before any time passed.
  Code observed = 0;

  [[nodiscard]] bool isStep() const { return rule < atBound; }
};

/// What one thread noticed on the way, for warnings.
struct Notices {
  /// Bit i: trigger i held in some state.
  std::uint64_t triggers = 0;
  /// Under maximal sampling: the atoms that a tick changed, and the first rule that was enabled beside a tick.
  Valuation changedByTicks = 0;
  std::uint32_t ruleBesideTick = Edge::deadlock;

  void add(const Notices& other) {
    triggers |= other.triggers;
    changedByTicks |= other.changedByTicks;
    ruleBesideTick = std::min(ruleBesideTick, other.ruleBesideTick);
  }
};

/// One thread's view of the product of a model, its elapsed time and an observer, as a graph on keys.
/// A state holds the observer as it was before reading that state, so atoms are evaluated once a state.
class alignas(64) Explorer {
 public:
  struct Expansion {
    /// The path to this state is a counterexample. It has no edges then.
    bool violated = false;
    /// No rule applies, whatever the time bound.
    bool deadlocked = false;
    /// A tick would have crossed the time bound.
    bool cut = false;
  };

  /// `observer` may be null.
  Explorer(Context& threadContext, StateKeys& keys, const QueryInfo& query, Observer* observer);

  /// Must be called once, on one explorer, before any other use of the keys.
  Key start();
  /// Makes a state the current one. Transient terms of the one before are gone.
  void load(Key key) {
    context.reset();
    cursor_.load(key);
    stepper_->load(cursor_.codes());
  }
  /// Adds the edges of the current state.
  Expansion expand(std::vector<Edge>& edges);
  /// Adds the edges of any state, and returns whether it is a violation. Afterwards no state is the current one.
  bool expand(Key key, std::vector<Edge>& edges);

  Value term() { return stepper_->term(); }
  /// `nothing` unless the query keeps time.
  [[nodiscard]] Value time() const { return keys_.value(TimeSlot, cursor_.codes()[TimeSlot]); }
  [[nodiscard]] Value observerState() const { return observerState(cursor_.codes()[ObserverSlot]); }
  [[nodiscard]] Value observerState(Code code) const { return keys_.value(ObserverSlot, code); }
  Valuation valuation() { return stepper_->valuation(); }
  Value representative(Value state, Renaming* renaming) { return stepper_->representative(state, renaming); }
  /// The current state with its time and observer as they were at the start.
  Key modelKey() { return cursor_.with(std::array{Change{ObserverSlot, 0}, Change{TimeSlot, 0}}); }

  Context& context;
  Notices notices;

 private:
  static constexpr unsigned cacheBits = 12;
  static constexpr Code none = ~Code{0};

  struct Move {
    Code observed = 0;
    Marks marks = 0;
    Marks marksOfTick = 0;
  };
  /// The observer's answer to a valuation.
  struct Reaction {
    Valuation valuation = 0;
    Code state = none;
    bool violated = false;
    std::vector<Move> moves;
  };
  /// A slot's code after a tick; `none` if the tick leads nowhere.
  struct Delay {
    Value duration = nothing;
    Code from = none;
    Code to = none;
  };

  const Reaction& react(Code state, Valuation valuation) {
    Reaction& reaction = reactions_[mix(valuation ^ (Valuation{state} << 24)) >> (64 - cacheBits)];
    if (reaction.state != state || reaction.valuation != valuation) [[unlikely]]
      learnReaction(state, valuation, reaction);
    return reaction;
  }
  void learnReaction(Code state, Valuation valuation, Reaction& reaction);
  /// Adds the edges of the steps that the shortcuts have just looked up. False in the rare cases that they leave out.
  bool addKnownEdges(Key key, const Reaction& reaction, std::vector<Edge>& edges);
  bool addKnownTick(Key key, const Shortcuts::Step& step, const Move& move, std::vector<Edge>& edges);
  [[nodiscard]] bool samplesMaximally(std::uint32_t rule) const {
    return context.algebra.unit.maximalSampling && context.algebra.unit.rules[rule].sampled;
  }
  [[nodiscard]] bool ticksChangedAll() const { return notices.changedByTicks == allAtoms_; }
  Code delay(FixedSlot slot, Code from, Value duration) {
    Delay& known = delays_[slot][mix(duration + (Value{from} << 32)) >> (64 - cacheBits)];
    if (known.from != from || known.duration != duration) [[unlikely]]
      learnDelay(slot, from, duration, known);
    return known.to;
  }
  [[gnu::noinline]] void learnDelay(FixedSlot slot, Code from, Value duration, Delay& known);
  void addEdges(const Reaction& reaction, const Steps::Step& step, std::span<const Change> changes, Code time,
                std::vector<Edge>& edges);
  void noticeSampling(Valuation valuation, std::span<const Change> tick, Code time);

  StateKeys& keys_;
  const QueryInfo& query_;
  Observer* observer_;
  std::unique_ptr<Stepper> stepper_;
  StateKeys::Cursor cursor_;
  Shortcuts shortcuts_;
  Valuation allAtoms_;

  Steps steps_;

  std::vector<Code> codes_;
  std::vector<Reaction> reactions_ = std::vector<Reaction>(1 << cacheBits);
  std::array<std::vector<Delay>, 2> delays_{std::vector<Delay>(1 << cacheBits), std::vector<Delay>(1 << cacheBits)};
};

/// The normal form of a query's initial term.
Value initialTerm(Context& context, const QueryInfo& query);

/// The interned time at which a query starts; `nothing` in a model without time.
Value startTime(Context& context, const QueryInfo& query);

/// The interned time after a tick; `nothing` if that lies beyond the query's bound.
Value timeAfter(Context& context, const QueryInfo& query, Value time, Value duration);

}  // namespace rtmcc::rt
