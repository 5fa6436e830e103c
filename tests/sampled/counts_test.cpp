#include "tests/support/harness.h"

namespace rtmcc::test {

// The counts are those of Real-Time Maude 2.3, of SPIN and of Maude 3.2 on the twins.
TEST_CASE("the benchmark models have their peers' state counts on any number of threads") {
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

}  // namespace rtmcc::test
