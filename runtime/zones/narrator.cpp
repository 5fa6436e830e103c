#include "runtime/zones/narrator.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/failure.h"
#include "runtime/report/wording.h"

namespace rtmcc::rt::zones {
namespace {

/// An arrow from the first edge's process to each other one. An event that nobody hears leaves the chart.
std::vector<Message> messagesOf(const Network& network, std::span<const Offer> step, std::size_t index) {
  std::vector<Message> messages;
  if (step[0].channel < 0) return messages;
  const std::string& channel = network.channels[step[0].channel].name;
  for (const Offer& offer : step.subspan(1))
    messages.push_back({channel, step[0].process->name, offer.process->name, index});
  if (messages.empty() && step[0].edge->role == Role::Send)
    messages.push_back({channel, step[0].process->name, "", index});
  return messages;
}

std::string sentenceOf(const Breach& breach) {
  const std::string& failed = breach.kind == Breach::Kind::RanOut ? breach.deadline : breach.failedAt;
  return breachSentence(breach.kind, breach.demand, "time " + breach.openedAt, "time " + failed) + ".";
}

}  // namespace

Narrator::Narrator(const Problem& problem, const std::uint64_t* key)
    : network_(problem.model.network),
      query_(problem.query),
      configuration_(problem.model, query_.scale, query_.dimension),
      observer_(makeObserver(problem, configuration_)),
      origins_(network_.clocks.size()) {
  configuration_.load(key);
  discrete_ = describe(network_, configuration_);
  add("", {});
}

void Narrator::waitUntil(const mpq_class& time) {
  if (time <= now_) return;
  now_ = time;
  add("tick", {});
}

void Narrator::take(std::span<const Offer> step, const std::uint64_t* key, const Resets& resets) {
  configuration_.load(key);
  const std::vector<std::string> before = std::exchange(discrete_, describe(network_, configuration_));
  std::vector<std::string> changes;
  for (std::size_t at = network_.processes.size(); at < before.size(); ++at) {
    if (discrete_[at] != before[at]) changes.push_back(discrete_[at]);
  }
  for (const Reset reset : resets) {
    if (reset.clock >= origins_.size()) continue;
    origins_[reset.clock] = now_ - reset.value;
    changes.push_back(clockText(reset.clock));
  }
  add(describe(network_, step), step);
  TraceStep& added = trace_.back();
  added.changes = std::move(changes);
  added.messages = messagesOf(network_, step, lastStep());
  for (const Offer& offer : step) {
    if (offer.edge->quotation != 0) added.sources.push_back(network_.quotations[offer.edge->quotation]);
  }
}

std::string Narrator::clockText(std::size_t clock) const {
  return network_.clocks[clock] + " = " + text(now_ - origins_[clock]);
}

void Narrator::add(const std::string& rule, std::span<const Offer> step) {
  std::vector<std::string> parts = discrete_;
  for (std::size_t clock = 1; clock < origins_.size(); ++clock) parts.push_back(clockText(clock));
  trace_.push_back({rule, text(now_), fmt::format("{}", fmt::join(parts, ", ")), {}, {}, {}, {}});
  for (const Atom& atom : query_.atoms) sampleAtom(atom, step);
  for (const Label& label : query_.atoms.empty() ? std::span(network_.labels) : std::span<const Label>())
    sampleAtom({label.name, AtomKind::Test, label.test, {}}, step);
  for (std::size_t clock = 1; clock < origins_.size(); ++clock)
    sample(Sample::Kind::Clock, network_.clocks[clock], text(now_ - origins_[clock]));
  for (const Process& process : network_.processes)
    sample(Sample::Kind::Variable, process.name, configuration_.placeOf(process).name);
  for (std::size_t index = 0; index < network_.cells.size(); ++index) {
    const Cell& cell = network_.cells[index];
    if (cell.kind == CellKind::State && cell.varies())
      sample(Sample::Kind::Variable, cell.name, std::to_string(configuration_.cell(index)));
  }
}

void Narrator::sample(Sample::Kind kind, const std::string& name, const std::string& value, const std::string& since) {
  if (std::exchange(sampled_[{kind, name}], value) != value)
    trace_.back().samples.push_back({kind, name, value, since});
}

void Narrator::sampleAtom(const Atom& atom, std::span<const Offer> step) {
  const bool afterDelay = step.empty() && trace_.size() > 1;
  const auto put = [&](bool truth, const std::string& since) {
    sample(Sample::Kind::Proposition, atom.text, truth ? "true" : "false", afterDelay ? since : "");
  };
  try {
    if (atom.kind == AtomKind::Clock) {
      const Comparison& comparison = atom.comparison;
      const mpq_class turn = origins_[comparison.clock] + configuration_.value(comparison.bound) * query_.scale;
      put(now_ == turn ? !comparison.strict : (now_ < turn) == comparison.upper, text(turn));
    } else if (atom.kind != AtomKind::Deadlock) {
      // A channel is in use only at the instant of its step.
      put(isTrue(atom, {Position::Kind::Instant, step}, configuration_), afterDelay ? trace_[lastStep() - 1].time : "");
    }
  } catch (const ModelFailure&) {
    // The formula may guard an atom, such as an index, which then has no value here.
    sample(Sample::Kind::Proposition, atom.text, "");
  }
}

void Narrator::observe(const mpq_class& time, const std::uint64_t* state, const Resets& resets) {
  if (query_.reading == Reading::States || query_.aim == Aim::Witness) return;
  for (std::uint32_t index = 0; index < query_.nodes.size(); ++index) {
    if (query_.demands[index].empty()) continue;
    const auto known = stretches_.find(index);
    const bool wasOpen = known != stretches_.end() && !known->second.closed;
    if (!observer_->isOpen(state, index)) {
      if (wasOpen) known->second.closed = {time, lastStep() + (time > now_ ? 1 : 0)};
    } else if (!wasOpen || std::ranges::count(resets, query_.nodes[index].clock, &Reset::clock) > 0) {
      stretches_[index] = {{time, lastStep()}, std::nullopt};
    }
  }
}

// The observer pursues the negation, so each of its obligations that ends is a demand of the user's that failed.
std::optional<Breach> Narrator::breachOf(std::uint32_t index, const Stretch& stretch, bool endless) const {
  const Node& node = query_.nodes[index];
  const bool release = node.modality == Modality::Release;
  // In dense time, a window that begins late ends by handing over to the operator without one.
  if (stretch.closed ? node.window == Window::Lower && query_.tick == 0 : !endless || !release) return std::nullopt;
  const bool bounded = node.upper.kind == BoundKind::Finite;
  const mpq_class deadline = stretch.opened.time + node.upper.value;
  const Moment failed = stretch.closed.value_or(Moment{now_, lastStep()});
  const bool expired = release && bounded && failed.time >= deadline;
  return Breach{!stretch.closed ? Breach::Kind::NeverMet
                : expired       ? Breach::Kind::RanOut
                                : Breach::Kind::Broken,
                query_.demands[index],
                stretch.opened.step,
                std::min(failed.step, lastStep()),
                text(stretch.opened.time),
                text(failed.time),
                bounded ? text(deadline) : ""};
}

void Narrator::finish(bool endless, Result& result) {
  std::vector<Breach> breaches;
  for (const auto& [index, stretch] : stretches_) {
    // The outermost `[]` only hands over to what is inside it.
    if (index + 1 == query_.nodes.size() && query_.nodes[index].window == Window::Untimed && !breaches.empty())
      continue;
    if (const std::optional<Breach> breach = breachOf(index, stretch, endless)) breaches.push_back(*breach);
  }
  std::ranges::stable_sort(breaches, {}, &Breach::failed);
  if (breaches.size() > mostBreaches) breaches.erase(breaches.begin(), breaches.end() - mostBreaches);
  for (const Breach& breach : breaches) result.explanation.push_back(sentenceOf(breach));
  result.breaches = std::move(breaches);
  result.trace = std::move(trace_);
}

}  // namespace rtmcc::rt::zones
