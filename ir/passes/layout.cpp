#include <fmt/core.h>

#include <algorithm>

#include "ir/passes/passes.h"
#include "ir/shapes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

class LayoutChooser {
 public:
  explicit LayoutChooser(const Unit& unit)
      : theory_(unit.theory), signature_(theory_.signature), shapes_(theory_), words_(signature_) {}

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
    for (const Term& element : signature_.elements(*layout.collection, initial->arguments[0])) {
      const auto sharesSlot = [&](const Term& other) {
        return other->symbol == element->symbol && equal(other->arguments[0], element->arguments[0]);
      };
      if (element->arguments.size() >= 2 && std::ranges::none_of(layout.residents, sharesSlot)) {
        layout.residents.push_back(element);
      }
    }
    return layout;
  }

  /// Nothing if equations, memberships or rules may act on the multiset in ways that a few elements do not decide.
  [[nodiscard]] std::optional<Components> componentsOf(SymbolId collection) const {
    const SymbolId braces = required(words_.braces);
    for (const SymbolId id : {braces, collection}) {
      if (shapes_.hasEquations(id) || shapes_.hasMemberships(id) || signature_[id].isFrozen(0) ||
          signature_[id].isFrozen(1) || !signature_[id].strategy.empty()) {
        return std::nullopt;
      }
    }
    Components components{collection, {}, {}, {}};
    for (std::size_t index = 0; index < theory_.rules.size(); ++index) {
      const Statement& rule = theory_.rules[index];
      if (rule.left->hasTop(braces) && !rule.duration && rule.right->hasTop(braces) &&
          addAction(components, index, rule.left->arguments[0], rule.right->arguments[0], true)) {
        continue;
      }
      if (shapes_.mayHaveTop(rule.left, braces)) components.globalRules.push_back(index);
      if (!shapes_.mayHaveTop(rule.left, collection) && !shapes_.mayBeIdentity(rule.left, collection)) continue;
      if (!rule.left->hasTop(collection) || !addAction(components, index, rule.left, rule.right, false))
        return std::nullopt;
    }
    return components;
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

  /// Accepts `p1 .. pn => t` for a part of the multiset, or `p1 .. pn C => t C` if `C` plays no other role.
  bool addAction(Components& components, std::size_t index, const Term& left, const Term& right, bool whole) const {
    const SymbolId collection = components.collection;
    const Statement& rule = theory_.rules[index];
    std::vector<Term> patterns = signature_.elements(collection, left);
    std::vector<Term> produced = signature_.elements(collection, right);
    const auto flexible = std::ranges::stable_partition(
        patterns, [&](const Term& pattern) { return shapes_.isRigid(pattern, collection); });
    if (flexible.size() > 1 || flexible.size() == patterns.size() || (flexible.empty() && whole)) return false;
    if (flexible.empty()) {
      components.actions.push_back({index, patterns, right});
      return true;
    }
    const Term frame = patterns.back();
    if (!frame->isVariable() || occurrences(frame, rule) != 2 || !contains(produced, frame) ||
        !shapes_.holdsUnions(frame->sort, collection) || !shapes_.mayBeIdentity(frame, collection)) {
      return false;
    }
    patterns.pop_back();
    std::erase_if(produced, [&](const Term& part) { return equal(part, frame); });
    components.actions.push_back({index, patterns, signature_.apply(collection, produced)});
    components.frameSorts.push_back(frame->sort);
    return true;
  }

  const Theory& theory_;
  const Signature& signature_;
  Shapes shapes_;
  Vocabulary words_;
};

}  // namespace

void layOutStates(Unit& unit) {
  const LayoutChooser chooser(unit);
  for (Query& query : unit.queries) {
    query.layout = chooser.layoutOf(query.initial);
    if (const auto collection = query.layout.collection; collection && !unit.components) {
      unit.components = chooser.componentsOf(*collection);
    }
  }
}

}  // namespace rtmcc::ir
