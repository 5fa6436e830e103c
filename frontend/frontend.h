#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/source.h"
#include "ir/program.h"

namespace rtmcc::frontend {

/// The inputs of one compilation.
struct Request {
  std::vector<SourcePtr> models;
  SourcePtr propertyFile;
  std::vector<SourcePtr> formulas;
  /// By the names of the property file's settings, which they override. `time` may leave out its `<=`.
  std::map<std::string, SourcePtr> overrides;
  /// False under `--no-reduce`.
  bool reduce = true;
  /// What `--mutants` and `--gen-tests` ask for; no mutants yet.
  Mutation mutation{};
};

/// Reads the inputs into IR. Throws ir::InputError. A model without properties or commands gives a unit without
/// queries.
ir::Program read(const Request& request);

}  // namespace rtmcc::frontend
