#include <array>
#include <map>
#include <nlohmann/json.hpp>

#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

using Json = nlohmann::ordered_json;

Json textOrNull(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json traceJson(const std::vector<TraceStep>& trace) {
  Json steps = Json::array();
  for (const TraceStep& step : trace)
    steps.push_back(
        {{"rule", textOrNull(step.rule)}, {"time", step.time}, {"state", step.state}, {"changes", step.changes}});
  return steps;
}

Json solutionJson(const Solution& solution) {
  Json json = {{"state", solution.state}};
  if (!solution.time.empty()) json["time"] = solution.time;
  json["bindings"] = Json::object();
  for (const auto& [variable, value] : solution.bindings) json["bindings"][variable] = value;
  if (!solution.trace.empty()) json["trace"] = traceJson(solution.trace);
  return json;
}

Json testJson(const std::string& mutant, const TimedWord& word) {
  Json json = {{"mutant", mutant}, {"inputs", Json::array()}, {"outputs", Json::array()}, {"duration", word.duration}};
  for (const TimedWord::Input& input : word.inputs)
    json["inputs"].push_back({{"delay", input.delay}, {"action", input.action}, {"time", input.time}});
  for (const TimedWord::Output& output : word.outputs) {
    json["outputs"].push_back({{"action", output.action},
                               {"after", output.after},
                               {"earliest", output.earliest},
                               {"latest", output.latest},
                               {"earliest_open", output.earliestOpen},
                               {"latest_open", output.latestOpen}});
  }
  return json;
}

void addMutants(const Result& result, Json& json) {
  Json tests = Json::array();
  Json untested = Json::array();
  for (const MutantResult& mutant : result.mutants) {
    json["mutants"].push_back({{"name", mutant.name},
                               {"formula", mutant.formula},
                               {"verdict", nameOf(mutant.verdict)},
                               {"value", textOrNull(mutant.value)},
                               {"meaning", mutant.sentence}});
    if (mutant.verdict == Verdict::Inconclusive) continue;
    mutant.test ? tests.push_back(testJson(mutant.name, *mutant.test)) : untested.push_back(mutant.name);
  }
  if (!result.hasTests) return;
  json["tests"] = tests;
  json["not_told_apart"] = untested;
}

Json breachJson(const Breach& breach) {
  static constexpr std::array kinds = {"ran out", "broken", "never met"};
  return {{"demand", breach.demand},
          {"kind", kinds[static_cast<std::size_t>(breach.kind)]},
          {"opened", {{"step", breach.opened}, {"time", breach.openedAt}}},
          {"failed", {{"step", breach.failed}, {"time", breach.failedAt}}},
          {"deadline", textOrNull(breach.deadline)}};
}

Json statisticsJson(const Statistics& statistics) {
  Json json = {{"firings", Json::array()}, {"never_fired", Json::array()}, {"memory", Json::array()}};
  for (const auto& [rule, count] : statistics.firings) {
    json["firings"].push_back({{"rule", rule}, {"count", count}});
    if (count == 0) json["never_fired"].push_back(rule);
  }
  for (const auto& [part, bytes] : statistics.memory) json["memory"].push_back({{"part", part}, {"bytes", bytes}});
  return json;
}

Json resultJson(const Result& result) {
  Json json = {{"name", result.name}, {"text", result.text}, {"verdict", nameOf(result.verdict)}};
  if (result.verdict == Verdict::Inconclusive) json["reason"] = result.reason;
  json["sampling"] = textOrNull(result.sampling);
  json["time_bound"] = textOrNull(result.timeBound);
  json["paths"] = textOrNull(result.paths);
  if (!result.seed.empty()) json["seed"] = result.seed;
  json["reductions"] = result.reductions;
  json["states"] = result.states;
  json["transitions"] = result.transitions;
  json["seconds"] = result.seconds;
  if (!result.value.empty()) {
    json["value"] = result.value;
    json["attained"] = result.attained;
  }
  if (result.hasSolutions()) json["solutions"] = Json::array();
  for (const Solution& solution : result.solutions) json["solutions"].push_back(solutionJson(solution));
  if (!result.trace.empty()) {
    json["trace"] = traceJson(result.trace);
    json["loop"] = result.loop ? Json(*result.loop) : Json();
    json["breaches"] = Json::array();
    for (const Breach& breach : result.breaches) json["breaches"].push_back(breachJson(breach));
  }
  addMutants(result, json);
  json["explanation"] = result.explanation;
  json["warnings"] = result.warnings;
  if (result.statistics) json["statistics"] = statisticsJson(*result.statistics);
  return json;
}

Json allJson(std::span<const Result> results) {
  Json json = {{"format", 1}, {"results", Json::array()}};
  for (const Result& result : results) json["results"].push_back(resultJson(result));
  return json;
}

/// A model's strings are bytes, which need not be UTF-8.
std::string written(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n"; }

/// Adds to the steps of traces what the page draws. Each source is kept once, and steps refer to it by number.
class Illustrator {
 public:
  void illustrate(const std::vector<TraceStep>& trace, Json& owner) {
    for (std::size_t index = 0; index < trace.size(); ++index) {
      Json& step = owner["trace"][index];
      for (const char* list : {"samples", "messages", "sources"}) step[list] = Json::array();
      for (const auto& [kind, name, value, since] : trace[index].samples)
        step["samples"].push_back({static_cast<int>(kind), name, value, since});
      for (const auto& [text, from, to, arrival] : trace[index].messages) {
        step["messages"].push_back({{"text", text},
                                    {"from", from},
                                    {"to", to},
                                    {"arrival", arrival == Message::never ? Json() : Json(arrival)}});
      }
      for (const auto& [place, text] : trace[index].sources) {
        const auto [entry, isNew] = numbers_.try_emplace({place, text}, sources.size());
        if (isNew) sources.push_back({{"place", place}, {"text", text}});
        step["sources"].push_back(entry->second);
      }
    }
  }

  Json sources = Json::array();

 private:
  std::map<std::pair<std::string, std::string>, std::size_t> numbers_;
};

}  // namespace

std::string resultsJson(std::span<const Result> results) { return written(allJson(results)); }

std::string pageJson(std::span<const Result> results) {
  Json json = allJson(results);
  Illustrator illustrator;
  for (std::size_t index = 0; index < results.size(); ++index) {
    const Result& result = results[index];
    Json& one = json["results"][index];
    one["headline"] = headline(result);
    illustrator.illustrate(result.trace, one);
    for (std::size_t at = 0; at < result.solutions.size(); ++at)
      illustrator.illustrate(result.solutions[at].trace, one["solutions"][at]);
  }
  json["sources"] = std::move(illustrator.sources);
  return written(json);
}

}  // namespace rtmcc::rt
