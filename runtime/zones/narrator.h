#pragma once

#include <gmpxx.h>

#include <map>

#include "runtime/zones/search.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt::zones {

/// Writes a concrete run as a trace. Times are in the query's units, and keys are whole discrete states.
class Narrator {
 public:
  Narrator(const Problem& problem, const std::uint64_t* key);

  /// Adds a delay, unless that time has come.
  void waitUntil(const mpq_class& time);
  void take(std::span<const Offer> step, const std::uint64_t* key, const Resets& resets);
  /// Notes the observer's state and resets after it read a position, which may lie in the coming delay.
  void observe(const mpq_class& time, const std::uint64_t* state, const Resets& resets);
  [[nodiscard]] std::size_t lastStep() const { return trace_.size() - 1; }

  /// Hands over the trace, and adds what the observer found. `endless` says that the run goes on as it ends.
  void finish(bool endless, Result& result);

 private:
  struct Moment {
    mpq_class time;
    std::size_t step = 0;
  };
  /// The latest stretch in which a node of the observer was open.
  struct Stretch {
    Moment opened;
    std::optional<Moment> closed;
  };

  [[nodiscard]] std::string text(const mpq_class& time) const { return timeText(query_, time); }
  [[nodiscard]] std::string clockText(std::size_t clock) const;
  /// Adds a step that leads to the present state.
  void add(const std::string& rule, std::span<const Offer> step);
  void sample(Sample::Kind kind, const std::string& name, const std::string& value, const std::string& since = "");
  void sampleAtom(const Atom& atom, std::span<const Offer> step);
  [[nodiscard]] std::optional<Breach> breachOf(std::uint32_t index, const Stretch& stretch, bool endless) const;

  const Network& network_;
  const Query& query_;
  Configuration configuration_;
  std::unique_ptr<Observer> observer_;
  std::vector<TraceStep> trace_;
  std::vector<std::string> discrete_;
  mpq_class now_;
  /// When each clock was zero.
  std::vector<mpq_class> origins_;
  std::map<std::pair<Sample::Kind, std::string>, std::string> sampled_;
  std::map<std::uint32_t, Stretch> stretches_;
};

}  // namespace rtmcc::rt::zones
