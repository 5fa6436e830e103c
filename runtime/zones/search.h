#pragma once

#include <optional>

#include "runtime/report/result.h"
#include "runtime/system/team.h"
#include "runtime/zones/store.h"

namespace rtmcc::rt {
class Journal;
}

namespace rtmcc::rt::zones {

/// A path of the product that a search found, with what is needed to follow it again.
struct Path {
  struct Stop {
    Ref state = 0;
    /// The move here leaves no more than this pending.
    std::uint64_t pending = ~std::uint64_t{0};
  };

  Problem problem;
  std::shared_ptr<Store> store;
  std::vector<Stop> stops;
  /// The stop to which the last one returns; without it, the last one holds a goal.
  std::optional<std::size_t> loop;
};

/// What the searches of a query run on.
struct Means {
  Team& team;
  Journal& journal;
  /// Null without `--stats`.
  Statistics* statistics = nullptr;
};

/// The largest values that an inspector has seen. They are all that it may gather, as they are saved with the search.
struct Peaks {
  static constexpr std::int64_t none = INT64_MIN;

  void raise(std::size_t index, std::int64_t value) {
    for (std::int64_t seen = values[index].load(std::memory_order_relaxed);
         value > seen && !values[index].compare_exchange_weak(seen, value);) {
    }
  }

  std::array<std::atomic<std::int64_t>, 2> values{none, none};
};

/// Says whether a search may stop at a state. It is called from all threads.
using Inspector = std::function<bool(Space&, const State&)>;

/// A shortest path to a state at which the search may stop. `variant` tells apart the inspectors of one problem.
std::optional<Path> reach(const Problem& problem, const Means& means, const std::string& variant, Peaks& peaks,
                          const Inspector& inspect);

/// An accepted run that has no accepted prefix, if there is one.
std::optional<Path> findCycle(const Problem& problem, const Means& means);

/// Whether a clock takes arbitrarily large values in the goals.
bool growsWithoutBound(const Problem& problem, const Means& means, std::uint32_t clock);

/// Finds exact delays for a path, replays them, and writes the trace.
void reportRun(const Path& path, Result& result);

/// Answers one query.
void answer(const Model& model, const Query& query, const Means& means, Result& result);

/// The reachable part of the coarsest time-abstracting bisimulation, in Graphviz's language.
std::string quotientDot(const Model& model);

}  // namespace rtmcc::rt::zones
