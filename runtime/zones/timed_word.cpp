#include "runtime/zones/timed_word.h"

#include <algorithm>

namespace rtmcc::rt::zones {

void WordWriter::add(std::size_t leg, const Move& move, Configuration& configuration) {
  if (leg > 0 && move.step.empty()) return;
  Leg& added = legs_.emplace_back();
  added.guard.assign(move.guard.begin(), move.guard.begin() + (leg > 0 ? move.stepConstraints : 0));
  added.resets = configuration.resets;
  configuration.invariant(added.invariant);
  added.delays = configuration.allowsDelay();
  // A synchronisation vector has no sender, so it belongs to the environment if that takes part.
  const bool byEnvironment = std::ranges::any_of(
      move.step, [](const Offer& offer) { return offer.process->environment && offer.edge->role != Role::Receive; });
  const bool visible = leg > 0 && move.step[0].edge->role != Role::Internal;
  actions_.push_back({leg, visible ? network_.channels[move.step[0].channel].name : "", byEnvironment});
}

TimedWord WordWriter::write(const Schedule& schedule, const mpq_class& unit) const {
  const auto text = [&](std::int64_t time) { return mpq_class(time * unit).get_str(); };
  std::vector<std::optional<std::int64_t>> fixed;
  fixed.reserve(actions_.size());
  for (const Action& action : actions_)
    fixed.push_back(action.byEnvironment && !action.name.empty() ? std::optional(schedule.times[action.leg])
                                                                 : std::nullopt);
  const std::vector<Slack> slacks = slacksOf(legs_, network_.clocks.size(), fixed, schedule.denominator);
  TimedWord word;
  word.duration = text(schedule.times.back());
  std::int64_t last = 0;
  for (std::size_t at = 0; at < actions_.size(); ++at) {
    const std::int64_t time = schedule.times[actions_[at].leg];
    const Slack& slack = slacks[at];
    if (fixed[at]) {
      word.inputs.push_back({actions_[at].name, text(time - last), text(time)});
      last = time;
    } else if (!actions_[at].name.empty()) {
      word.outputs.push_back({actions_[at].name, word.inputs.size(), text(slack.earliest),
                              slack.latest ? text(*slack.latest) : "inf", slack.earliestOpen,
                              slack.latestOpen || !slack.latest});
    }
  }
  return word;
}

}  // namespace rtmcc::rt::zones
