// Holds the zone searches against a region graph on random automata, and replays their traces.
#include "tests/automata/regions.h"

#include <fmt/format.h>
#include <gmpxx.h>

#include <regex>

#include "tests/support/harness.h"

namespace rtmcc::test::regions {
namespace {

constexpr int placeCount = 3;
using Test = std::function<bool(const Region&)>;

Model randomModel(Dice& dice) {
  Model model;
  for (Process& process : model) {
    for (int place = 0; place < placeCount; ++place) {
      process.invariants.emplace_back();
      if (dice.oneIn(2))
        process.invariants.back().push_back({dice.below(2), dice.oneIn(4) ? 0 : 1, 1 + dice.below(largest)});
      process.urgent.push_back(dice.oneIn(12));
    }
    for (int count = 0; count < 5; ++count) {
      Edge& edge = process.edges.emplace_back(
          Edge{count % placeCount, dice.below(placeCount), {}, {}, count == 0 || dice.oneIn(6)});
      for (const int clock : {0, 1}) {
        if (dice.oneIn(3)) edge.guard.push_back({clock, dice.below(5), dice.below(largest + 1)});
        if (dice.oneIn(2)) edge.resets.push_back(clock);
      }
    }
  }
  return model;
}

std::string textOf(const std::vector<Bound>& bounds) {
  std::string text = "1";
  for (const Bound& bound : bounds)
    text +=
        fmt::format(" && x{} {} {}", bound.clock, std::array{"<", "<=", "==", ">=", ">"}[bound.relation], bound.value);
  return text;
}

/// Every edge has an event of its own, and joint ones synchronise in all pairs.
std::string textOf(const Model& model) {
  std::string text = "system:random\nclock:1:x0\nclock:1:x1\n";
  for (const int index : {0, 1}) {
    const Process& process = model[index];
    text += fmt::format("process:P{}\n", index);
    for (int place = 0; place < placeCount; ++place) {
      text += fmt::format("location:P{}:l{}{{{}{}invariant:{}}}\n", index, place, place == 0 ? "initial: : " : "",
                          process.urgent[place] ? "urgent: : " : "", textOf(process.invariants[place]));
    }
    for (std::size_t at = 0; at < process.edges.size(); ++at) {
      const Edge& edge = process.edges[at];
      text += fmt::format("event:e{0}{1}\nedge:P{0}:l{2}:l{3}:e{0}{1}{{provided:{4} : do:nop", index, at, edge.source,
                          edge.target, textOf(edge.guard));
      for (const int clock : edge.resets) text += fmt::format(";x{}=0", clock);
      text += "}\n";
      for (std::size_t other = 0; index == 1 && edge.joint && other < model[0].edges.size(); ++other)
        text += model[0].edges[other].joint ? fmt::format("sync:P0@e0{}:P1@e1{}\n", other, at) : "";
    }
  }
  return text;
}

class Oracle {
 public:
  explicit Oracle(const Model& model)
      : model_(model), reachable_(closure({{}}, [&](const Region& region) { return moves(region); })) {}

  [[nodiscard]] bool reaches(const Test& goal) const { return std::ranges::any_of(reachable_, goal); }

  [[nodiscard]] bool isDeadlock(const Region& region) const {
    return std::ranges::all_of(closure({region}, [&](const Region& from) { return delays(model_, from); }),
                               [&](const Region& later) { return steps(model_, later).empty(); });
  }

  /// Whether some finite run keeps `goal` false, from a `trigger` on, until its age satisfies `late`.
  [[nodiscard]] bool misses(const Test& trigger, const Test& goal, const Bound& late) const {
    const auto waiting =
        closure(restarted(trigger, goal), [&](const Region& region) { return without(moves(region), goal); });
    return std::ranges::any_of(waiting, [&](const Region& region) { return region.satisfies({late}); });
  }

  /// Whether a run keeps `goal` false for ever from a `trigger` on: a divergent one, or else a maximal one.
  [[nodiscard]] bool avoids(const Test& trigger, const Test& goal, bool divergent) const {
    // A flagged region is one just after progress: a unit of time, a step, or the end of a maximal run.
    const auto next = [&](Region region) {
      region.flag = false;
      std::vector<Region> found = delays(model_, region);
      const bool ends = found.empty() ? steps(model_, region).empty() : found[0] == region;
      for (Region target : steps(model_, region)) found.push_back({target.places, target.clocks, !divergent});
      if (divergent ? region.clocks[2] >= grain : ends)
        found.push_back(Region{region.places, {region.clocks[0], region.clocks[1], 0}, true}.normal());
      return without(found, goal);
    };
    std::set<Region> alive = closure(restarted(trigger, goal), next);
    std::map<Region, std::vector<Region>> before;
    for (const Region& region : alive) {
      for (const Region& target : next(region)) before[target].push_back(region);
    }
    for (std::size_t size = 0; std::exchange(size, alive.size()) != alive.size();) {
      std::vector<Region> seeds;
      for (const Region& region : alive) {
        if (region.flag) std::ranges::copy(before[region], std::back_inserter(seeds));
      }
      alive = closure(seeds, [&](const Region& region) { return before[region]; });
    }
    return !alive.empty();
  }

 private:
  [[nodiscard]] std::vector<Region> moves(const Region& region) const {
    std::vector<Region> found = steps(model_, region);
    std::ranges::copy(delays(model_, region), std::back_inserter(found));
    return found;
  }

