#pragma once

#include <string>
#include <vector>

#include "runtime/interface/description.h"
#include "runtime/report/options.h"
#include "runtime/report/result.h"

namespace rtmcc::rt {

/// A query of a unit, or else one about the automata.
struct Task {
  const UnitInfo* unit = nullptr;
  const QueryInfo* query = nullptr;
  const automata::Query* ofAutomata = nullptr;

  [[nodiscard]] const std::string& name() const { return query != nullptr ? query->name : ofAutomata->name; }
  /// A result that so far says only what was asked, and of which sampling.
  [[nodiscard]] Result title() const;
};

/// In the order written, and then the mutants.
std::vector<Task> allTasks(const Description& description);

/// Those that the command line asks for. Throws UsageError if there are none.
std::vector<Task> selectTasks(const Description& description, const Options& options);

}  // namespace rtmcc::rt
