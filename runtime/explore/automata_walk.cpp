#include <fmt/core.h>

#include "common/failure.h"
#include "runtime/explore/monitor.h"
#include "runtime/explore/walk.h"
#include "runtime/zones/answers.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt {
namespace zones {
namespace {

/// A move is a delay and then a step, or only a delay.
class AutomataWalk final : public Walk {
 public:
  AutomataWalk(const Model& model, const Query& query, Chance& chance)
      : problem_{model, query},
        network_(model.network),
        query_(query),
        zones_(network_.clocks.size(), network_.kernels),
        configuration_(model, query.scale, query.dimension),
        stepper_(network_, configuration_, zones_),
        monitor_(problem_, configuration_),
        patience_(largestConstant(network_) * query.scale) {
    for (const Node& node : query.nodes) patience_ = std::max({patience_, node.lower.value, node.upper.value});
    patience_ += query.scale;
    Stop first;
    first.key.resize(network_.words);
    first.origins.resize(network_.clocks.size());
    for (const Process& process : network_.processes) chooseInitial(process, first.origins, chance);
    configuration_.save(first.key.data());
    options_ = optionsAt(first);
    first.knowledge = monitor_.start({0, first.origins, 0, isDeadlocked_});
    stops_.push_back(std::move(first));
  }

  std::vector<std::string> choices() override {
    std::vector<std::string> texts;
    for (const Option& option : options_) {
      const char* alone = query_.tick != 0 ? "tick" : "wait";
      texts.push_back(
          fmt::format("[{}] {}", option.step.empty() ? alone : describe(network_, option.step), delaysOf(option)));
    }
    return texts;
  }

  void take(std::size_t choice, const std::optional<mpq_class>& delay) override {
    const Option option = options_.at(choice);
    const mpq_class time = delay ? mpq_class(stops_.back().time + *delay * query_.scale) : option.span.earliest();
    if (!option.span.contains(time)) throw UsageError("this move comes " + delaysOf(option));
    advance(option, time);
  }

  // Dense time passes on the way to a step, so a run only waits when it has none left.
  bool takeAny(Chance& chance) override {
    const bool onlyWaits = query_.tick == 0 && !options_.empty() && options_.back().step.empty();
    const std::size_t count = options_.size() - (onlyWaits ? 1 : 0);
    if (count == 0 && (!onlyWaits || (moves() > 0 && stops_.back().step.empty()))) return false;
    const Option option = options_[count == 0 ? 0 : chance.below(count)];
    const mpq_class first = option.span.earliest();
    const mpq_class last = option.span.last ? option.span.last->time : first + patience_;
    // Faults gather at the ends of an interval, so each end gets a quarter of the picks.
    const std::uint64_t kind = count == 0 ? 0 : chance.below(4);
    // Whole times alone would miss what happens strictly between two bounds.
    const mpq_class inner = mpq_class(2 * floorOf(first) + chance.below(floorOf(2 * (last - first)).get_ui() + 1)) / 2;
    const mpq_class late = option.span.contains(last) ? last : Span{{last - 1, true}, Span::End{last, true}}.earliest();
    const mpq_class time = kind > 1 ? inner : kind == 1 ? first : late;
    advance(option, option.span.contains(time) ? time : first);
    return true;
  }

  void back() override {
    stops_.pop_back();
    options_ = optionsAt(stops_.back());
  }

  [[nodiscard]] std::size_t moves() const override { return stops_.size() - 1; }
  [[nodiscard]] bool isViolated() const override { return stops_.back().knowledge.violation != nullptr; }

  void write(Result& result) override {
    std::vector<const Monitor::Guess*> guesses;
    for (const auto* guess = stops_.back().knowledge.violation; guess != nullptr; guess = guess->previous)
      guesses.push_back(guess);
    Narrator narrator(problem_, stops_.front().key.data());
    const auto observe = [&](std::size_t move, bool inDelay) {
      for (; !guesses.empty() && guesses.back()->move == move && guesses.back()->inDelay == inDelay; guesses.pop_back())
        narrator.observe(guesses.back()->time, guesses.back()->state.data(), guesses.back()->resets);
    };
    for (std::size_t move = 0; move < stops_.size(); ++move) {
      const Stop& stop = stops_[move];
      problem_.model.watchdog.check();
      observe(move, true);
      narrator.waitUntil(stop.time);
      if (!stop.step.empty()) narrator.take(stop.step, stop.key.data(), stop.resets);
      observe(move, false);
    }
    narrator.finish(false, result);
  }

 private:
  /// A move on offer, with the times at which it can be taken.
  struct Option {
    std::vector<Offer> step;
    std::vector<std::uint64_t> key;
    Resets resets;
    Span span;
  };
  /// A state of the run, with the step that led to it.
  struct Stop {
    std::vector<Offer> step;
    std::vector<std::uint64_t> key;
    Resets resets;
    mpq_class time;
    Origins origins;
    Monitor::Knowledge knowledge;
  };

