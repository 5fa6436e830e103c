#include <nlohmann/json.hpp>

#include "runtime/report/result.h"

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

Json resultJson(const Result& result) {
  Json json = {{"name", result.name}, {"text", result.text}, {"verdict", nameOf(result.verdict)}};
  if (result.verdict == Verdict::Inconclusive) json["reason"] = result.reason;
  json["sampling"] = textOrNull(result.sampling);
  json["time_bound"] = textOrNull(result.timeBound);
  json["paths"] = textOrNull(result.paths);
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
  }
  addMutants(result, json);
  json["explanation"] = result.explanation;
  json["warnings"] = result.warnings;
  return json;
}

}  // namespace

std::string resultsJson(std::span<const Result> results) {
  Json json = {{"format", 1}, {"results", Json::array()}};
  for (const Result& result : results) json["results"].push_back(resultJson(result));
  // A model's strings are bytes, which need not be UTF-8.
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace rtmcc::rt
