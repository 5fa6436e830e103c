#pragma once

#include <gmpxx.h>

#include "runtime/zones/schedule.h"
#include "runtime/zones/search.h"

namespace rtmcc::rt::zones {

/// Gathers the steps of a run, without the observer, to write them as a test.
class WordWriter {
 public:
  explicit WordWriter(const Network& network) : network_(network) {}

  /// Notes leg number `leg` of the run. The configuration is its target, with the step's resets.
  void add(std::size_t leg, const Move& move, Configuration& configuration);
  /// `unit` is the time that the schedule counts in.
  [[nodiscard]] TimedWord write(const Schedule& schedule, const mpq_class& unit) const;

 private:
  struct Action {
    std::size_t leg;
    /// Empty if nobody outside sees it.
    std::string name;
    bool byEnvironment;
  };

  const Network& network_;
  std::vector<Leg> legs_;
  std::vector<Action> actions_;
};

}  // namespace rtmcc::rt::zones
