#pragma once

#include <vector>

#include "runtime/search/breadth_first.h"

namespace rtmcc::rt {

/// One match of a search's goal. Its terms are interned.
struct Hit {
  BreadthFirst::Target where;
  /// The match is in the initial state, to which a step from `where` leads back.
  bool returns = false;
  Value state = nothing;
  Value time = nothing;
  Value bindings = nothing;
  /// Only under `--show-paths`.
  std::vector<Key> path{};

  void save(StateWriter& writer) const;
  static Hit load(StateReader& reader);
};

/// Adds the distinct matches of the goal in the current state; returns whether there are any.
bool matchGoal(const QueryInfo& query, Explorer& explorer, BreadthFirst::Target where, std::vector<Hit>& hits);

/// Whether a time lies before another, in the model's own order.
bool precedes(Session& session, Value time, Value other);

Solution solutionOf(Session& session, Space& space, const Hit& hit);

}  // namespace rtmcc::rt
