// A message has no sender or receiver of its own in Maude. Those of a chart are objects that took part in the rule that
// made or took it, and they are found by matching the rule's left side again, without its condition.
#include <algorithm>
#include <map>
#include <utility>

#include "runtime/search/trace_details.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

/// The objects of a state or a pattern, inner ones first, and its messages without wrappers such as delays.
struct Census {
  Census(const Algebra& algebra, Value whole) {
    const auto isMessage = [&](Value term) { return partOf(algebra, term) == Part::Message; };
    // A message that an attribute holds is data, unless objects are there with it.
    std::vector<std::pair<Value, bool>> pending{{whole, true}};
    while (!pending.empty()) {
      const auto [term, travels] = pending.back();
      pending.pop_back();
      if (isLiteral(term)) continue;
      const Values parts = algebra.arguments(term);
      if (isMessage(term) && std::ranges::count_if(parts, isMessage) != 1) {
        if (travels) messages.push_back(term);
        continue;
      }
      const bool object = isObject(algebra, term);
      if (object) objects.push_back(term);
      const bool inCompany = std::ranges::any_of(parts, [&](Value part) { return isObject(algebra, part); });
      for (const Value part : parts) pending.emplace_back(part, !object && (travels || inCompany));
    }
    std::ranges::reverse(objects);
    std::ranges::reverse(messages);
  }

  std::vector<Value> objects;
  std::vector<Value> messages;
};

/// Finds objects for the object patterns of a rule. Earlier candidates are preferred.
class Cast {
 public:
  Cast(const Algebra& algebra, const Census& rule, std::vector<Value> candidates)
      : algebra_(algebra), patterns_(rule.messages), candidates_(std::move(candidates)) {
    patterns_.insert(patterns_.end(), rule.objects.begin(), rule.objects.end());
    assign({});
  }

  [[nodiscard]] bool includes(Value object) const { return std::ranges::count(chosen_, object) > 0; }

 private:
  using Bindings = std::map<Value, Value>;

  /// Operators with axioms or arithmetic match anything.
  bool matches(Value pattern, Value term, Bindings& bindings) const {
    if (hasTop(pattern, Variable)) return bindings.try_emplace(pattern, term).first->second == term;
    if (isLiteral(pattern)) return pattern == term;
    const SymbolInfo& info = *algebra_[symbolOf(pattern)].info;
    if (info.associative || info.commutative || info.primitive != Primitive::None) return true;
    return hasTop(term, symbolOf(pattern)) &&
           std::ranges::equal(algebra_.arguments(pattern), algebra_.arguments(term),
                              [&](Value hole, Value part) { return matches(hole, part, bindings); });
  }

  bool assign(const Bindings& bindings) {
    if (chosen_.size() == patterns_.size()) return true;
    for (const Value candidate : candidates_) {
      if (--patience_ < 0) break;
      Bindings extended = bindings;
      const bool isTaken = isObject(algebra_, candidate) && includes(candidate);
      if (isTaken || !matches(patterns_[chosen_.size()], candidate, extended)) continue;
      chosen_.push_back(candidate);
      if (assign(extended)) return true;
      chosen_.pop_back();
    }
    return false;
  }

  const Algebra& algebra_;
  std::vector<Value> patterns_;
  std::vector<Value> candidates_;
  std::vector<Value> chosen_;
  int patience_ = 10'000;
};

class Tracker {
 public:
  Tracker(const Algebra& algebra, std::vector<TraceStep>& steps) : algebra_(algebra), steps_(steps) {}

  void follow(std::size_t step, const Station& station) {
    const Census now(algebra_, station.state);
    const bool isTick = station.arrival.duration != nothing;
    std::vector<Value> made = now.messages;
    const std::vector<Flight> taken = land(made, isTick);
    if (step > 0 && !(taken.empty() && made.empty())) findActors(station.arrival.rule, taken, now);
    std::string receiver;
    for (const Flight& flight : taken) {
      Message& message = steps_[flight.step].messages[flight.index];
      message.to = receiver = actorFor(flight.term, message.from, isTick);
      message.arrival = step;
    }
    for (const Value term : made) {
      flights_.push_back({term, step, steps_[step].messages.size()});
      steps_[step].messages.push_back(
          {toText(algebra_, term), receiver.empty() ? actorFor(term, "", isTick) : receiver, ""});
    }
    objects_ = now.objects;
  }

