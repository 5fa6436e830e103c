// Holds the observers against the definition of MTL, on automata whose runs are a few known periodic words.
#include <fmt/format.h>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

/// An instant, or the open unit interval between two. Times are in halves, so the intervals have the odd ones.
struct Spot {
  int time = 0;
  int sinceStep = 0;
  int labels = 0;
  bool signals = false;

  [[nodiscard]] bool isOpen() const { return time % 2 == 1; }
};

struct Stage {
  int labels;
  int wait;
  /// Whether the step out of it is `e`.
  bool signals;
};

struct Lasso {
  std::vector<Stage> stages;
  std::size_t loop = 0;
};

/// Enough turns of a lasso for every look into the past to have become periodic.
struct Word {
  std::vector<Spot> spots;
  int period = 0;
  int periodTime = 0;

  Word(const Lasso& lasso, bool dense) {
    spots.push_back({0, 0, lasso.stages[0].labels});
    for (std::size_t at = 0, turns = 0; turns < 16;) {
      const Stage& stage = lasso.stages[at];
      if (at == lasso.loop) std::tie(period, periodTime) = std::pair(size(), spots.back().time);
      const int start = spots.back().time;
      for (int half = dense ? 1 : 2; half <= 2 * stage.wait; half += dense ? 1 : 2)
        spots.push_back({start + half, half, stage.labels});
      at = at + 1 < lasso.stages.size() ? at + 1 : lasso.loop;
      turns += at == lasso.loop;
      spots.push_back({spots.back().time, 0, lasso.stages[at].labels, stage.signals});
    }
    period = size() - period;
    periodTime = spots.back().time - periodTime;
  }

  [[nodiscard]] int size() const { return static_cast<int>(spots.size()); }
  [[nodiscard]] int fold(int index) const { return index < size() ? index : fold(index - period); }
  [[nodiscard]] int time(int index) const {
    return index < size() ? spots[index].time : time(index - period) + periodTime;
  }
};

using Truths = std::vector<bool>;

/// A formula with its truth at each spot of each word.
struct Sample {
  std::string text;
  std::vector<Truths> truths;
};

/// In halves.
struct Window {
  int lower = 0;
  int upper = 1000;
  bool lowerOpen = false;
  bool upperOpen = true;

  [[nodiscard]] bool contains(int distance) const {
    return distance >= lower + lowerOpen && distance <= upper - upperOpen;
  }
  /// Whether it meets the distances to an open interval, whose middle is this far away.
  [[nodiscard]] bool touches(int distance) const {
    return lower + lowerOpen <= upper - upperOpen && lower <= distance && upper >= std::max(distance, 1);
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{}{},{}{}", lowerOpen ? '(' : '[', lower / 2, upper == 1000 ? "inf" : std::to_string(upper / 2),
                       upperOpen ? ')' : ']');
  }
};

bool until(const Word& word, const Truths& hold, const Truths& goal, const Window& window, int from) {
  if (goal[from] && window.contains(0)) return true;
  for (int at = from; at < word.size() + 10 * word.period; ++at) {
    const int spot = word.fold(at);
    const int distance = word.time(at) - word.time(from);
    if (goal[spot] && (word.spots[spot].isOpen() ? hold[spot] && window.touches(distance) : window.contains(distance)))
      return true;
    if (!hold[spot]) return false;
  }
  return false;
}

bool once(const Word& word, const Truths& goal, const Window& window, int from) {
  for (int at = from; at >= 0; --at) {
    const int distance = word.time(from) - word.time(at);
    if (goal[at] && (window.contains(distance) || (word.spots[at].isOpen() && window.touches(distance)))) return true;
  }
  return false;
}

class Generator {
 public:
  Generator(Dice& dice, const std::vector<Word>& words, bool dense) : dice_(dice), words_(words), dense_(dense) {}

  Sample formula(int depth, bool outermost, bool past = false) {
    if (depth == 0) return atom();
    const int kind = dice_.below(past ? 4 : 11);
    const Sample left = formula(depth - 1, outermost && kind < 2, past || kind == 2 || kind == 3);
    if (kind == 0) return negate(left);
    if (kind == 2 || kind == 3) {
      const Window window = this->window(dense_ ? dice_.below(2) : dice_.below(4));
      return build("once" + window.text() + " " + left.text,
                   [&](int word, int at) { return once(words_[word], left.truths[word], window, at); });
    }
    if (kind == 4) {
      return build("O " + left.text, [&](int word, int at) -> bool {
        return left.truths[word][words_[word].spots[at].isOpen() ? at : words_[word].fold(at + 1)];
      });
    }
    const Sample right = kind > 7 ? build("True", [](int, int) { return true; })
                                  : formula(dice_.below(depth), outermost && kind < 2, past);
    if (kind == 1)
      return build(left.text + " \\/ " + right.text,
                   [&](int word, int at) { return left.truths[word][at] || right.truths[word][at]; });
    Window window = this->window(dice_.below(outermost || !dense_ ? 4 : 3));
    if (window.lower == 0) window.lowerOpen = dice_.oneIn(2);
    const Sample whole = build(right.text + " U" + window.text() + " " + left.text, [&](int word, int at) {
      return until(words_[word], right.truths[word], left.truths[word], window, at);
    });
    return dice_.oneIn(2) ? negate(whole) : whole;
  }

