#pragma once

#include "runtime/zones/observer.h"

namespace rtmcc::rt::zones {

/// One search of a query.
struct Problem {
  const Model& model;
  /// Without a `?`.
  const Query& query;
  /// If not 0, a move makes progress only once this much time has passed since the last that did.
  std::int64_t period = 0;
  std::shared_ptr<SampledStates> sampledStates = makeSampledStates();
};

/// The observer that reads runs as the query does.
std::unique_ptr<Observer> makeObserver(const Problem& problem, Configuration& configuration);

/// A symbolic state of the model and the observer.
struct State {
  std::vector<std::uint64_t> key;
  Zone zone;
};

/// A transition of the product, with all that is needed to replay it on concrete clocks.
struct Move {
  /// Empty if only time or the observer moves.
  std::span<const Offer> step;
  /// The length of a tick of sampled time, which comes before the guard.
  std::int64_t tick = 0;
  /// The step's own constraints come first.
  Constraints guard;
  std::ptrdiff_t stepConstraints = 0;
  Resets resets;
  /// Of the target.
  Constraints invariant;
  bool delays = false;
  /// The observer's open promises, and `stalls` unless the move counts as progress.
  std::uint64_t pending = 0;
  State target;
  PackedZone packed;

  static constexpr std::uint64_t stalls = std::uint64_t{1} << 63;
};

/// Why a run may end in a state.
enum class Ending : std::uint8_t { Reached, Deadlock, WaitsForEver };

/// The product of a network and an observer, as a graph of extrapolated zones. Each thread has its own.
class Space {
 public:
  using Visitor = std::function<void(const Move&)>;
  using GoalVisitor = std::function<void(const Constraints&, Ending)>;

  explicit Space(const Problem& problem);
  Space(const Space&) = delete;
  Space& operator=(const Space&) = delete;

  [[nodiscard]] std::uint32_t words() const { return move_.target.key.size(); }
  void start(const Visitor& visit);
  void successors(const State& state, const Visitor& visit);
  /// Visits convex parts of the state in which the search is over. The configuration then holds the state.
  void goals(const State& state, const GoalVisitor& visit);
  void unpack(const std::uint64_t* key, const std::uint8_t* zone, State& state);
  /// A state in a form that another rank or a later run can read. `load` fills in what a store needs of a move.
  void save(const std::uint64_t* key, std::span<const std::uint8_t> zone, std::uint32_t width, Sink& sink) const;
  void load(Source& source, Move& move);
  /// Whether the state can lie on an accepting cycle.
  [[nodiscard]] bool persists(const State& state) const;

  Zones zones;
  Configuration configuration;

 private:
  [[nodiscard]] const std::uint64_t* observed(const State& state) const { return state.key.data() + modelWords_; }
  void startFrom(const State& origin);
  void takeSteps(const State& state);
  void passTime(const State& state);
  void sample(const State& state);
  /// Begins a move that leaves the model where it is.
  void stay(const State& state);
  /// Completes the move so far in every way in which the observer reads the position.
  void observe(const State& source, Position::Kind kind);
  void arrive(const State& source);
  /// Whether a state at an instant takes in the delay after it, which spares the states of a stretch that would only
  /// pass the observer's obligations on. The configuration holds the state.
  bool idles(const std::uint64_t* observer);
  void findLimits(const std::uint64_t* key);
  /// Fills in where `deadlock` is true and false.
  void findDeadlocks(const State& state, Position& position);
  void maximalEnds(const State& state, const GoalVisitor& visit);

  const Problem& problem_;
  const Query& query_;
  std::uint32_t modelWords_;
  Stepper stepper_;
  std::unique_ptr<Observer> observer_;
  /// A second observer, to ask while the first is reading.
  std::unique_ptr<Observer> idler_;
  bool usesDeadlock_;
  /// Whether the runs are UPPAAL's maximal ones, which may be Zeno or end.
  bool maximal_;
  const Visitor* visit_ = nullptr;
  /// Whether the model itself could move.
  bool arrived_ = false;
  /// Whether moves that leave the observer as it is are covered by the source's own delay.
  bool skipsIdling_ = false;
  Move move_;
  Limits limits_;
};

}  // namespace rtmcc::rt::zones
