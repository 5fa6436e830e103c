#pragma once

#include <functional>
#include <memory>

#include "runtime/portable/words.h"
#include "runtime/zones/stepper.h"

namespace rtmcc::rt::zones {

/// What an observer reads next. The configuration holds its discrete state.
struct Position {
  enum class Kind : std::uint8_t {
    Start,
    Instant,
    /// An open interval of time, between two instants.
    Stretch,
    /// The instant after a tick of sampled time.
    Sample,
  };

  Kind kind = Kind::Instant;
  /// The edges of the step that led here, if one did.
  std::span<const Offer> step{};
  /// Where `deadlock` is false and where it is true, if the query asks.
  std::array<std::vector<Constraints>, 2> deadlock{};
};

/// One way for an observer to read a position.
struct Outcome {
  const std::uint64_t* state = nullptr;
  /// On the clocks after the model's resets and before the observer's.
  std::span<const Constraint> guard;
  std::span<const Reset> resets;
  /// The promises that are still open. A cycle must close each, in some move.
  std::uint64_t promises = 0;
};

/// A nondeterministic automaton that accepts the runs that a query looks for. Its first state is all zeros.
class Observer {
 public:
  using Visitor = std::function<void(const Outcome&)>;

  virtual ~Observer() = default;
  [[nodiscard]] virtual std::uint32_t words() const = 0;
  virtual void read(const std::uint64_t* state, const Position& position, const Visitor& visit) = 0;
  /// Whether every continuation is accepted.
  [[nodiscard]] virtual bool isSatisfied(const std::uint64_t* state) const = 0;
  /// Whether it holds an obligation that only an infinite run can meet.
  [[nodiscard]] virtual bool persists(const std::uint64_t* state) const = 0;

  /// Whether an instance of a future operator is open.
  [[nodiscard]] virtual bool isOpen(const std::uint64_t* state, std::uint32_t node) const = 0;

  /// A state in a form that another rank or a later run can read.
  virtual void save(const std::uint64_t* state, Sink& sink) const { sink.putAll({state, words()}); }
  virtual void load(Source& source, std::uint64_t* state) { source.getBytes(state, words() * sizeof *state); }

  // Only dense time has these.
  [[nodiscard]] virtual bool isInStretch(const std::uint64_t* /*state*/) const { return false; }
  [[nodiscard]] virtual bool hasPromises(const std::uint64_t* /*state*/) const { return false; }
  /// Whether it can read any delay in the configuration's discrete state and stay as it is.
  virtual bool canIdle(const std::uint64_t* /*state*/) { return false; }
  /// The bounds that must last until the current stretch ends.
  virtual void addInvariant(const std::uint64_t* /*state*/, Constraints& /*into*/) {}
  virtual void raiseLimits(const std::uint64_t* /*state*/, Limits& /*limits*/) const {}
};

std::unique_ptr<Observer> makeDenseObserver(const Query& query, Configuration& configuration);

/// The states of a sampled observer, which all threads share.
struct SampledStates;
std::shared_ptr<SampledStates> makeSampledStates();
std::unique_ptr<Observer> makeSampledObserver(const Query& query, Configuration& configuration, SampledStates& states);

/// The truth of an atom that is a test or a channel.
inline bool isTrue(const Atom& atom, const Position& position, Configuration& configuration) {
  if (atom.kind == AtomKind::Test) return configuration.value(atom.value) != 0;
  for (const Offer& offer : position.step) {
    if (offer.channel == atom.value.constant) return true;
  }
  return false;
}

}  // namespace rtmcc::rt::zones
