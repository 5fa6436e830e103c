#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "frontend/maude/grammar.h"

namespace rtmcc::frontend {

/// The tokens that may come after a term, besides the end of the run. The empty word stands for another term.
using Sequels = std::set<std::string>;

/// The terms that are wanted at some token.
struct Goal {
  /// Nothing for any term.
  std::optional<ir::SortId> kind;
  int precedence = anyPrecedence;
  /// The chain whose next element is wanted, which is thus not wanted itself.
  const Grammar::Production* within = nullptr;
  /// Null for anything. A list that nests to the right then has a reading for each of its stretches.
  const Sequels* sequels = nullptr;

  auto operator<=>(const Goal&) const = default;

  [[nodiscard]] bool wants(ir::SortId ofKind, int ofPrecedence, const Grammar::Production* ofChain) const {
    return !kind || (ofKind == kind && ofPrecedence <= precedence && (ofChain == nullptr || ofChain != within));
  }
};

/// Looks ahead in one run of tokens: which productions can lead to a goal, which is Earley's prediction as a table of
/// left corners, and what may follow each argument.
class Forecast {
 public:
  Forecast(const Grammar& grammar, Tokens tokens);

  /// Whether a production gives a term that the goal wants, or the first argument on the way to one.
  bool leadsTo(const Grammar::Production& production, const Goal& goal);
  /// The goal for one argument of a production that is tried for `outer`.
  Goal argumentOf(const Grammar::Production& production, std::size_t item, const Goal& outer);
  /// Equal sets get one address, so that their goals are equal.
  const Sequels* share(Sequels sequels) { return &*sequels_.insert(std::move(sequels)).first; }

 private:
  /// For each kind, the highest precedence with which a term of it can begin the goal.
  using Corners = std::map<ir::SortId, int>;

  [[nodiscard]] bool gives(const Grammar::Production& production, const Goal& goal) const {
    return goal.wants(signature_.kindOf(production.symbol), production.precedence, &production);
  }
  [[nodiscard]] bool leadsTo(const Grammar::Production& production, const Goal& goal, const Corners& corners) const;
  [[nodiscard]] Corners cornersOf(const Goal& goal) const;
  /// What may follow a whole application: the goal's own sequels, and whatever makes it a first argument.
  const Sequels* sequelsOf(const Grammar::Production& production, const Goal& goal);

  const ir::Signature& signature_;
  /// The productions that begin with an argument, and all of whose tokens occur in the run, by that argument's kind.
  std::map<ir::SortId, std::vector<const Grammar::Production*>> possible_;
  std::map<Goal, Corners> corners_;
  std::set<Sequels> sequels_;
  std::map<std::tuple<const Grammar::Production*, std::size_t, Goal>, const Sequels*> afterArguments_;
};

}  // namespace rtmcc::frontend
