#include <fmt/core.h>

#include "tests/sampled/reference.h"

namespace rtmcc::test {
namespace {

/// A small timed graph. A simple one has finitely many paths, so that listing its lassos decides every formula.
std::string randomSystem(Dice& dice, bool simple) {
  std::string text =
      "(tmod GRAPH is protecting POSRAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .\n"
      "op at : Nat -> System [ctor] . op start : -> GlobalSystem . eq start = {at(0)} . ops p q r : -> Prop [ctor] .\n";
  const auto edge = [&](int from, int to) {
    text += dice.oneIn(3) ? fmt::format("rl [step] : at({}) => at({}) .\n", from, to)
                          : fmt::format("rl [wait] : {{at({})}} => {{at({})}} in time {} .\n", from, to,
                                        dice.among({"1", "1", "2", "3", "1/2"}));
  };
  int states = simple ? 1 : 3 + dice.below(2);
  for (int branch = simple ? 1 + dice.below(3) : 0; branch > 0; --branch) {
    const int first = states;
    states += 2 + dice.below(3);
    for (int state = first; state < states; ++state) edge(state == first ? 0 : state - 1, state);
    if (!dice.oneIn(5)) edge(states - 1, first + dice.below(states - first));
  }
  for (int state = 0; state < states; ++state) {
    for (int edges = simple ? 0 : 1 + dice.below(2); edges > 0; --edges) edge(state, dice.below(states));
    for (const char* atom : {"p", "q", "r"})
      text += dice.oneIn(2) ? fmt::format("eq {{at({})}} |= {} = true .\n", state, atom) : "";
  }
  return text + "endtm)\n";
}

std::string randomInterval(Dice& dice) {
  const int lower = dice.oneIn(2) ? 0 : dice.below(4);
  if (dice.oneIn(4)) return "";
  const std::string open = dice.among({"[", "[", "("});
  if (dice.oneIn(4)) return fmt::format("{}{},inf)", open, lower);
  const int upper = lower + dice.below(4);
  return fmt::format("{}{},{}{}", open, lower, upper, dice.among({"]", "]", ")"}));
}

std::string randomFormula(Dice& dice, int depth) {
  if (depth == 0) return dice.among({"p", "q", "r", "(~ p)", "(~ q)", "(p \\/ r)"});
  const std::string left = randomFormula(dice, dice.below(depth));
  const std::string right = randomFormula(dice, depth - 1);
  const std::string op =
      dice.among({"~", "O", "[]", "[]", "<>", "<>", "once", "historically", "/\\", "\\/", "->", "<->", "W", "U", "R"});
  const bool timed = op == "U" || op == "R" || op == "[]" || op == "<>" || op.size() > 3;
  const bool prefix = op == "~" || op == "O" || (timed && op.size() > 1);
  return fmt::format("({} {}{} {})", prefix ? "" : left, op, timed ? randomInterval(dice) : "", right);
}

/// One of the classes that get a single clock.
std::string randomOneClockFormula(Dice& dice) {
  const auto deadline = [&] {
    const int bound = 1 + dice.below(5);
    return fmt::format("[0,{}{}", bound, dice.among({"]", ")"}));
  };
  const std::array atoms{randomFormula(dice, 0), randomFormula(dice, 0), randomFormula(dice, 0)};
  const std::array windows{deadline(), deadline()};
  switch (dice.below(5)) {
    case 0: return fmt::format("[] ({} -> <>{} {})", atoms[0], windows[0], atoms[1]);
    case 1: return fmt::format("[] ([]{} {} -> <>{} {})", windows[0], atoms[0], windows[1], atoms[1]);
    case 2: return fmt::format("[] ({} \\/ []{} {})", atoms[0], windows[0], atoms[1]);
    case 3: return fmt::format("[] ({} \\/ <>{} {} \\/ <>{} {})", atoms[0], windows[0], atoms[1], windows[1], atoms[2]);
    default: return fmt::format("{} separated by >= {}", atoms[0], 1 + dice.below(4));
  }
}

/// Keeps the paths that count.
std::vector<TimedWord> pathsOf(Reference& reference, std::size_t order, std::size_t length) {
  std::vector<TimedWord> words = reference.lassos(order, length);
  std::erase_if(words, [&](const TimedWord& word) {
    return reference.query(order).paths == Paths::Divergent && word.period() == 0;
  });
  return words;
}

/// The checker's results, with every counterexample replayed by the reference.
std::pair<Json, Reference> checkAndConfirm(const std::string& system, const std::string& properties) {
  const Workspace workspace;
  const Arguments files{workspace.write("graph.rtm", system), "-p", workspace.write("random.mtl", properties)};
  std::pair checked{workspace.results(files), Reference(files[0], files[2])};
  checked.second.confirm(checked.first, false);
  return checked;
}

}  // namespace

// A counterexample is confirmed by replaying it and evaluating the formula on it; `holds`, on every short lasso.
TEST_CASE("random formulas on random systems agree with the definition") {
  const unsigned seed = GENERATE(range(0U, seedCount(16)));
  Dice dice(seed);
  const std::string system = randomSystem(dice, seed % 2 == 0);
  std::string properties = seed % 4 == 3 || seed % 8 == 6 ? "paths divergent .\n" : "";
  for (int index = 0; index < 30; ++index) properties += randomFormula(dice, 1 + index % 4) + " .\n";
  for (int index = 0; index < 8; ++index) {
    // The second spelling means the same, but hides its class, so the general observer gets it.
    properties += fmt::format("{0} .\n({0}) /\\ [] True .\n", randomOneClockFormula(dice));
  }
  INFO("seed " << seed << "\n" << system);
  auto [results, reference] = checkAndConfirm(system, properties);
  for (std::size_t order = 0; order < results.size(); ++order) {
    INFO(results[order]["text"]);
    if (order >= 30)
      CHECK(std::holds_alternative<ir::ClockObserver>(reference.query(order).observer) == (order % 2 == 0));
    if (order >= 30 && order % 2 == 0) CHECK(results[order]["verdict"] == results[order + 1]["verdict"]);
    if (results[order]["verdict"] != "holds") continue;
    for (const TimedWord& word : pathsOf(reference, order, 6)) REQUIRE(satisfies(word, reference.query(order).formula));
  }
}

TEST_CASE("the tightest bound of a random formula is where the definition's verdict flips") {
  const unsigned seed = GENERATE(range(0U, seedCount(10)));
  Dice dice(1000 + seed);
  const std::string system = randomSystem(dice, true);
  std::string properties;
  for (int index = 0; index < 20; ++index) {
    const std::string op = dice.among({"<>", "[]", "q U", "r R", "once", "historically"});
    const std::string window = dice.among({"[0,?]", "[0,?)", "[1,?]", "[?,inf)", "(?,inf)", "[?,4]"});
    const std::string context = dice.among({"", "[] ", "[] (p -> ", "<> ", "[] <> ", "O ~ ", "[][0,3] "});
    properties += fmt::format("{}({}{} {}){} .\n", context, op, window, randomFormula(dice, index % 2),
                              context.ends_with("-> ") ? ")" : "");
  }
  INFO("seed " << seed << "\n" << system);
  auto [results, reference] = checkAndConfirm(system, properties);
  for (std::size_t order = 0; order < results.size(); ++order) {
    INFO(results[order]);
    const std::vector<TimedWord> words = pathsOf(reference, order, 6);
    const ir::Query& query = reference.query(order);
    const bool weakens = std::get<ir::TableauObserver>(query.observer).weakens;
    const auto holdsAt = [&](const mpq_class& value) {
      return std::ranges::all_of(words, [&](const TimedWord& word) { return satisfies(word, query.formula, value); });
    };
    if (results[order]["value"] == "inf") {
      const bool always = results[order]["explanation"][0] == "The property holds for every value.";
      CHECK(holdsAt(0) == always);
      CHECK(holdsAt(40) == always);
      continue;
    }
    // Every age is a multiple of 1/2, so nothing changes within a quarter of the answer.
    const mpq_class value(results[order]["value"].get<std::string>());
    CHECK(holdsAt(value) == results[order]["attained"]);
    CHECK(holdsAt(value + mpq_class(1, 4)) == weakens);
    if (value > 0) CHECK(holdsAt(value - mpq_class(1, 4)) != weakens);
  }
}

}  // namespace rtmcc::test
