#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/question.h"
#include "common/quotation.h"

namespace rtmcc::rt {

enum class Verdict : std::uint8_t { Holds, Violated, Inconclusive, Answered };

/// A new value of something that a timeline draws. It lasts until the next one; a clock's runs on with time.
struct Sample {
  enum class Kind : std::uint8_t { Proposition, Clock, Variable };

  Kind kind = Kind::Variable;
  std::string name;
  /// Empty once it no longer exists.
  std::string value;
  /// When it changed, if that was during the delay that led to the step.
  std::string since;
};

/// One arrow of a sequence chart. An end is empty where no object or process stands there.
struct Message {
  static constexpr std::uint64_t never = ~std::uint64_t{0};

  std::string text;
  std::string from;
  std::string to;
  /// The step that takes it.
  std::uint64_t arrival = never;
};

struct TraceStep {
  /// Empty at the start of a trace.
  std::string rule;
  std::string time;
  /// After the first step, only JSON and the page need the whole state.
  std::string state;
  std::vector<std::string> changes;
  /// These may be left out unless a page or a waveform is wanted. The messages are those that the step sends.
  std::vector<Sample> samples;
  std::vector<Message> messages;
  std::vector<Quotation> sources;
};

/// A demand of the property that a trace fails.
struct Breach {
  enum class Kind : std::uint8_t { RanOut, Broken, NeverMet };

  Kind kind = Kind::Broken;
  std::string demand;
  /// The steps at or after which it opened and failed, and the times.
  std::uint64_t opened = 0;
  std::uint64_t failed = 0;
  std::string openedAt;
  std::string failedAt;
  /// The time at which its window closes; empty if it has no end.
  std::string deadline;
};

struct Solution {
  std::string state;
  /// Empty unless the command keeps time.
  std::string time;
  std::vector<std::pair<std::string, std::string>> bindings;
  std::vector<TraceStep> trace;
};

/// A test: what the environment does, and what the system answers. Windows count from the start.
struct TimedWord {
  struct Input {
    std::string action;
    /// Since the previous input.
    std::string delay;
    std::string time;
  };
  struct Output {
    std::string action;
    /// How many inputs come before it.
    std::size_t after = 0;
    std::string earliest;
    std::string latest;
    bool earliestOpen = false;
    bool latestOpen = false;
  };

  std::vector<Input> inputs;
  std::vector<Output> outputs;
  std::string duration;
};

struct MutantResult {
  std::string name;
  std::string formula;
  Verdict verdict = Verdict::Inconclusive;
  std::string value;
  std::string sentence;
  std::optional<TimedWord> test;
};

/// What `--stats` adds to a result.
struct Statistics {
  struct Count {
    std::string name;
    std::uint64_t amount = 0;
  };

  /// How many transitions each rule, or each edge of an automaton, took part in. Zero if it never fired.
  std::vector<Count> firings;
  /// The bytes of each part of the search.
  std::vector<Count> memory;
};

/// The outcome of one property or command, as text.
struct Result {
  QueryKind kind = QueryKind::Check;
  std::string name;
  std::string text;
  Verdict verdict = Verdict::Inconclusive;
  std::string reason;
  /// What the result holds for; each is empty where it does not apply.
  std::string sampling;
  std::string timeBound;
  std::string paths;
  /// Empty unless the result is that of one run.
  std::string seed;
  /// What was done to make the space smaller.
  std::vector<std::string> reductions;

  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  double seconds = 0;

  std::vector<TraceStep> trace;
  std::optional<std::size_t> loop;
  std::vector<std::string> explanation;
  std::vector<Breach> breaches;
  std::vector<Solution> solutions;
  /// What `value` is the value of.
  std::string unknown = "?";
  std::string value;
  bool attained = false;
  std::vector<std::string> warnings;
  std::optional<Statistics> statistics;

  /// A finite trace as a test, if the model has an environment.
  std::optional<TimedWord> word;
  std::vector<MutantResult> mutants;
  bool hasTests = false;

  [[nodiscard]] bool hasSolutions() const { return kind != QueryKind::Check && kind != QueryKind::Tightest; }
  /// Whether its own search, or that of a mutant, gave no answer.
  [[nodiscard]] bool isIncomplete() const {
    return verdict == Verdict::Inconclusive ||
           std::ranges::count(mutants, Verdict::Inconclusive, &MutantResult::verdict) > 0;
  }
};

std::string_view nameOf(Verdict verdict);

/// One result for a reader.
std::string resultText(const Result& result);

/// All results as one JSON object.
std::string resultsJson(std::span<const Result> results);

}  // namespace rtmcc::rt
