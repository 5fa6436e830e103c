#pragma once

#include <deque>

#include "runtime/explore/moments.h"
#include "runtime/zones/narrator.h"

namespace rtmcc::rt::zones {

/// Runs a query's observer along one concrete run, by following every state that it can be in. A delay is cut wherever
/// a bound of the query is reached. The configuration must hold the discrete state that is read.
class Monitor {
 public:
  /// One way to have read the run so far.
  struct Guess {
    const Guess* previous = nullptr;
    std::vector<std::uint64_t> state;
    /// The observer's clocks come after the model's.
    Origins origins;
    Resets resets;
    mpq_class time;
    /// The move of the run that it read, and whether in the delay before the step.
    std::size_t move = 0;
    bool inDelay = false;
  };

  /// What is known after a prefix of the run. Copies stay valid, so a run can be taken back.
  struct Knowledge {
    std::vector<const Guess*> guesses;
    const Guess* violation = nullptr;
  };

  /// Where the run is.
  struct Place {
    std::size_t move = 0;
    const Origins& origins;
    mpq_class time;
    /// Whether no step can ever be taken, if that is known.
    std::optional<bool> deadlocked;
  };

  Monitor(const Problem& problem, Configuration& configuration);

  Knowledge start(const Place& place);
  /// Lets time pass, but not beyond a new violation. Returns the time reached.
  mpq_class wait(Knowledge& knowledge, Place place, const mpq_class& until);
  /// Reads the state after a move. Without a step, the move was only a delay.
  void arrive(Knowledge& knowledge, const Place& place, std::span<const Offer> step);

 private:
  void read(Knowledge& knowledge, const Place& place, Position position, bool inDelay);
  [[nodiscard]] mpq_class nextCut(const Knowledge& knowledge, const Place& place, mpq_class until) const;
  /// Guesses with the same state and ages behave alike.
  [[nodiscard]] std::vector<mpq_class> agesOf(const Guess& guess) const;

  const Query& query_;
  Configuration& configuration_;
  std::unique_ptr<Observer> observer_;
  std::deque<Guess> guesses_;
};

}  // namespace rtmcc::rt::zones
