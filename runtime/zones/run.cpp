// Turns a path of zones into a concrete run.
#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>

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
        result_(result),
        clocks_(network_.clocks.size()) {}

  void run() {
    State state;
    for (const Path::Stop& stop : path_.stops) {
      follow(state, stop);
      path_.store->unpack(stop.state, space_, state);
      discrete_.push_back(describe(network_, actual_));
    }
    std::optional<Schedule> found;
    Ending ending = Ending::Reached;
    if (path_.loop) {
      found = schedule(legs_, space_.zones.dimension());
    } else {
      // Extrapolation adds valuations, so only some of the goals need be within reach of this very path.
      legs_.emplace_back();
      rules_.emplace_back();
      discrete_.push_back(discrete_.back());
      space_.goals(state, [&](const Constraints& goal, Ending kind) {
        if (found) return;
        legs_.back().guard = goal;
        found = schedule(legs_, space_.zones.dimension());
        ending = kind;
      });
    }
    if (!found) throw std::logic_error("a counterexample has no delays that fit");
    write(*found);
    const bool isTest = !path_.loop && ending == Ending::Reached && path_.problem.query.tick == 0 &&
                        std::ranges::any_of(network_.processes, &Process::environment);
    result_.word = isTest ? std::optional(word_.write(*found, unit_)) : std::nullopt;
    if (ending == Ending::Reached) return;
    result_.loop = result_.trace.size() - 1;
    result_.explanation.emplace_back(ending == Ending::Deadlock ? "The run ends in a deadlock."
                                                                : "The run waits in its last state for ever.");
  }

 private:
  void follow(const State& state, const Path::Stop& stop) {
    bool found = false;
    const Space::Visitor visit = [&](const Move& move) {
      if (found || (!legs_.empty() && (move.pending & ~stop.pending) != 0) || !path_.store->isTarget(stop.state, move))
        return;
      found = true;
      take(move);
      legs_.push_back({move.tick, move.guard, move.resets, move.invariant, move.delays});
      rules_.push_back(describe(network_, move.step));
    };
    legs_.empty() ? space_.start(visit) : space_.successors(state, visit);
    if (!found) throw std::logic_error("a counterexample cannot be followed");
  }

  void take(const Move& move) {
    actual_.resets.clear();
    for (const Offer& offer : move.step) {
      actual_.value(offer.edge->update);
      actual_.moveTo(*offer.process, offer.edge->target);
    }
    for (const Process& process : network_.processes) actual_.moveTo(process, space_.configuration.cell(process.cell));
    word_.add(legs_.size(), move, actual_);
  }

  void write(const Schedule& schedule) {
    unit_ = mpq_class(1) / schedule.denominator / path_.problem.query.scale;
    result_.trace.clear();
    result_.loop.reset();
    add("", 0, {});
    for (std::size_t leg = 0; leg < legs_.size(); ++leg) {
      const bool shown = !rules_[leg].empty() || leg == path_.loop || leg + 1 == legs_.size();
      if (shown && schedule.times[leg] > now_) {
        for (std::int64_t& clock : clocks_) clock += schedule.times[leg] - now_;
        now_ = schedule.times[leg];
        add("tick", leg - 1, {});
      }
      if (!rules_[leg].empty()) add(rules_[leg], leg, changesAt(leg, schedule.denominator));
      if (leg == path_.loop) result_.loop = result_.trace.size() - 1;
    }
    if (result_.loop && result_.trace[*result_.loop].time == result_.trace.back().time)
      result_.explanation.emplace_back("No time passes in this turn of the loop.");
  }

  std::vector<std::string> changesAt(std::size_t leg, std::int64_t denominator) {
    std::vector<std::string> changes;
    for (std::size_t at = 0; at < discrete_[leg].size(); ++at) {
      if (discrete_[leg][at] != discrete_[leg - 1][at] && discrete_[leg][at].find(" = ") != std::string::npos)
        changes.push_back(discrete_[leg][at]);
    }
    for (const Reset reset : legs_[leg].resets) {
      if (reset.clock >= clocks_.size()) continue;
      clocks_[reset.clock] = reset.value * denominator;
      changes.push_back(clockText(reset.clock));
    }
    return changes;
  }

  [[nodiscard]] std::string timeText(std::int64_t time) const { return mpq_class(time * unit_).get_str(); }
  [[nodiscard]] std::string clockText(std::size_t clock) const {
    return network_.clocks[clock] + " = " + timeText(clocks_[clock]);
  }

  void add(const std::string& rule, std::size_t leg, std::vector<std::string> changes) {
    std::vector<std::string> parts = discrete_[leg];
    for (std::size_t clock = 1; clock < clocks_.size(); ++clock) parts.push_back(clockText(clock));
    result_.trace.push_back(
        {rule, timeText(now_), fmt::format("{}", fmt::join(parts, ", ")), std::move(changes), {}, {}, {}});
  }

  const Path& path_;
  const Network& network_;
  Space space_;
  /// The discrete state in full, with the variables that the search left out.
  Configuration actual_;
  Result& result_;
  WordWriter word_{network_};
  std::vector<Leg> legs_;
  std::vector<std::string> rules_;
  std::vector<std::vector<std::string>> discrete_;
  mpq_class unit_;
  std::int64_t now_ = 0;
  std::vector<std::int64_t> clocks_;
};

}  // namespace

std::vector<std::string> describe(const Network& network, const Configuration& configuration) {
  std::vector<std::string> parts;
  parts.reserve(network.processes.size());
  for (const Process& process : network.processes)
    parts.push_back(process.name + "." + configuration.placeOf(process).name);
  for (std::size_t index = 0; index < network.cells.size(); ++index) {
    const Cell& cell = network.cells[index];
    if (cell.kind == CellKind::State && cell.varies())
      parts.push_back(fmt::format("{} = {}", cell.name, configuration.cell(index)));
  }
  return parts;
}

std::string describe(const Network& network, std::span<const Offer> step) {
  std::string text = step.empty() || step[0].channel < 0 ? "" : network.channels[step[0].channel].name + ": ";
  for (const Offer& offer : step) {
    text += fmt::format("{}{}.{} -> {}", &offer == step.data() ? "" : ", ", offer.process->name, offer.source->name,
                        offer.process->places[offer.edge->target].name);
  }
  return text;
}

void reportRun(const Path& path, Result& result) { RunWriter(path, result).run(); }

}  // namespace rtmcc::rt::zones
