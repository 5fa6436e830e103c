#include "tests/sampled/reference.h"

namespace rtmcc::test {
namespace {

/// Checks an example, confirms its results with the reference evaluator, and returns them.
Json runExample(const std::string& folder, const std::string& properties) {
  const std::string model = source("examples/" + folder + "/model.rtm");
  const std::string file = properties.empty() ? "" : source("examples/" + folder + "/" + properties);
  Json results = Workspace().results(file.empty() ? Arguments{model} : Arguments{model, "-p", file}, {"--show-paths"});
  Reference(model, file).confirm(results, true);
  return results;
}

Arguments verdicts(const Json& results) {
  Arguments all;
  for (const Json& result : results) all.push_back(result.value("value", result["verdict"]));
  return all;
}

}  // namespace

TEST_CASE("the ventilator pauses for 20000/9, and too soon again") {
  const Json results = runExample("ventilator", "pause.mtl");
  CHECK(verdicts(results) == Arguments{"violated", "holds", "violated", "20000/9"});
  CHECK(results[1]["time_bound"] == "<= 700000");
  CHECK(results[3]["attained"] == true);
}

TEST_CASE("the scheduler can deadlock at 3, and has a schedule of length 35") {
  const Json results = runExample("scheduler", "");
  CHECK(results[0]["solutions"][0]["time"] == "3");
  CHECK(results[1]["solutions"][0]["time"] == "35");
  // 35 holds seven periods of one process and five of the other.
  CHECK(std::ranges::count_if(results[1]["solutions"][0]["trace"],
                              [](const Json& step) { return step["rule"] == "start"; }) == 12);
}

TEST_CASE("the advertisement keeps its guarantees") {
  CHECK(verdicts(runExample("advertising", "guarantees.mtl")) == Arguments(4, "holds"));
}

// The property file derives both waiting times.
TEST_CASE("pedestrians wait 17 and 12 at the traffic lights") {
  CHECK(verdicts(runExample("traffic-lights", "waiting.mtl")) == Arguments{"holds", "holds", "violated", "12"});
}

}  // namespace rtmcc::test