  static std::vector<Region> without(std::vector<Region> regions, const Test& test) {
    std::erase_if(regions, test);
    return regions;
  }

  [[nodiscard]] std::vector<Region> restarted(const Test& trigger, const Test& goal) const {
    std::vector<Region> found;
    for (Region region : reachable_) {
      region.clocks[2] = 0;
      if (trigger(region) && !goal(region)) found.push_back(region.normal());
    }
    return found;
  }

  const Model& model_;
  std::set<Region> reachable_;
};

struct Concrete {
  std::array<int, 2> places{};
  std::array<mpq_class, 2> clocks;

  bool operator==(const Concrete&) const = default;
  [[nodiscard]] bool satisfies(const std::vector<Bound>& bounds) const {
    return std::ranges::all_of(bounds, [&](const Bound& bound) { return bound.admits(clocks[bound.clock], 1); });
  }
};

Concrete concreteOf(const std::string& state) {
  static const std::regex form(R"(P0\.l(\d), P1\.l(\d), x0 = (\S+), x1 = (\S+))");
  std::smatch parts;
  REQUIRE(std::regex_match(state, parts, form));
  return {{std::stoi(parts[1]), std::stoi(parts[2])}, {mpq_class(parts[3].str()), mpq_class(parts[4].str())}};
}

bool canStep(const Model& model, const std::string& rule, const Concrete& from, const Concrete& to) {
  const auto take = [&](Concrete state, int process, const Edge& edge) {
    state.places[process] = edge.source == from.places[process] && from.satisfies(edge.guard) ? edge.target : -1;
    for (const int clock : edge.resets) state.clocks[clock] = 0;
    return state;
  };
  const int process = rule[1] - '0';
  const Edge& edge = model[process].edges[rule[2] - '0'];
  if (!edge.joint) return take(from, process, edge) == to;
  return std::ranges::any_of(
      model[1].edges, [&](const Edge& other) { return other.joint && take(take(from, 0, edge), 1, other) == to; });
}

void replay(const Model& model, const Json& trace) {
  Concrete state;
  mpq_class now;
  for (const Json& step : trace) {
    const Concrete next = concreteOf(step["state"]);
    const mpq_class delay = mpq_class(step["time"].get<std::string>()) - now;
    now += delay;
    if (step["rule"] == "tick") {
      REQUIRE((delay > 0 && !model[0].urgent[state.places[0]] && !model[1].urgent[state.places[1]]));
      REQUIRE(next == Concrete{state.places, {state.clocks[0] + delay, state.clocks[1] + delay}});
    } else {
      REQUIRE((delay == 0 && (step["rule"].is_null() ? next == state : canStep(model, step["rule"], state, next))));
    }
    state = next;
    for (const int process : {0, 1}) REQUIRE(state.satisfies(model[process].invariants[state.places[process]]));
  }
}

/// A location, perhaps with a bound on a clock.
std::pair<std::string, Test> randomTest(Dice& dice) {
  const int process = dice.below(2);
  const int place = dice.below(placeCount);
  std::vector<Bound> bounds;
  if (dice.oneIn(3)) bounds.push_back({dice.below(2), dice.below(5), dice.below(largest + 1)});
  return {fmt::format("(P{}.l{} && {})", process, place, textOf(bounds)),
          [=](const Region& region) { return region.places[process] == place && region.satisfies(bounds); }};
}

TEST_CASE("zones agree with regions on random automata", "[automata]") {
  for (unsigned seed = 0; seed < seedCount(30); ++seed) {
    Dice dice(seed);
    const Model model = randomModel(dice);
    const Oracle oracle(model);
    const Workspace workspace;
    Arguments arguments{workspace.write("random.tck", textOf(model))};
    std::vector<bool> expected;
    const auto ask = [&](const std::string& text, bool holds) {
      arguments.insert(arguments.end(), {"-f", text});
      expected.push_back(holds);
    };
    for (int round = 0; round < 3; ++round) {
      const auto [p, trigger] = randomTest(dice);
      const std::pair<std::string, Test> second = randomTest(dice);
      const auto& [q, goal] = second;
      const int limit = 1 + dice.below(largest);
      ask("E<> " + p, oracle.reaches(trigger));
      ask("E<> deadlock && " + q,
          oracle.reaches([&](const Region& region) { return second.second(region) && oracle.isDeadlock(region); }));
      ask(fmt::format("[] ({} -> <>[0,{}] {})", p, limit, q), !oracle.misses(trigger, goal, {2, 4, limit}));
      ask(fmt::format("[] ({} -> <> {})", p, q), !oracle.avoids(trigger, goal, true));
      ask(p + " --> " + q, !oracle.avoids(trigger, goal, false));
    }
    const Json results = workspace.results(arguments);
    for (std::size_t at = 0; at < expected.size(); ++at) {
      INFO("seed " << seed << "\n" << textOf(model) << results[at].dump(1));
      REQUIRE(results[at]["verdict"] == (expected[at] ? "holds" : "violated"));
      REQUIRE(results[at].contains("trace") == (expected[at] == (at % 5 < 2)));
      replay(model, results[at].value("trace", Json::array()));
    }
  }
}

}  // namespace
}  // namespace rtmcc::test::regions
