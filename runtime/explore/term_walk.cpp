#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "runtime/explore/walk.h"
#include "runtime/observer/tableau.h"
#include "runtime/search/check.h"
#include "runtime/terms/changes.h"
#include "runtime/terms/rewriting.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

Valuation valuationOf(Session& session, const Station& station) {
  Valuation valuation = 0;
  for (std::size_t atom = 0; atom < session.query.atoms.size(); ++atom) {
    const bool truth = session.contexts.front().test(session.algebra.function(session.query.atoms[atom].test),
                                                     {station.state, session.query.timed ? station.time : nothing});
    valuation |= static_cast<Valuation>(truth) << atom;
  }
  return valuation;
}

/// The observer is not deterministic, so every state that it can be in is followed.
class TermWalk final : public Walk {
 public:
  explicit TermWalk(Session& session) : session_(session), context_(session.contexts.front()) {
    const QueryInfo& query = session.query;
    if (query.kind == QueryKind::Check) observer_ = makeObserver(query, unused_);
    arrive(firstStation(session),
           observer_ ? std::vector<Guess>{{observer_->initial(context_)}} : std::vector<Guess>{});
  }

  std::vector<std::string> choices() override {
    const Algebra& algebra = session_.algebra;
    std::vector<std::string> texts;
    for (const Station& next : stationsAfter(session_, stations_.back())) {
      std::string& text = texts.emplace_back("[" + algebra.unit.rules[next.arrival.rule].label + "]");
      if (next.arrival.duration != nothing) text += " in time " + toText(algebra, next.arrival.duration);
      for (const std::string& change : describeChanges(algebra, stations_.back().state, next.state))
        text += "\n" + change;
    }
    return texts;
  }

  void take(std::size_t choice, const std::optional<mpq_class>& delay) override {
    if (delay) throw UsageError("in this model, the sampling strategy decides how much time passes");
    advance(stationsAfter(session_, stations_.back()).at(choice));
  }

  bool takeAny(Chance& chance) override {
    const std::vector<Station> offers = stationsAfter(session_, stations_.back());
    if (!offers.empty()) advance(offers[chance.below(offers.size())]);
    return !offers.empty();
  }

  void back() override {
    stations_.pop_back();
    guesses_.pop_back();
    if (violation_ && violation_->station == stations_.size()) violation_.reset();
  }

  [[nodiscard]] std::size_t moves() const override { return stations_.size() - 1; }
  [[nodiscard]] bool isViolated() const override { return violation_.has_value(); }

  void write(Result& result) override {
    if (violation_) {
      std::vector<Station> path(stations_.begin(), stations_.begin() + static_cast<long>(violation_->station) + 1);
      Guess guess = violation_->guess;
      for (std::size_t index = path.size(); index-- > 0;) {
        path[index].observer = guess.before;
        if (index == 0) break;
        guess = guesses_[index - 1][guess.parent];
        path[index].observedBefore = guess.after;
      }
      reportCounterexample(session_, *observer_, {path, std::nullopt}, result);
    }
    if (result.trace.size() < stations_.size()) result.trace = describe(session_, stations_);
  }

 private:
  /// Dropping guesses can hide a violation, but never invents one.
  static constexpr std::size_t mostGuesses = 4096;

  /// The observer before and after it read a station, and the guess at the station before from which it came.
  struct Guess {
    Value before = nothing;
    std::size_t parent = 0;
    Value after = nothing;
  };
  struct Violation {
    std::size_t station = 0;
    Guess guess;
  };

  void advance(const Station& next) {
    std::vector<Guess> arriving;
    for (std::size_t index = 0; index < guesses_.back().size(); ++index) {
      const Value state = guesses_.back()[index].after;
      const Value aged =
          next.arrival.duration == nothing ? state : observer_->wait(context_, state, next.arrival.duration);
      if (aged != nothing) arriving.push_back({aged, index});
    }
    arrive(next, arriving);
  }

  void arrive(Station station, const std::vector<Guess>& arriving) {
    station.valuation = valuationOf(session_, station);
    std::vector<Guess> read;
    std::set<Value> seen;
    for (const Guess& guess : arriving) {
      std::vector<Observer::Move> moves;
      if (observer_->read(context_, guess.before, station.valuation, moves)) {
        violation_ = {stations_.size(), guess};
        read.clear();
        break;
      }
      for (const Observer::Move& move : moves) {
        if (read.size() < mostGuesses && seen.insert(move.state).second)
          read.push_back({guess.before, guess.parent, move.state});
      }
    }
    stations_.push_back(station);
    guesses_.push_back(std::move(read));
  }

  Session& session_;
  Context& context_;
  Threshold unused_;
  std::unique_ptr<Observer> observer_;
  std::vector<Station> stations_;
  std::vector<std::vector<Guess>> guesses_;
  std::optional<Violation> violation_;
};

}  // namespace

std::vector<Station> stationsAfter(Session& session, const Station& station) {
  Context& context = session.contexts.front();
  context.reset();
  context.emitted.clear();
  rewriteEverywhere(context, station.state);
  std::vector<Station> offers;
  std::set<std::tuple<std::uint32_t, Value, Value>> seen;
  for (const Emitted& step : std::exchange(context.emitted, {})) {
    Station next;
    next.state = context.intern(step.term);
    next.arrival.rule = step.rule;
    next.arrival.duration = context.intern(step.duration);
    next.time =
        step.duration == nothing ? station.time : timeAfter(context, session.query, station.time, step.duration);
    const bool inTime = step.duration == nothing || next.time != nothing;
    if (inTime && seen.emplace(step.rule, next.state, next.arrival.duration).second) offers.push_back(next);
  }
  return offers;
}

std::unique_ptr<Walk> walkTerms(Session& session) { return std::make_unique<TermWalk>(session); }

}  // namespace rtmcc::rt
