#pragma once

#include <gmpxx.h>

#include <memory>
#include <random>

#include "runtime/search/trace.h"
#include "runtime/tasks.h"
#include "runtime/zones/configuration.h"

namespace rtmcc::rt {

/// Seeded choices that are the same with every standard library.
class Chance {
 public:
  explicit Chance(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t below(std::uint64_t count) { return engine_() % count; }

 private:
  std::mt19937_64 engine_;
};

/// One run of a model, built move by move while the task's property is watched.
class Walk {
 public:
  virtual ~Walk() = default;

  /// The moves on offer, in words.
  virtual std::vector<std::string> choices() = 0;
  /// Takes a choice, by default as early as it can be. Throws UsageError for a delay that it does not allow.
  virtual void take(std::size_t choice, const std::optional<mpq_class>& delay) = 0;
  /// False if the run cannot go on.
  virtual bool takeAny(Chance& chance) = 0;
  /// Undoes the last move; there must be one.
  virtual void back() = 0;

  [[nodiscard]] virtual std::size_t moves() const = 0;
  /// Whether the run so far is a counterexample, whatever follows.
  [[nodiscard]] virtual bool isViolated() const = 0;
  /// Writes the trace, and the explanation of a violation.
  virtual void write(Result& result) = 0;
};

std::unique_ptr<Walk> walkTerms(Session& session);
/// Where a process has several initial locations, chance picks one.
std::unique_ptr<Walk> walkAutomata(const zones::Model& model, const automata::Query& query, Chance& chance);

/// The distinct steps from a state within its time bound. Only the model's side is set.
std::vector<Station> stationsAfter(Session& session, const Station& station);

/// The selected tasks that have a state to start from. Automata without properties get `blank`, which this fills in.
std::vector<Task> walkableTasks(const Description& description, const Options& options, automata::Query& blank);

/// Lets the user choose the moves, from standard input.
void converse(Walk& walk, Chance& chance, const std::function<void(const std::string&)>& say);

}  // namespace rtmcc::rt
