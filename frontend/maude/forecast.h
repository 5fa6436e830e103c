#pragma once

#include <map>
#include <optional>
#include <vector>

#include "frontend/maude/grammar.h"

namespace rtmcc::frontend {

/// The terms that are wanted at some token.
struct Goal {
  /// Nothing for any term.
  std::optional<ir::SortId> kind;
  int precedence = anyPrecedence;
  /// The chain whose next element is wanted, which is thus not wanted itself.
  const Grammar::Production* within = nullptr;

  auto operator<=>(const Goal&) const = default;
};

/// Tells which productions can lead to a goal in one run of tokens: Earley's prediction, as a table of left corners.
class Forecast {
 public:
  Forecast(const Grammar& grammar, Tokens tokens);

  /// Whether a production gives a term that the goal wants, or the first argument on the way to one.
  bool leadsTo(const Grammar::Production& production, const Goal& goal);

 private:
  /// For each kind, the highest precedence with which a term of it can begin the goal.
  using Corners = std::map<ir::SortId, int>;

  [[nodiscard]] bool leadsTo(const Grammar::Production& production, const Goal& goal, const Corners& corners) const;
  [[nodiscard]] Corners cornersOf(const Goal& goal) const;

  const ir::Signature& signature_;
  /// The productions that begin with an argument, and all of whose tokens occur in the run.
  std::vector<const Grammar::Production*> possible_;
  std::map<Goal, Corners> corners_;
};

}  // namespace rtmcc::frontend
