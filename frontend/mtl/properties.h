#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/question.h"
#include "frontend/source.h"
#include "frontend/token.h"
#include "ir/formula.h"

namespace rtmcc::frontend {

/// An end that is left out is 0 or infinity.
struct IntervalSyntax {
  std::vector<Token> lower;
  std::vector<Token> upper;
  bool lowerOpen = false;
  bool upperOpen = false;
  ir::Location location;
  /// Written as `{>= 2}`, which speaks of the first occurrence of the goal.
  bool braced = false;
};

/// A formula as written, with its atoms and bounds still runs of tokens.
struct FormulaSyntax {
  /// The operator in its plain spelling, such as `[]` or `separated`; empty for an atom.
  Token op;
  std::optional<IntervalSyntax> interval;
  std::vector<FormulaSyntax> operands;
  std::vector<Token> atom;
};

/// One of `patterns()`, with what the user wrote for `P`, `Q` and `k`.
struct PatternUse {
  std::size_t index = 0;
  std::map<std::string, FormulaSyntax> operands;
  std::vector<Token> bound;
};

struct PropertySyntax {
  /// Empty if the property has no name.
  Token name;
  std::vector<Token> text;
  FormulaSyntax formula;
  std::optional<PatternUse> pattern;
};

/// Its own name, or one from its place among the properties.
inline std::string nameOf(const PropertySyntax& property, std::size_t index) {
  return property.name.text.empty() ? "property-" + std::to_string(index + 1) : property.name.text;
}

struct PropertyFile {
  /// The words after `module`, `init`, `tick`, `time`, `paths` and `environment`.
  std::map<std::string, std::vector<Token>> settings;
  std::vector<PropertySyntax> properties;

  /// Replaces settings by the command line's. Throws if one of those is empty.
  void overrideWith(const std::map<std::string, SourcePtr>& overrides);
  /// Nothing if it is not set.
  [[nodiscard]] Tokens setting(const std::string& name) const;
  /// The words of the time after `<` or `<=`, and whether it is `<`.
  [[nodiscard]] std::optional<std::pair<Tokens, bool>> timeBound() const;
  [[nodiscard]] std::optional<Paths> paths() const;
};

/// The words with which an entry of a property file can begin.
inline const std::vector<std::string>& entryKeywords() {
  static const std::vector<std::string> keywords = {"property", "module", "init", "tick", "time", "paths"};
  return keywords;
}

PropertyFile parsePropertyFile(const SourcePtr& source);

/// Parses the text of one formula.
PropertySyntax parseProperty(const SourcePtr& source);

/// Parses a formula that stands inside a model, from the word at `first` to the one at `last`.
PropertySyntax parseProperty(const SourcePtr& source, const ir::Location& first, const ir::Location& last);

/// What a model's language makes of the terms in a formula.
class TermMeaning {
 public:
  virtual ~TermMeaning() = default;
  virtual ir::Formula atom(Tokens tokens) = 0;
  virtual mpq_class number(Tokens tokens) = 0;
};

struct LoweredFormula {
  ir::Formula formula;
  /// The premises of the parts `[] (premise -> ...)`.
  std::vector<ir::Formula> triggers;
  bool asksForBound = false;
};

LoweredFormula lowerFormula(const FormulaSyntax& syntax, TermMeaning& meaning);

/// The same formula. Throws if it is beyond the limit.
ir::Formula requireSmall(ir::Formula formula, const ir::Location& location);

/// Applies an operator of Maude's LTL, given by its plain spelling. Nothing if there is no such operator.
ir::Formula applyConnective(const std::string& op, const ir::Interval& interval,
                            const std::vector<ir::Formula>& operands);

}  // namespace rtmcc::frontend
