#include "tests/sampled/reference.h"

#include <set>
#include <utility>

#include "frontend/frontend.h"
#include "frontend/grammar/words.h"
#include "frontend/maude/subject.h"
#include "ir/passes/passes.h"
#include "ir/printer.h"
#include "tests/sampled/reference_system.h"

namespace rtmcc::test {
namespace {

mpq_class lengthOf(const ReferenceSystem::Step& step) {
  // Only formulas without bounds apply to a time domain that is not numbers, and any positive length will do for those.
  if (!step.duration) return 0;
  return step.duration->number() != nullptr ? *step.duration->number() : 1;
}

/// Runs a one-clock observer as the IR describes it.
class ClockRun {
 public:
  ClockRun(ReferenceSystem& system, const ir::ClockObserver& observer) : system_(system), observer_(observer) {}

  /// The number of steps of a shortest finite counterexample, if there is one.
  std::optional<std::size_t> shortestViolation() {
    std::vector<Node> level{{0, 0, 0}};
    std::set<Node> seen(level.begin(), level.end());
    for (std::size_t depth = 0; !level.empty(); ++depth) {
      for (const Node& node : std::exchange(level, {})) {
        const auto [state, location, clock] = read(node);
        if (location == ir::ClockObserver::violation) return depth;
        if (location == observer_.waiting) waiting_.insert(state);
        for (const ReferenceSystem::Step& step : system_[state].steps) {
          const Node next{step.target, location, location == 0 ? clock : clock + lengthOf(step)};
          if (seen.insert(next).second) level.push_back(next);
        }
      }
    }
    return std::nullopt;
  }

  /// After a search without violation: whether time can stop while a response is outstanding.
  bool timeCanStop() {
    const auto answered = [&](std::size_t state) {
      const auto stays = [&](const ReferenceSystem::Step& step) {
        return !step.duration && waiting_.contains(step.target);
      };
      return !system_[state].deadlocked && std::ranges::none_of(system_[state].steps, stays);
    };
    while (std::erase_if(waiting_, answered) > 0) {
    }
    return !waiting_.empty();
  }

 private:
  using Node = std::tuple<std::size_t, std::uint32_t, mpq_class>;

  Node read(const Node& node) {
    const auto& [state, location, clock] = node;
    for (const ir::ClockObserver::Edge& edge : observer_.edges) {
      if (edge.from != location || !satisfies({{{system_[state].atoms, 0}}, 0}, edge.guard)) continue;
      if (edge.bound && (edge.bound->open ? clock < edge.bound->value : clock <= edge.bound->value) == edge.beyond)
        continue;
      return {state, edge.to, edge.reset ? 0 : clock};
    }
    return node;
  }

  ReferenceSystem& system_;
  const ir::ClockObserver& observer_;
  std::set<std::size_t> waiting_;
};

class Confirmation {
 public:
  Confirmation(const ir::Unit& unit, const ir::Query& query, frontend::Subject& subject, const Json& result,
               bool reduced)
      : system_(unit, query), query_(query), subject_(subject), result_(result), reduced_(reduced) {}

  void run() {
    INFO(query_.text);
    if (query_.kind == QueryKind::Reduce) {
      const ir::Term expected = system_.evaluator.normalise(query_.initial);
      INFO("expected " << toText(system_.signature, expected) << ", got " << result_["solutions"][0]["state"]);
      CHECK(ir::equal(parse(result_["solutions"][0]["state"]), expected));
      return;
    }
    if (query_.formula) return confirmCheck();
    for (const Json& solution : result_["solutions"]) {
      const std::size_t last = replay(solution["trace"]).back().target;
      CHECK(ir::equal(parse(solution["state"]), system_[last].term));
      CHECK((!query_.goalRule || system_.matches(last) > 0));
    }
    if (query_.kind == QueryKind::Search && !query_.solutionLimit && !query_.depthLimit && query_.arrow >= Arrow::Any)
      confirmSearch();
  }

 private:
  /// Reads a printed term back, which also tests that it is in the model's own syntax.
  ir::Term parse(const std::string& text) {
    const frontend::Words words = frontend::splitWords(frontend::decodeSource("a result", text));
    return system_.evaluator.normalise(subject_.groundTerm(words.tokens, query_.initial->sort));
  }

  std::vector<ReferenceSystem::Step> replay(const Json& trace) {
    REQUIRE(ir::equal(parse(trace.at(0)["state"]), system_[0].term));
    std::vector<ReferenceSystem::Step> path(1);
    ir::Term time = query_.clock ? system_.evaluator.normalise(query_.clock->start) : nullptr;
    for (std::size_t index = 1; index < trace.size(); ++index) {
      INFO("step " << index << ": " << trace[index]);
      const ir::Term state = parse(trace[index]["state"]);
      const auto after = [&](const ReferenceSystem::Step& step) {
        return step.duration ? system_.call(query_.clock->advance, {time, step.duration}) : time;
      };
      const std::vector<ReferenceSystem::Step>& steps = system_[path.back().target].steps;
      const auto taken = std::ranges::find_if(steps, [&](const ReferenceSystem::Step& step) {
        return (step.rule->label.empty() || trace[index]["rule"] == step.rule->label) &&
               ir::equal(system_[step.target].term, state) &&
               (!time || trace[index]["time"] == toText(system_.signature, after(step)));
      });
      REQUIRE(taken != steps.end());
      time = after(*taken);
      path.push_back(*taken);
    }
    return path;
  }