 private:
  struct Flight {
    Value term = nothing;
    /// Where its arrow is.
    std::size_t step = 0;
    std::size_t index = 0;
  };

  [[nodiscard]] bool differOnlyInNumbers(Value left, Value right) const {
    return symbolOf(left) == symbolOf(right) &&
           std::ranges::equal(algebra_.arguments(left), algebra_.arguments(right), [](Value one, Value other) {
             return one == other || (isNumber(one) && isNumber(other));
           });
  }

  /// Returns the flights that are over, the oldest among equals, and leaves in `present` only the new messages.
  std::vector<Flight> land(std::vector<Value>& present, bool isTick) {
    std::map<Value, int> unclaimed;
    for (const Value term : present) ++unclaimed[term];
    std::vector<Flight> flying;
    std::vector<Flight> over;
    std::ranges::reverse(flights_);
    for (const Flight& flight : flights_) (unclaimed[flight.term]-- > 0 ? flying : over).push_back(flight);
    flights_.assign(flying.rbegin(), flying.rend());
    std::erase_if(present, [&](Value term) { return unclaimed[term]-- <= 0; });
    // A tick may count down a delay inside the message.
    std::erase_if(over, [&](const Flight& flight) {
      const auto aged =
          std::ranges::find_if(present, [&](Value term) { return differOnlyInNumbers(flight.term, term); });
      if (!isTick || aged == present.end()) return false;
      flights_.push_back({*aged, flight.step, flight.index});
      present.erase(aged);
      return true;
    });
    return over;
  }

  /// The objects of the rule's left side, with the changed ones first; or just those, if it names none.
  void findActors(std::uint32_t rule, const std::vector<Flight>& taken, const Census& now) {
    actors_ = objects_;
    const auto unchanged = std::ranges::stable_partition(
        actors_, [&](Value object) { return std::ranges::count(now.objects, object) == 0; });
    std::vector<Value> candidates = actors_;
    for (const Flight& flight : taken) candidates.push_back(flight.term);
    const Cast cast(algebra_, Census(algebra_, algebra_.constant(algebra_.unit.rules[rule].pattern)), candidates);
    if (std::ranges::any_of(actors_, [&](Value object) { return cast.includes(object); })) {
      std::erase_if(actors_, [&](Value object) { return !cast.includes(object); });
    } else {
      actors_.erase(unchanged.begin(), unchanged.end());
    }
  }

  [[nodiscard]] bool mentions(Value message, Value name) const {
    return std::ranges::any_of(algebra_.arguments(message),
                               [&](Value part) { return part == name || (!isLiteral(part) && mentions(part, name)); });
  }

  /// The best is one that the message names and that is not its other end. A tick changes too much to guess from.
  [[nodiscard]] std::string actorFor(Value message, const std::string& otherEnd, bool isTick) const {
    std::string best;
    int bestRank = isTick && actors_.size() > 1 ? 1 : -1;
    for (const Value actor : actors_) {
      const Value name = algebra_.arguments(actor)[0];
      const std::string text = toText(algebra_, name);
      const int rank = (mentions(message, name) ? 2 : 0) + (text != otherEnd ? 1 : 0);
      if (rank > bestRank) best = text;
      bestRank = std::max(rank, bestRank);
    }
    return best;
  }

  const Algebra& algebra_;
  std::vector<TraceStep>& steps_;
  std::vector<Flight> flights_;
  /// Of the state before the step.
  std::vector<Value> objects_;
  std::vector<Value> actors_;
};

}  // namespace

void addMessages(const Algebra& algebra, std::span<const Station> stations, std::vector<TraceStep>& steps) {
  Tracker tracker(algebra, steps);
  for (std::size_t step = 0; step < stations.size(); ++step) {
    algebra.watchdog.check();
    tracker.follow(step, stations[step]);
  }
}

}  // namespace rtmcc::rt
