#include "tests/support/harness.h"

namespace rtmcc::test {

// The counts are those of Real-Time Maude 2.3, of SPIN and of Maude 3.2 on the twins.
TEST_CASE("the benchmark models have their peers' state counts on any number of threads", "[sanitize]") {
  const auto [model, initial, tick, formula, states] =
      GENERATE(table<std::string, std::string, std::string, std::string, int>({
          {"fischer", "init(4)", "def 1", "[] ~ clash", 12704},
          {"fischer", "init(6)", "def 1", "[] ~ clash", 1101072},
          {"requests", "init(2)", "max", "[] ~ stalled", 8424},
          {"requests", "init(3)", "max", "[] ~ stalled", 810144},
      }));
  const Workspace workspace;
  workspace.compile({source("tests/bench/models/" + model + ".rtm"), "--init", initial, "--tick", tick, "-f", formula,
                     "--no-reduce"});
  const Json single = workspace.check({"--json", "--threads", "1"}).results()[0];
  CHECK(single["verdict"] == "holds");
  CHECK(single["states"] == states);
  for (const char* threads : {"2", "5"}) {
    const Json several = workspace.check({"--json", "--threads", threads}).results()[0];
    CHECK(several["verdict"] == "holds");
    CHECK(several["states"] == states);
    CHECK(several["transitions"] == single["transitions"]);
  }
}

// A requesting process must claim the lock within K = 4, and may take all of that; but it can lose every race.
TEST_CASE("wide searches for cycles and traces do not depend on the number of threads", "[sanitize]") {
  const Workspace workspace;
  workspace.compile({source("tests/bench/models/fischer.rtm"), "--init", "init(5)", "--tick", "def 1", "--no-reduce",
                     "-f", "[] (at(1, request) -> <>[0,4] at(1, waiting))", "-f",
                     "[] (at(1, request) -> <> at(1, waiting))", "-f",
                     "[] ~ (at(5, critical) /\\ at(1, waiting) /\\ at(2, waiting) /\\ at(3, waiting))", "-f",
                     "[] (at(1, waiting) -> <> at(1, critical))"});
  const Json one = workspace.check({"--json", "--threads", "1"}).results();
  const Json four = workspace.check({"--json", "--threads", "4"}).results();
  for (const std::size_t holding : {0, 1}) {
    CHECK(four[holding]["verdict"] == "holds");
    CHECK(four[holding]["states"] == one[holding]["states"]);
  }
  // Four requests, four claims, five ticks, and the entry.
  CHECK(one[2]["trace"].size() == 15);
  CHECK(four[2]["trace"].size() == 15);
  CHECK(four[3]["verdict"] == "violated");
}

}  // namespace rtmcc::test