  void confirmSearch() {
    const std::size_t states = system_.explore();
    std::size_t solutions = 0;
    for (std::size_t state = 0; state < states; ++state)
      solutions += query_.arrow == Arrow::Any || system_[state].deadlocked ? system_.matches(state) : 0;
    CHECK(result_["states"] == states);
    CHECK(result_["solutions"].size() == solutions);
  }

  /// A finite counterexample must be one however the path goes on, so here it goes on by standing still.
  void confirmCounterexample() {
    const std::vector<ReferenceSystem::Step> path = replay(result_["trace"]);
    TimedWord word{{}, result_["loop"].is_null() ? path.size() - 1 : result_["loop"].get<std::size_t>()};
    for (std::size_t index = 0; index < path.size(); ++index) {
      if (index + 1 < path.size() || index == word.loop)
        word.letters.push_back(
            {system_[path[index].target].atoms, index + 1 < path.size() ? lengthOf(path[index + 1]) : 0});
    }
    if (!result_["loop"].is_null()) {
      const ReferenceSystem::State& last = system_[path.back().target];
      CHECK((word.loop + 1 < path.size() ? reduced_ || path[word.loop].target == path.back().target
                                         : last.deadlocked || last.cut));
      CHECK((query_.paths == Paths::All || word.period() > 0));
    }
    if (query_.kind == QueryKind::Check) CHECK_FALSE(satisfies(word, query_.formula));
  }

  void confirmCheck() {
    if (result_.contains("trace")) confirmCounterexample();
    CHECK((result_["verdict"] != "violated" || result_.contains("trace")));
    const auto* observer = std::get_if<ir::ClockObserver>(&query_.observer);
    if (observer == nullptr) return;
    ClockRun run(system_, *observer);
    const std::optional<std::size_t> shortest = run.shortestViolation();
    const bool violated = shortest || (query_.paths == Paths::All && run.timeCanStop());
    REQUIRE(result_["verdict"] == (violated ? "violated" : "holds"));
    if (violated && result_["loop"].is_null()) CHECK(result_["trace"].size() - 1 == shortest);
    if (!violated && observer->locations.size() == 1 && !reduced_) CHECK(result_["states"] == system_.explore());
  }

  ReferenceSystem system_;
  const ir::Query& query_;
  frontend::Subject& subject_;
  const Json& result_;
  bool reduced_;
};

void extend(ReferenceSystem& system, std::vector<std::size_t>& path, TimedWord& word, std::size_t length,
            std::vector<TimedWord>& found) {
  const ReferenceSystem::State& state = system[path.back()];
  for (const ReferenceSystem::Step& step :
       state.deadlocked ? std::vector<ReferenceSystem::Step>{{path.back(), nullptr, nullptr}} : state.steps) {
    word.letters.push_back({state.atoms, lengthOf(step)});
    for (word.loop = 0; word.loop < path.size(); ++word.loop) {
      if (path[word.loop] == step.target) found.push_back(word);
    }
    path.push_back(step.target);
    if (path.size() <= length && !state.deadlocked) extend(system, path, word, length, found);
    path.pop_back();
    word.letters.pop_back();
  }
}

}  // namespace

Reference::Reference(const std::string& model, const std::string& properties) {
  frontend::Request request;
  request.models = {frontend::readSource(model)};
  if (!properties.empty()) request.propertyFile = frontend::readSource(properties);
  program_ = frontend::read(request);
  runPasses(program_, "clocks");
  script_.read(request.models.front());
}

const ir::Query& Reference::query(std::size_t order) const { return program_.units.front().queries.at(order); }

void Reference::confirm(const Json& results, bool reduced) {
  std::size_t count = 0;
  for (const ir::Unit& unit : program_.units) {
    frontend::Subject subject(*script_.library.module({unit.theory.name, {}}), {});
    for (const ir::Query& one : unit.queries) Confirmation(unit, one, subject, results.at(one.order), reduced).run();
    count += unit.queries.size();
  }
  CHECK(results.size() == count);
}

std::vector<TimedWord> Reference::lassos(std::size_t order, std::size_t length) {
  ReferenceSystem system(program_.units.front(), query(order));
  std::vector<std::size_t> path{0};
  TimedWord word;
  std::vector<TimedWord> found;
  extend(system, path, word, length, found);
  return found;
}

}  // namespace rtmcc::test
