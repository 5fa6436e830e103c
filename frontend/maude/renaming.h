#pragma once

#include <map>
#include <string>
#include <vector>

#include "frontend/maude/part.h"

namespace rtmcc::frontend {

/// A map over the names in a module: what a renaming says, or what an instantiation amounts to.
struct Renaming {
  struct Operator {
    std::string from;
    /// Narrows `from` to the overloading in these kinds.
    std::optional<ProfileSyntax> profile;
    std::string to;
    OperatorAttributes syntax;
    /// For `op f(X) to term t`: the two terms, in place of `to`.
    std::optional<std::pair<NamedTerm, NamedTerm>> terms;
  };

  std::map<std::string, std::string> sorts;
  /// Replaced inside the braces of sort names and part keys: `List{X}` becomes `List{Nat}`.
  std::map<std::string, std::string> parameters;
  std::map<std::string, std::string> labels;
  std::vector<Operator> operators;

  /// Adds an item other than a map to a term.
  void add(const MappingSyntax& mapping);
  /// The new name of a sort or a kind.
  [[nodiscard]] std::string sort(const std::string& name) const;
};

/// Applies a renaming to a part of the module with this signature.
/// A part that does not change stays shared with its other importers; one that does gets `mark` added to its key.
std::shared_ptr<const Part> rename(const std::shared_ptr<const Part>& part, const Renaming& renaming,
                                   const ir::Signature& signature, const std::string& mark);

/// Applies only the sort part of a renaming to a term.
NamedTerm renameSorts(const NamedTerm& term, const Renaming& renaming);

}  // namespace rtmcc::frontend