  void chooseInitial(const Process& process, const Origins& origins, Chance& chance) {
    std::vector<std::uint32_t> places = process.initial;
    std::erase_if(places, [&](std::uint32_t place) {
      Constraints invariant;
      configuration_.moveTo(process, place);
      return !configuration_.admits(process.places[place].invariant, invariant) || !holdAt(invariant, origins, 0);
    });
    if (places.empty()) failAtStart();
    configuration_.moveTo(process, places[chance.below(places.size())]);
  }

  [[nodiscard]] std::string delaysOf(const Option& option) const {
    const auto delay = [&](const Span::End& end) { return timeText(query_, end.time - stops_.back().time); };
    const auto& [first, last] = option.span;
    if (last && last->time == first.time) return first.time == stops_.back().time ? "at once" : "after " + delay(first);
    return fmt::format("after {}{},{}{}", first.open ? '(' : '[', delay(first), last ? delay(*last) : "inf",
                       !last || last->open ? ')' : ']');
  }

  /// The least zone around the clocks' values. It meets the same guards as they do, now and after a delay.
  [[nodiscard]] Zone zoneAround(const Stop& stop) const {
    const std::int64_t largest = largestTime(zones_.dimension());
    Zone zone = zones_.everything();
    for (std::uint32_t i = 0; i < zones_.dimension(); ++i) {
      for (std::uint32_t j = 0; j < zones_.dimension(); ++j) {
        const mpq_class value = difference(stop.origins, stop.time, i, j);
        if (i == j || value > largest) continue;
        const std::int64_t ceiling = value < -largest ? -largest : -floorOf(-value).get_si();
        zones_.constrain(zone, Constraint{i, j, boundOf(ceiling, value != ceiling)});
      }
    }
    return zone;
  }

  /// Waiting comes last. Leaves the configuration in the stop's state.
  std::vector<Option> optionsAt(const Stop& stop) {
    configuration_.load(stop.key.data());
    Constraints constraints;
    configuration_.invariant(constraints);
    Span stay{{stop.time}, std::nullopt};
    stay.restrict(constraints, stop.origins);
    if (!configuration_.allowsDelay()) stay.endBy({stop.time});
    Zone zone = zoneAround(stop);
    if (query_.tick == 0 && configuration_.allowsDelay()) zones_.delay(zone);
    zones_.constrain(zone, constraints);
    std::vector<Option> options;
    for (const Step& step : stepper_.steps(stop.key.data(), zone)) {
      if (!stepper_.precondition(step, stop.key.data(), constraints)) continue;
      const std::span<const Offer> offers = stepper_.offersOf(step);
      Option option{{offers.begin(), offers.end()}, stop.key, configuration_.resets, stay};
      configuration_.save(option.key.data());
      option.span.restrict(constraints, stop.origins);
      if (query_.tick != 0) option.span.endBy({stop.time});
      if (!option.span.isEmpty()) options.push_back(std::move(option));
    }
    isDeadlocked_ = options.empty();
    stay.first = {stop.time + query_.tick, query_.tick == 0};
    if (query_.tick != 0) stay.endBy(stay.first);
    options.push_back({{}, stop.key, {}, stay});
    if (query_.horizonClock != 0) {
      for (Option& option : options) option.span.endBy({query_.horizon.value, query_.horizon.open});
    }
    std::erase_if(options, [](const Option& option) { return option.span.isEmpty(); });
    configuration_.load(stop.key.data());
    return options;
  }

  /// A violation on the way cuts the move short, so that the run shows the state in which it happens.
  void advance(const Option& option, const mpq_class& time) {
    const Stop& from = stops_.back();
    Stop next{{}, from.key, {}, time, from.origins, from.knowledge};
    configuration_.load(from.key.data());
    const std::optional<bool> deadlocked = option.step.empty() ? std::nullopt : std::optional(false);
    next.time = monitor_.wait(next.knowledge, {stops_.size(), from.origins, from.time, deadlocked}, time);
    if (next.knowledge.violation == from.knowledge.violation) {
      next = {option.step, option.key, option.resets, time, from.origins, next.knowledge};
      applyResets(next.resets, next.origins, time);
    }
    options_.clear();
    Stop& added = stops_.emplace_back(std::move(next));
    options_ = optionsAt(added);
    monitor_.arrive(added.knowledge, {moves(), added.origins, added.time, isDeadlocked_}, added.step);
  }

  Problem problem_;
  const Network& network_;
  const Query& query_;
  Zones zones_;
  Configuration configuration_;
  Stepper stepper_;
  Monitor monitor_;
  /// The longest random delay where any is allowed: a little more than every constant.
  std::int64_t patience_;
  std::vector<Stop> stops_;
  /// These two are about the last stop.
  std::vector<Option> options_;
  bool isDeadlocked_ = false;
};

}  // namespace
}  // namespace zones

std::unique_ptr<Walk> walkAutomata(const zones::Model& model, const automata::Query& query, Chance& chance) {
  return std::make_unique<zones::AutomataWalk>(model, query, chance);
}

}  // namespace rtmcc::rt
