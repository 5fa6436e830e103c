#pragma once

#include <string>
#include <vector>

#include "common/fields.h"

namespace rtmcc {

/// A variant of a pattern, compiled as a property of its own, and what its verdict says about the pattern.
struct Mutant {
  /// The names of the two properties.
  std::string pattern;
  std::string name;
  /// For a mutant with `?`: the sentence for a value, which goes after it, and the one for none.
  std::string ifHolds;
  std::string ifViolated;
  RTMCC_FIELDS(pattern, name, ifHolds, ifViolated)
};

/// What a checker is to do with mutants.
struct Mutation {
  bool diagnoses = false;
  bool generatesTests = false;
  std::vector<Mutant> mutants;
  RTMCC_FIELDS(diagnoses, generatesTests, mutants)
};

}  // namespace rtmcc