 private:
  Sample build(const std::string& text, const std::function<bool(int, int)>& truth) const {
    Sample sample{"(" + text + ")", {}};
    for (int word = 0; word < std::ssize(words_); ++word) {
      sample.truths.emplace_back();
      for (int at = 0; at < words_[word].size(); ++at) sample.truths.back().push_back(truth(word, at));
    }
    return sample;
  }

  [[nodiscard]] Sample negate(const Sample& sample) const {
    return build("~ " + sample.text, [&](int word, int at) { return !sample.truths[word][at]; });
  }

  Sample atom() {
    const int kind = dice_.below(7);
    const int bound = dice_.below(3);
    const std::array texts{"p", "q", "p", "q", "e!", "x > {}", "x >= {}"};
    const Sample sample = build(fmt::format(fmt::runtime(texts[kind]), bound), [&](int word, int at) {
      const Spot& spot = words_[word].spots[at];
      if (kind < 4) return (spot.labels >> kind % 2 & 1) != 0;
      return kind == 4 ? spot.signals : spot.sinceStep >= 2 * bound + (kind == 5);
    });
    return dice_.oneIn(2) ? negate(sample) : sample;
  }

  /// With no end, an upper one, a lower one, or both.
  Window window(int ends) {
    Window window;
    if (ends >= 2) window = {2 * dice_.below(4), window.upper, dice_.oneIn(2), true};
    if (ends % 2 == 1) window = {window.lower, window.lower + 2 * dice_.below(4), window.lowerOpen, dice_.oneIn(2)};
    return window;
  }

  Dice& dice_;
  const std::vector<Word>& words_;
  bool dense_;
};

Lasso randomLasso(Dice& dice) {
  Lasso lasso;
  for (int count = 2 + dice.below(4); count > 0; --count)
    lasso.stages.push_back({dice.below(4), dice.below(4), dice.oneIn(2)});
  lasso.loop = dice.below(static_cast<int>(lasso.stages.size()));
  lasso.stages.back().wait = 1 + dice.below(3);
  return lasso;
}

std::string modelOf(const std::vector<Lasso>& lassos) {
  std::string places = "system:words\nevent:e\nevent:t\nclock:1:x\nprocess:P\nlocation:P:unused{labels:p,q}\n";
  std::string edges = "edge:P:unused:unused:e\n";
  for (std::size_t word = 0; word < lassos.size(); ++word) {
    const std::vector<Stage>& stages = lassos[word].stages;
    for (std::size_t at = 0; at < stages.size(); ++at) {
      places +=
          fmt::format("location:P:l{}_{}{{{}invariant:x<={} : labels:{}}}\n", word, at, at == 0 ? "initial: : " : "",
                      stages[at].wait, std::array{"", "p", "q", "p,q"}[stages[at].labels]);
      edges += fmt::format("edge:P:l{0}_{1}:l{0}_{2}:{3}{{provided:x=={4} : do:x=0}}\n", word, at,
                           at + 1 < stages.size() ? at + 1 : lassos[word].loop, stages[at].signals ? "e" : "t",
                           stages[at].wait);
    }
  }
  return places + edges;
}

void compareWithDefinition(unsigned seed, bool dense) {
  Dice dice(seed);
  std::vector<Lasso> lassos;
  std::vector<Word> words;
  for (int count = dice.oneIn(3) ? 2 : 1; count > 0; --count)
    words.emplace_back(lassos.emplace_back(randomLasso(dice)), dense);
  const Workspace workspace;
  Arguments arguments{workspace.write("words.tck", modelOf(lassos)), "--tick", dense ? "dense" : "def 1"};
  std::vector<bool> expected;
  while (expected.size() < 80) {
    const Sample sample = Generator(dice, words, dense).formula(1 + dice.below(3), true);
    for (const bool wanted : {true, false}) {
      arguments.insert(arguments.end(), {"-f", (wanted ? "" : "~ ") + sample.text});
      expected.push_back(std::ranges::all_of(sample.truths, [&](const Truths& truths) { return truths[0] == wanted; }));
    }
  }
  const Json results = workspace.results(arguments);
  for (std::size_t at = 0; at < expected.size(); ++at) {
    INFO("seed " << seed << "\n" << modelOf(lassos) << results[at]["text"]);
    REQUIRE(results[at]["verdict"] == (expected[at] ? "holds" : "violated"));
  }
}

TEST_CASE("dense time gives MTL the meaning of its definition", "[automata]") {
  for (unsigned seed = 0; seed < seedCount(20); ++seed) compareWithDefinition(seed, true);
}

TEST_CASE("sampled automata give MTL the meaning of its definition", "[automata]") {
  for (unsigned seed = 0; seed < seedCount(8); ++seed) compareWithDefinition(seed, false);
}

}  // namespace
}  // namespace rtmcc::test
