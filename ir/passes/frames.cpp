#include <algorithm>

#include "ir/passes/passes.h"
#include "ir/shapes.h"

namespace rtmcc::ir {

void dropFrames(Unit& unit) {
  const Signature& signature = unit.theory.signature;
  const Shapes shapes(unit.theory);
  for (Statement& rule : unit.theory.rules) {
    if (!rule.left->isApplication() || !signature[rule.left->symbol].isMultiset()) continue;
    const SymbolId collection = rule.left->symbol;
    std::vector<Term> patterns = rule.left->arguments;
    std::vector<Term> produced = signature.elements(collection, rule.right);
    const auto frame = std::ranges::find_if(patterns, [&](const Term& pattern) {
      return pattern->isVariable() && shapes.mayBeIdentity(pattern, collection) && contains(produced, pattern) &&
             occurrences(pattern, rule) == 2;
    });
    const bool anchored =
        std::ranges::any_of(patterns, [&](const Term& pattern) { return shapes.isRigid(pattern, collection); });
    if (frame == patterns.end() || !anchored || !signature[collection].frozen.empty()) continue;
    std::erase_if(produced, [&](const Term& part) { return equal(part, *frame); });
    patterns.erase(frame);
    rule.left = signature.apply(collection, std::move(patterns));
    rule.right = signature.apply(collection, std::move(produced));
  }
}

}  // namespace rtmcc::ir
