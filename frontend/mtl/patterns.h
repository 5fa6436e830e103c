#pragma once

#include <span>

#include "common/mutant.h"
#include "frontend/mtl/properties.h"

// The patterns of González, Cristiá and Luna, "Verification of quantitative temporal properties in RealTime-DEVS".
namespace rtmcc::frontend {

struct Pattern {
  struct Variant {
    const char* name;
    const char* formula;
    const char* ifHolds;
    const char* ifViolated;
  };

  /// How it is written, with `P`, `Q` and `k` for what the user fills in.
  std::vector<std::string> statement;
  const char* formula;
  std::vector<Variant> mutants;
  /// Whether its verdict is monotone in `k`, so that `?` has an answer.
  bool monotone = true;
};

std::span<const Pattern> patterns();

/// Whether a word of a statement is one for the user to fill in.
inline bool isHole(const std::string& word) { return word.size() == 1; }

/// Fills in a formula over `P`, `Q` and `k`.
FormulaSyntax instantiate(const char* formula, const PatternUse& use);

/// The mutants of a property, if it is a pattern and `mutation` has a use for them; they are noted there.
std::vector<PropertySyntax> mutantsOf(const PropertySyntax& property, const std::string& name, Mutation& mutation);

}  // namespace rtmcc::frontend
