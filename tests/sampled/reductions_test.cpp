#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

std::string lamps(const std::string& statement) {
  return R"((tomod LAMPS is
  protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .
  class Lamp | level : Nat, uses : Nat . op lamp : Nat -> Oid .
  vars I J L N : Nat . var C : Configuration . vars A B : Object .
  rl [turn] : < lamp(I) : Lamp | level : L, uses : N > => < lamp(I) : Lamp | level : s L rem 3, uses : s N rem 2 > .
  op new : Nat -> Object . eq new(I) = < lamp(I) : Lamp | level : 0, uses : 0 > .
  op start : -> GlobalSystem . eq start = {new(1) new(2) new(3) new(4)} .
  op bad : -> Prop . eq {< lamp(I) : Lamp | level : 3 > C} |= bad = true .
)" + statement +
         "\nendtom)\n";
}

}  // namespace

// A lamp has 6 states, or 3 without `uses`; n lamps of k states make k^n states, or (n + k - 1 choose n) multisets.
TEST_CASE("reductions apply exactly where nothing can tell the merged states apart") {
  const auto [statement, states] = GENERATE(table<std::string, int>({
      {"", 15},
      {"op other : -> Prop . eq {< lamp(1) : Lamp | uses : 1 > C} |= other = true .", 15},
      {"eq {< lamp(I) : Lamp | uses : 2 > C} |= bad = true .", 126},
      {"ceq {A B C} |= bad = true if A == B .", 126},
      {"crl < lamp(I) : Lamp | uses : N > => none if N > 5 .", 126},
      {"eq {< lamp(1) : Lamp | level : 4 > C} |= bad = true .", 3 * 10},
      {"ceq {< lamp(I) : Lamp | > C} |= bad = true if I > 9 .", 81},
      {"op first : Configuration -> Nat . eq first(< lamp(I) : Lamp | level : L > C) = L . ceq {C} |= bad = true if "
       "first(C) > 5 .",
       81},
      // Unlike an object, a message is not singled out by its first argument.
      {"msg ask : Nat Nat -> Msg . op first : Configuration -> Nat . eq first(ask(0, J) C) = J . "
       "ceq {C} |= bad = true if first(C) == 9 .",
       81},
  }));
  INFO(statement);
  const Workspace workspace;
  const Json result = workspace.results({workspace.write("lamps.rtm", lamps(statement)), "-f", "[] ~ bad"})[0];
  CHECK(result["verdict"] == "holds");
  CHECK(result["states"] == states);
}

TEST_CASE("an attribute in which rules apply is never dropped") {
  const Workspace workspace;
  const std::string model = workspace.write("oven.rtm", R"((tomod OVEN is
    protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .
    sort Loaf . ops raw baked : -> Loaf . class Oven | on : Bool, loaf : Loaf . op oven : -> Oid .
    rl [bake] : raw => baked .
    rl [refill] : {< oven : Oven | on : false >} => {< oven : Oven | on : true, loaf : raw >} in time 1 .
    rl [cool] : {< oven : Oven | on : true >} => {< oven : Oven | on : false >} in time 1 .
    op start : -> GlobalSystem . eq start = {< oven : Oven | on : true, loaf : raw >} .
    op hot : -> Prop . eq {< oven : Oven | on : B:Bool >} |= hot = B:Bool .
  endtom))");
  // If the loaf were always raw, it could be baked for ever without time passing.
  CHECK(workspace.results({model, "-f", "[] <> ~ hot"})[0]["verdict"] == "holds");
}

TEST_CASE("a result names its reductions, and --no-reduce turns them off") {
  const Workspace workspace;
  Arguments arguments{workspace.write("lamps.rtm", lamps("")), "-f", "[] ~ bad"};
  CHECK(workspace.results(arguments)[0]["reductions"] ==
        Json{"dropped the attribute uses", "symmetry among lamp(1), lamp(2), lamp(3), lamp(4)"});
  arguments.emplace_back("--no-reduce");
  const Json plain = workspace.results(arguments)[0];
  CHECK(plain["states"] == 6 * 6 * 6 * 6);
  CHECK(plain["reductions"].empty());
}

TEST_CASE("Fischer's processes are symmetric") {
  const Workspace workspace;
  workspace.compile(
      {source("tests/bench/models/fischer.rtm"), "--init", "init(7)", "--tick", "def 1", "-f", "[] ~ clash"});
  const Json one = workspace.check({"--json", "--threads", "1"}).results()[0];
  CHECK(one["verdict"] == "holds");
  // No orbit of the 9,999,478 states has more than 7! members.
  CHECK(one["states"] >= 9999478 / 5040);
  CHECK(one["states"] < 9999478 / 500);
  CHECK(workspace.check({"--json", "--threads", "3"}).results()[0]["states"] == one["states"]);
}

}  // namespace rtmcc::test
