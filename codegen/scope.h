#pragma once

#include <functional>
#include <map>
#include <set>

#include "codegen/emitter.h"

namespace rtmcc::codegen {

/// What is known at one point of a statement's code: the values of its variables, and of the terms that it has
/// matched or evaluated so far.
struct Scope {
  /// Null if the term has no value yet. A postponed variable is built here.
  Word find(const ir::Term& term) {
    if (const auto later = postponed.find(term); later != postponed.end()) {
      values[term] = later->second();
      postponed.erase(later);
    }
    const auto found = values.find(term);
    return found != values.end() ? found->second : nullptr;
  }

  [[nodiscard]] bool binds(const ir::Term& variable) const {
    return values.contains(variable) || postponed.contains(variable);
  }

  std::map<ir::Term, Word, ir::TermLess> values;
  /// Variables for the rest of a collection, which is built only if and when it is used.
  std::map<ir::Term, std::function<Word()>, ir::TermLess> postponed;
  /// Variables whose values may be unevaluated.
  std::set<ir::Term, ir::TermLess> lazy;
};

}  // namespace rtmcc::codegen
