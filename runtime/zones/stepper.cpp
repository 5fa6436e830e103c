#include "runtime/zones/stepper.h"

#include <algorithm>
#include <utility>

namespace rtmcc::rt::zones {

Stepper::Stepper(const Network& network, Configuration& configuration, Zones& zones)
    : network_(network),
      configuration_(configuration),
      zones_(zones),
      waiting_(network.channels.size()),
      led_(network.channels.size() + 1) {
  for (const std::vector<Party>& parties : network.vectors) {
    const auto leader = std::ranges::find(parties, false, &Party::weak);
    led_[leader == parties.end() ? network.channels.size() : leader->channel].emplace_back(parties);
  }
}

void Stepper::collectOffers() {
  for (const Offer& offer : offers_) {
    if (offer.channel >= 0) waiting_[offer.channel] = 0;
  }
  offers_.clear();
  offered_.clear();
  committed_ = false;
  for (const Process& process : network_.processes) {
    const Place& place = configuration_.placeOf(process);
    committed_ = committed_ || place.committed;
    for (const Edge& edge : place.edges) {
      const auto first = static_cast<std::uint32_t>(offered_.size());
      if (!configuration_.admits(edge.guard, offered_) ||
          (first != offered_.size() && !zones_.meets(*zone_, std::span(offered_).subspan(first)))) {
        continue;
      }
      offers_.push_back({&process, &place, &edge, configuration_.value(edge.channel), place.committed, first,
                         static_cast<std::uint32_t>(offered_.size())});
    }
  }
  for (std::uint32_t number = offers_.size(); number > 0; --number) {
    Offer& offer = offers_[number - 1];
    if (offer.edge->role >= Role::Receive) offer.next = std::exchange(waiting_[offer.channel], number);
  }
}

template <class Rest>
void Stepper::with(const Offer& offer, const Rest& rest) {
  const std::size_t size = guard_.size();
  for (const Constraint constraint : constraintsOf(offer)) guard_.push_back(constraint);
  chosen_.push_back(&offer);
  if (size == 0 || size == guard_.size() || zones_.meets(*zone_, guard_)) rest();
  chosen_.pop_back();
  guard_.resize(size);
}

void Stepper::emit() {
  if (chosen_.empty() || (committed_ && std::ranges::none_of(chosen_, &Offer::committed))) return;
  Step& step = steps_.emplace_back();
  step.firstOffer = taken_.size();
  for (const Offer* offer : chosen_) taken_.push_back(*offer);
  step.endOffer = taken_.size();
  step.firstConstraint = guards_.size();
  for (const Constraint constraint : guard_) guards_.push_back(constraint);
  step.endConstraint = guards_.size();
}

void Stepper::send(const Offer& sender) {
  if (network_.channels[sender.channel].broadcast) return broadcast(waiting_[sender.channel]);
  for (std::uint32_t number = waiting_[sender.channel]; number != 0; number = offers_[number - 1].next) {
    if (offers_[number - 1].process != sender.process) with(offers_[number - 1], [&] { emit(); });
  }
}

void Stepper::broadcast(std::uint32_t waiting) {
  if (waiting == 0) return emit();
  const Process* process = offers_[waiting - 1].process;
  std::uint32_t after = waiting;
  while (after != 0 && offers_[after - 1].process == process) after = offers_[after - 1].next;
  if (process == chosen_[0]->process) return broadcast(after);
  for (std::uint32_t number = waiting; number != after; number = offers_[number - 1].next)
    with(offers_[number - 1], [&] { broadcast(after); });
  stayDeaf(waiting, after);
}

void Stepper::stayDeaf(std::uint32_t waiting, std::uint32_t after) {
  if (waiting == after) return broadcast(after);
  const std::size_t size = guard_.size();
  for (const Constraint constraint : constraintsOf(offers_[waiting - 1])) {
    guard_.push_back(constraint.negated());
    if (zones_.meets(*zone_, guard_)) stayDeaf(offers_[waiting - 1].next, after);
    guard_.back() = constraint;
  }
  guard_.resize(size);
}

void Stepper::join(std::span<const Party> parties) {
  if (parties.empty()) return emit();
  const std::uint32_t first = waiting_[parties[0].channel];
  if (first == 0 && parties[0].weak) return join(parties.subspan(1));
  for (std::uint32_t number = first; number != 0; number = offers_[number - 1].next)
    with(offers_[number - 1], [&] { join(parties.subspan(1)); });
}

const std::vector<Step>& Stepper::steps(const std::uint64_t* key, const Zone& zone) {
  zone_ = &zone;
  steps_.clear();
  taken_.clear();
  guards_.clear();
  configuration_.load(key);
  collectOffers();
  for (const Offer& offer : offers_) {
    const Role role = offer.edge->role;
    if (role == Role::Internal) with(offer, [&] { emit(); });
    if (role == Role::Send) with(offer, [&] { send(offer); });
    if (role != Role::Joint || &offers_[waiting_[offer.channel] - 1] != &offer) continue;
    for (const std::span<const Party> parties : led_[offer.channel]) join(parties);
  }
  for (const std::span<const Party> parties : led_.back()) join(parties);
  if (network_.hasPriorities) applyPriorities(key);
  return steps_;
}

std::pair<std::uint32_t, std::uint32_t> Stepper::priorityOf(const Step& step) const {
  const std::int32_t channel = taken_[step.firstOffer].channel;
  std::uint32_t process = 0;
  for (const Offer& offer : offersOf(step)) process = std::max(process, offer.process->priority);
  return {channel < 0 ? network_.defaultPriority : network_.channels[channel].priority, process};
}

// A step keeps the valuations in which no step of higher priority can be taken, as disjoint convex pieces.
void Stepper::applyPriorities(const std::uint64_t* key) {
  std::vector<Step> all = std::exchange(steps_, {});
  std::ranges::stable_sort(all, std::greater(), [&](const Step& step) { return priorityOf(step); });
  std::vector<Constraints> blockers;
  std::size_t higher = 0;
  for (std::size_t at = 0; at < all.size(); ++at) {
    const Step& step = all[at];
    if (at > 0 && priorityOf(all[at - 1]) != priorityOf(step)) higher = blockers.size();
    std::vector<Constraints> pieces{{guardOf(step).begin(), guardOf(step).end()}};
    for (const Constraints& blocker : std::span(blockers).first(higher)) {
      for (Constraints& piece : std::exchange(pieces, {})) {
        for (const Constraint constraint : blocker) {
          piece.push_back(constraint.negated());
          if (zones_.meets(*zone_, piece)) pieces.push_back(piece);
          piece.back() = constraint;
        }
      }
    }
    if (pieces.empty()) continue;
    if (!precondition(step, key, blockers.emplace_back())) blockers.pop_back();
    for (const Constraints& piece : pieces) {
      Step& kept = steps_.emplace_back(step);
      kept.firstConstraint = guards_.size();
      guards_.insert(guards_.end(), piece.begin(), piece.end());
      kept.endConstraint = guards_.size();
    }
  }
}

bool Stepper::fire(const Step& step, const std::uint64_t* key) {
  configuration_.load(key);
  configuration_.resets.clear();
  for (const Offer& offer : offersOf(step)) {
    if (configuration_.value(offer.edge->update) == 0) return false;
    configuration_.moveTo(*offer.process, offer.edge->target);
  }
  return true;
}

bool Stepper::precondition(const Step& step, const std::uint64_t* key, Constraints& into) {
  into.assign(guardOf(step).begin(), guardOf(step).end());
  return fire(step, key) && configuration_.invariant(invariant_) &&
         addPrecondition(into, invariant_, configuration_.resets);
}

}  // namespace rtmcc::rt::zones
