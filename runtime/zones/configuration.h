#pragma once

#include <functional>

#include "common/automata.h"
#include "runtime/system/watchdog.h"
#include "runtime/zones/zone.h"

namespace rtmcc::rt {
struct MachineFrame {};
}  // namespace rtmcc::rt

namespace rtmcc::rt::zones {

using namespace rtmcc::automata;
using automata::Code;

/// What all threads of a search know about the model.
struct Model {
  const Network& network;
  Watchdog& watchdog;
  /// How often the loops of one step may turn.
  std::uint64_t fuel = 0;
};

/// One discrete state, unpacked, and what generated code says about it. Clock constants come out scaled.
class Configuration : public MachineFrame {
 public:
  Configuration(const Model& model, std::int64_t scale, std::uint32_t dimension);

  void loadInitial();
  /// Moves the processes, from this one on, to each combination of their initial locations.
  void forEachStart(const std::function<void()>& visit, std::size_t process = 0);
  /// Begins another step, whose loops may turn as often as the last one's.
  void refuel() { fuel_ = model_.fuel; }
  void load(const std::uint64_t* key) {
    unpack_(memory_.data(), key);
    refuel();
  }
  void save(std::uint64_t* key) const { pack_(memory_.data(), key); }

  [[nodiscard]] std::int32_t cell(std::size_t index) const { return memory_[index]; }
  [[nodiscard]] const Place& placeOf(const Process& process) const { return process.places[memory_[process.cell]]; }
  void moveTo(const Process& process, std::uint32_t place) { memory_[process.cell] = static_cast<std::int32_t>(place); }

  std::int32_t value(Code code) {
    return code.function == 0 ? code.constant : generated<MachineFunction>(code.function)(memory_.data(), this);
  }
  Constraint constraint(const Comparison& comparison);
  /// Whether the discrete part of a condition is true; if so, adds the rest.
  bool admits(const Condition& condition, Constraints& into);
  /// Replaces `into` with the invariant. False if its discrete part is.
  bool invariant(Constraints& into);
  bool allowsDelay();
  void raiseLimits(Limits& limits, bool twoSided) const;

  /// Throws Stopped if sums of such times could overflow.
  [[nodiscard]] std::int32_t fitted(std::int64_t time) const;
  [[nodiscard]] std::int32_t scaledLimit(std::int64_t limit) const {
    return static_cast<std::int32_t>(limit < 0 ? -1 : std::min(limit * scale_, largest_));
  }

  // For generated code.
  [[noreturn]] void fail(std::int64_t message, std::int64_t offending) const;
  void reset(std::int64_t clock, std::int64_t time) {
    resets.push_back({static_cast<std::uint32_t>(clock), fitted(time * scale_)});
  }
  void poll();

  /// What updates have done to clocks.
  Resets resets;

 private:
  bool urgentStepIsEnabled();

  struct UrgentOffer {
    std::int32_t channel;
    const Process* process;
    Role role;
  };

  const Model& model_;
  const Network& network_;
  std::int64_t scale_;
  std::int64_t largest_;
  PackFunction pack_;
  UnpackFunction unpack_;
  bool hasUrgentChannels_;
  std::uint64_t fuel_;
  std::vector<std::int32_t> memory_;
  std::vector<UrgentOffer> urgent_;
};

/// For a model in which no initial state satisfies the invariants.
[[noreturn]] void failAtStart();

}  // namespace rtmcc::rt::zones
