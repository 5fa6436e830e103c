#pragma once

#include "runtime/zones/configuration.h"

namespace rtmcc::rt::zones {

/// An edge whose discrete guard is true.
struct Offer {
  const Process* process = nullptr;
  const Place* source = nullptr;
  const Edge* edge = nullptr;
  std::int32_t channel = -1;
  bool committed = false;
  std::uint32_t firstConstraint = 0;
  std::uint32_t endConstraint = 0;
  /// The next offer that waits on the same channel, plus one.
  std::uint32_t next = 0;
};

/// Edges that are taken together, in the order of their updates, and the guard on clocks under which they are.
struct Step {
  std::uint32_t firstOffer = 0;
  std::uint32_t endOffer = 0;
  std::uint32_t firstConstraint = 0;
  std::uint32_t endConstraint = 0;
};

/// The discrete steps of a network: synchronisation, committed locations and priorities.
class Stepper {
 public:
  Stepper(const Network& network, Configuration& configuration, Zones& zones);

  /// The steps whose guards some valuation of the zone satisfies. They last until the next call.
  const std::vector<Step>& steps(const std::uint64_t* key, const Zone& zone);

  [[nodiscard]] std::span<const Offer> offersOf(const Step& step) const {
    return std::span(taken_).subspan(step.firstOffer, step.endOffer - step.firstOffer);
  }
  [[nodiscard]] std::span<const Constraint> guardOf(const Step& step) const {
    return std::span(guards_).subspan(step.firstConstraint, step.endConstraint - step.firstConstraint);
  }

  /// Leaves the configuration in the target, with the step's resets. False if an update disables the step.
  bool fire(const Step& step, const std::uint64_t* key);
  /// The guard, and what the target's invariant demands beforehand. False if the step cannot be taken at all.
  bool precondition(const Step& step, const std::uint64_t* key, Constraints& into);

 private:
  void collectOffers();
  [[nodiscard]] std::span<const Constraint> constraintsOf(const Offer& offer) const {
    return std::span(offered_).subspan(offer.firstConstraint, offer.endConstraint - offer.firstConstraint);
  }
  /// Runs `rest` with one more edge in the step being built.
  template <class Rest>
  void with(const Offer& offer, const Rest& rest);
  void emit();
  void send(const Offer& sender);
  /// Chooses for each process from this waiting offer on whether and how it hears a broadcast.
  void broadcast(std::uint32_t waiting);
  /// Goes on to `after` under each way in which the offers from `waiting` up to it are all disabled.
  void stayDeaf(std::uint32_t waiting, std::uint32_t after);
  void join(std::span<const Party> parties);
  void applyPriorities(const std::uint64_t* key);
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> priorityOf(const Step& step) const;

  const Network& network_;
  Configuration& configuration_;
  Zones& zones_;
  const Zone* zone_ = nullptr;
  bool committed_ = false;
  std::vector<Offer> offers_;
  Constraints offered_;
  /// For each channel the first offer that waits on it, plus one.
  std::vector<std::uint32_t> waiting_;
  /// For each channel the vectors that it leads by being their first strong party; last, those without one.
  std::vector<std::vector<std::span<const Party>>> led_;
  std::vector<const Offer*> chosen_;
  Constraints guard_;
  Constraints invariant_;
  std::vector<Step> steps_;
  std::vector<Offer> taken_;
  Constraints guards_;
};

}  // namespace rtmcc::rt::zones
