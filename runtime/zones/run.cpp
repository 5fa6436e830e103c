// Turns a path of zones into a concrete run.
#include <algorithm>

#include "runtime/zones/narrator.h"
#include "runtime/zones/timed_word.h"

namespace rtmcc::rt::zones {
namespace {

class RunWriter {
 public:
  RunWriter(const Path& path, Result& result)
      : path_(path),
        network_(path.problem.model.network),
        space_(path.problem),
        actual_(path.problem.model, path.problem.query.scale, path.problem.query.dimension),
        result_(result) {}

  void run() {
    State state;
    for (const Path::Stop& stop : path_.stops) {
      follow(state, stop);
      path_.store->unpack(stop.state, space_, state);
    }
    std::optional<Schedule> found;
    Ending ending = Ending::Reached;
    if (path_.loop) {
      found = schedule(legs_, space_.zones.dimension());
    } else {
      // Extrapolation adds valuations, so only some of the goals need be within reach of this very path.
      legs_.emplace_back();
      arrivals_.push_back({{}, arrivals_.back().key});
      space_.goals(state, [&](const Constraints& goal, Ending kind) {
        if (found) return;
        legs_.back().guard = goal;
        found = schedule(legs_, space_.zones.dimension());
        ending = kind;
      });
    }
    if (!found) throw std::logic_error("a counterexample has no delays that fit");
    write(*found, path_.loop || ending != Ending::Reached);
    const bool isTest = !path_.loop && ending == Ending::Reached && path_.problem.query.tick == 0 &&
                        std::ranges::any_of(network_.processes, &Process::environment);
    const mpq_class unit = mpq_class(1) / found->denominator / path_.problem.query.scale;
    result_.word = isTest ? std::optional(word_.write(*found, unit)) : std::nullopt;
    if (ending == Ending::Reached) return;
    result_.loop = result_.trace.size() - 1;
    result_.explanation.emplace_back(ending == Ending::Deadlock ? "The run ends in a deadlock."
                                                                : "The run waits in its last state for ever.");
  }

 private:
  /// The discrete side of a leg.
  struct Arrival {
    std::vector<Offer> step;
    /// The model's state in full, and then the observer's.
    std::vector<std::uint64_t> key;
  };

  void follow(const State& state, const Path::Stop& stop) {
    bool found = false;
    const Space::Visitor visit = [&](const Move& move) {
      if (found || (!legs_.empty() && (move.pending & ~stop.pending) != 0) || !path_.store->isTarget(stop.state, move))
        return;
      found = true;
      take(move);
      legs_.push_back({move.tick, move.guard, move.resets, move.invariant, move.delays});
      arrivals_.push_back({{move.step.begin(), move.step.end()}, move.target.key});
      actual_.save(arrivals_.back().key.data());
    };
    legs_.empty() ? space_.start(visit) : space_.successors(state, visit);
    if (!found) throw std::logic_error("a counterexample cannot be followed");
  }

  void take(const Move& move) {
    actual_.resets.clear();
    actual_.refuel();
    for (const Offer& offer : move.step) {
      actual_.value(offer.edge->update);
      actual_.moveTo(*offer.process, offer.edge->target);
    }
    for (const Process& process : network_.processes) actual_.moveTo(process, space_.configuration.cell(process.cell));
    word_.add(legs_.size(), move, actual_);
  }

  void write(const Schedule& schedule, bool endless) {
    Narrator narrator(path_.problem, arrivals_.front().key.data());
    result_.loop.reset();
    for (std::size_t leg = 0; leg < legs_.size(); ++leg) {
      const auto& [step, key] = arrivals_[leg];
      const mpq_class time = mpq_class(schedule.times[leg]) / schedule.denominator;
      if (!step.empty() || leg == path_.loop || leg + 1 == legs_.size()) narrator.waitUntil(time);
      if (!step.empty()) narrator.take(step, key.data(), legs_[leg].resets);
      narrator.observe(time, key.data() + network_.words, legs_[leg].resets);
      if (leg == path_.loop) result_.loop = narrator.lastStep();
    }
    narrator.finish(endless, result_);
    if (result_.loop && result_.trace[*result_.loop].time == result_.trace.back().time)
      result_.explanation.emplace_back("No time passes in this turn of the loop.");
  }

  const Path& path_;
  const Network& network_;
  Space space_;
  /// The discrete state in full, with the variables that the search left out.
  Configuration actual_;
  Result& result_;
  WordWriter word_{network_};
  std::vector<Leg> legs_;
  std::vector<Arrival> arrivals_;
};

}  // namespace

void reportRun(const Path& path, Result& result) { RunWriter(path, result).run(); }

}  // namespace rtmcc::rt::zones
