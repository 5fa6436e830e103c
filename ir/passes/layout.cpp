#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

class LayoutChooser {
 public:
  explicit LayoutChooser(const Unit& unit) : signature_(unit.theory.signature), words_(signature_) {}

  [[nodiscard]] Layout layoutOf(const Term& initial) const {
    Layout layout;
    const bool braced = initial->normal && words_.braces && initial->hasTop(*words_.braces);
    layout.collection = braced ? collectionOf(initial->arguments[0]) : std::nullopt;
    if (!layout.collection) {
      std::size_t slots = 0;
      layout.skeleton = skeletonOf(initial, initial->normal, slots);
      return layout;
    }
    layout.skeleton =
        signature_.apply(initial->symbol, {makeVariable("#elements", signature_.kindOf(*layout.collection))});
    // Elements with the same operator and the same first argument share a slot.
    std::map<SymbolId, std::set<Term, TermLess>> names;
    for (const Term& element : signature_.elements(*layout.collection, initial->arguments[0])) {
      if (element->arguments.size() >= 2 && names[element->symbol].insert(element->arguments[0]).second)
        layout.residents.push_back(element);
    }
    return layout;
  }

 private:
  [[nodiscard]] std::optional<SymbolId> collectionOf(const Term& system) const {
    for (const SymbolId id : signature_.symbols()) {
      const Symbol& symbol = signature_[id];
      if (!symbol.isMultiset() || symbol.primitive != Primitive::None ||
          signature_.kindOf(id) != signature_.kindOf(system))
        continue;
      if (system->hasTop(id) || !signature_.isKind(signature_.leastSort(id, std::array{system->sort, system->sort})))
        return id;
    }
    return std::nullopt;
  }

  /// Opens the wrappers of a term and the first tuple inside them. Lists stay whole, as they change their length.
  Term skeletonOf(const Term& term, bool open, std::size_t& slots) const {
    const auto nests = [&](const Declaration& one) {
      return std::ranges::count(one.domain, one.range) > 0 && !signature_.isKind(one.range);
    };
    if (!open || term->arguments.empty() || !signature_[term->symbol].isFree() ||
        !signature_[term->symbol].strategy.empty() ||
        std::ranges::any_of(signature_[term->symbol].declarations, nests)) {
      return makeVariable(fmt::format("#slot-{}", ++slots), signature_.kindOf(term));
    }
    std::vector<Term> arguments;
    for (const Term& argument : term->arguments)
      arguments.push_back(skeletonOf(argument, term->arguments.size() == 1, slots));
    return signature_.apply(term->symbol, std::move(arguments));
  }

  const Signature& signature_;

  Vocabulary words_;
};

}  // namespace

void layOutStates(Unit& unit) {
  const LayoutChooser chooser(unit);
  for (Query& query : unit.queries) query.layout = chooser.layoutOf(query.initial);
}

}  // namespace rtmcc::ir
