#include <fmt/format.h>

#include <map>

#include "tests/sampled/maude.h"
#include "tests/sampled/reference.h"

namespace rtmcc::test {
namespace {

/// Lists and bags are cut to two elements, which keeps every state space small.
constexpr const char* preamble = R"((tomod RANDOM is
  protecting NAT-TIME-DOMAIN-WITH-INF . including TIMED-MODEL-CHECKER .
  sorts Warm Colour Row NeBag Bag .
  subsorts Warm < Colour < Row . subsorts Ball < NeBag < Bag . sort Ball .
  ops red orange : -> Warm [ctor] . op blue : -> Colour [ctor] . op ball : Colour -> Ball [ctor] .
  op nil : -> Row [ctor] . op _;_ : Row Row -> Row [ctor assoc id: nil] .
  op empty : -> Bag [ctor] . op _&_ : Bag Bag -> Bag [ctor assoc comm id: empty] . op _&_ : NeBag NeBag -> NeBag [ditto] .
  class Timed | timer : Time . class Shelf | row : Row . class Urn | bag : Bag . class Box | inside : Configuration .
  subclass Shelf < Timed .
  ops a b c box : -> Oid [ctor] .
  vars C1 C2 : Colour . var W1 : Warm . vars R1 R2 R3 : Row . vars B1 B2 : Bag . var N1 : NeBag . vars X Y Z : Colour .
  vars O O' : Oid . vars T D : Time . vars K REST : Configuration . vars NC NC' : NEConfiguration . var OBJ : Object .
  op cut : Row -> Row . eq cut(X ; Y ; Z ; R1) = cut(Y ; Z ; R1) . eq cut(R1) = R1 [owise] .
  op trim : Bag -> Bag . eq trim(ball(X) & ball(Y) & N1) = empty . eq trim(B1) = B1 [owise] .
  op neat : Row -> Bool . op fine : Bag -> Bool . op both : Row Bag -> Bool .
  eq neat(R1) = false [owise] . eq fine(B1) = false [owise] . eq both(R1, B1) = false [owise] .
  crl [tick] : {K} => {delta(K, D)} in time D if D <= mte(K) [nonexec] .
  op delta : Configuration Time -> Configuration [frozen (1)] . op mte : Configuration -> TimeInf [frozen (1)] .
  eq delta(NC NC', D) = delta(NC, D) delta(NC', D) . eq mte(NC NC') = min(mte(NC), mte(NC')) .
  eq delta(< O : Timed | timer : T >, D) = < O : Timed | timer : T monus D > . eq delta(OBJ, D) = OBJ [owise] .
  eq mte(< O : Timed | timer : s T >) = s T . eq mte(OBJ) = INF [owise] .
  op start : -> GlobalSystem .
  eq start = {< a : Shelf | row : red ; blue, timer : 0 > < b : Urn | bag : ball(blue) & ball(red) >
              < box : Box | inside : < c : Urn | bag : ball(orange) > >} .
  ops p q never : -> Prop [ctor] .
  eq {< O : Shelf | row : R1 > K} |= p = neat(R1) .
  eq {< O : Box | inside : < O' : Urn | bag : B1 > > K} |= q = fine(B1) .
)";

/// Makes patterns, which bind variables, and terms over the variables bound so far.
class TermMaker {
 public:
  explicit TermMaker(Dice& dice) : dice_(dice) {}

  std::string colour(bool pattern) {
    return pattern && !dice_.oneIn(4) ? bind("Colour", {"C1", "C1", "C2", "W1"})
                                      : use("Colour", {"red", "orange", "blue"});
  }

  std::string row(bool pattern) {
    return several(" ; ", "nil", [&] {
      if (dice_.oneIn(2)) return colour(pattern);
      return pattern ? bind("Row", {"R1", "R2", "R3"}) : use("Row", {"nil"});
    });
  }

  std::string bag(bool pattern) {
    return several(" & ", "empty", [&] {
      if (dice_.oneIn(2)) return "ball(" + colour(pattern) + ")";
      return pattern ? bind("Bag", {"B1", "B1", "B2", "N1"}) : use("Bag", {"empty"});
    });
  }

  std::string condition(bool mayCall) {
    const std::string first = row(false);
    const std::string second = bag(false);
    const std::string one = colour(false);
    const std::string other = colour(false);
    std::vector<std::string> choices{"true", one + " =/= " + other, one + " : Warm", "(" + second + ") :: NeBag"};
    if (mayCall)
      choices.insert(choices.end(), {"not neat(" + first + ")", "not fine(" + second + ")",
                                     "not both(" + first + ", " + second + ")"});
    return dice_.among(choices);
  }

 private:
  std::string bind(const std::string& sort, const std::vector<std::string>& names) {
    return bound_[sort].emplace_back(dice_.among(names));
  }
  std::string use(const std::string& sort, const std::vector<std::string>& constants) {
    return dice_.among(bound_[sort].empty() || dice_.oneIn(3) ? constants : bound_[sort]);
  }

  std::string several(const char* separator, const char* identity, const std::function<std::string()>& one) {
    std::vector<std::string> parts;
    for (int count = dice_.oneIn(12) ? 0 : 1 + dice_.below(3); count > 0; --count) parts.push_back(one());
    return parts.empty() ? identity : fmt::format("{}", fmt::join(parts, separator));
  }

  Dice& dice_;
  std::map<std::string, std::vector<std::string>> bound_;
};

/// Every equation gives `true` and the default is `false`, so the equations are confluent whatever their patterns.
std::string randomEquation(Dice& dice) {
  TermMaker maker(dice);
  const int kind = dice.below(3);
  const std::string row = kind != 1 ? maker.row(true) : "";
  const std::string bag = kind != 0 ? maker.bag(true) : "";
  const std::array<std::string, 3> calls{"neat(" + row + ")", "fine(" + bag + ")", "both(" + row + ", " + bag + ")"};
  return fmt::format("ceq {} = true if {} .\n", calls[kind], maker.condition(false));
}

std::string randomRule(Dice& dice, int number) {
  TermMaker maker(dice);
  const int kind = dice.below(5);
  const std::string row = kind != 1 ? maker.row(true) : "";
  const std::string bag = kind != 0 ? maker.bag(true) : "";
  const std::string newRow = maker.row(false);
  const std::string newBag = maker.bag(false);
  const auto side = [&](const std::string& shelfAttributes, const std::string& urnAttributes) {
    const std::string shelf = "< O : Shelf | " + shelfAttributes + " >";
    const std::string urn = "< O' : Urn | " + urnAttributes + " >";
    const std::array<std::string, 5> shapes{shelf, urn, shelf + " " + urn, "{" + shelf + " " + urn + " REST}",
                                            shelf + " < box : Box | inside : " + urn + " REST >"};
    return shapes[kind];
  };
  const std::string left = side("row : " + row + dice.among({"", ", timer : 0"}), "bag : " + bag);
  const std::string right =
      side("row : cut(" + newRow + ")" + dice.among({"", ", timer : 2"}), "bag : trim(" + newBag + ")");
  return fmt::format("crl [r{}] : {} => {} if {} .\n", number, left, right, maker.condition(true));
}

}  // namespace

TEST_CASE("random modules have the same state counts and LTL verdicts as in Maude") {
  const unsigned seed = GENERATE(range(0U, seedCount(12)));
  Dice dice(seed);
  std::string text = preamble;
  for (int count = 0; count < 5; ++count) text += randomEquation(dice);
  for (int number = 0; number < 7; ++number) text += randomRule(dice, number);
  text += fmt::format("endtom)\n(set tick {} .)\n", seed % 2 == 0 ? "max" : "def 1");
  for (const char* formula : {"[] ~ never", "[] (p \\/ q)", "[] (p -> <> q)", "<> [] p \\/ [] <> ~ q",
                              "p U (q /\\ O p)", "[] <> p -> [] <> q"}) {
    text += fmt::format("(mc start |=u {} .)\n", formula);
  }
  text += "(mc start |=t <> [] q in time <= 2 .)\n";
  INFO("seed " << seed << "\n" << text);
  const Workspace workspace;
  const Arguments arguments{workspace.write("random.rtm", text), "--no-reduce"};
  const Json results = workspace.results(arguments);
  confirmWithMaude(workspace, arguments, results);
  const Json reduced = workspace.results({arguments[0]});
  for (std::size_t order = 0; order < results.size(); ++order)
    CHECK(reduced[order]["verdict"] == results[order]["verdict"]);
  // The evaluator is slow, so it gets only the small ones.
  if (results[0]["states"] < 150) Reference(arguments[0], "").confirm(results, false);
}

}  // namespace rtmcc::test
