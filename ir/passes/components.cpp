#include <fmt/core.h>

#include <algorithm>

#include "ir/matcher.h"
#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

class ComponentFinder {
 public:
  ComponentFinder(const Theory& theory, SymbolId collection)
      : theory_(theory),
        signature_(theory.signature),
        shapes_(theory),
        words_(signature_),
        braces_(required(words_.braces)),
        collection_(collection) {
    components.collection = collection;
  }

  /// Returns false if equations, memberships or rules may act on the multiset in ways that a few elements do not
  /// decide.
  bool sortRules() {
    for (const SymbolId id : {braces_, collection_}) {
      const Symbol& symbol = signature_[id];
      if (shapes_.hasEquations(id) || shapes_.hasMemberships(id) || symbol.isFrozen(0) || symbol.isFrozen(1) ||
          !symbol.strategy.empty())
        return false;
    }
    for (std::size_t index = 0; index < theory_.rules.size(); ++index) {
      const Statement& rule = theory_.rules[index];
      const bool wrapped = rule.left->hasTop(braces_) && rule.right->hasTop(braces_);
      if (wrapped && (addSweep(index) || (!rule.duration && addFramedAction(index)))) continue;
      if (shapes_.mayHaveTop(rule.left, braces_)) components.globalRules.push_back(index);
      if (!shapes_.mayHaveTop(rule.left, collection_) && !shapes_.mayBeIdentity(rule.left, collection_)) continue;
      if (!rule.left->hasTop(collection_) || !std::ranges::all_of(rule.left->arguments, [&](const Term& one) {
            return shapes_.isRigid(one, collection_);
          }))
        return false;
      components.actions.push_back({index, rule.left->arguments, rule.right});
    }
    return true;
  }

  /// The patterns of the only elements on which an atom depends; nothing if it may depend on others.
  std::optional<std::vector<Term>> footprintOf(const Atom& atom) {
    const Term& body = shapes_.equationsAt(atom.function).front()->right;
    if (!words_.satisfies || !body->hasTop(*words_.satisfies) || !body->arguments[1]->normal) return std::nullopt;
    std::vector<Term> footprint;
    for (const Statement* equation : shapes_.equationsAt(*words_.satisfies)) {
      if (!equation->left->hasTop(*words_.satisfies)) return std::nullopt;
      const Term& state = equation->left->arguments[0];
      if (!shapes_.mayHaveTop(state, braces_)) continue;
      Substitution parameters;
      Matcher matcher(shapes_, parameters, [](const Term& part) { return part; });
      const bool widens = matcher.match(equation->left->arguments[1], body->arguments[1], [&] {
        if (state->isVariable()) return !ignoresState(*equation, state);
        const auto patterns = state->hasTop(braces_) ? framedPatterns(*equation, state->arguments[0], 1) : std::nullopt;
        for (const Term& pattern : patterns.value_or(std::vector<Term>{}))
          footprint.push_back(signature_.substitute(pattern, parameters));
        return !patterns;
      });
      if (widens) return std::nullopt;
    }
    return footprint;
  }

  Components components;

 private:
  bool requireOfElements(SortId sort) {
    if (!shapes_.holdsUnions(sort, collection_)) return false;
    if (std::ranges::count(components.frameSorts, sort) == 0) components.frameSorts.push_back(sort);
    return true;
  }

  /// Whether a variable for the whole state is unused, and matches every state of well-sorted elements.
  bool ignoresState(const Statement& equation, const Term& state) {
    const SortId widest = signature_[collection_].declarations.back().range;
    return signature_[collection_].identity && occurrences(state, equation) == 1 &&
           signature_.leq(signature_.leastSort(braces_, std::array{widest}), state->sort) && requireOfElements(widest);
  }

  /// `p1 .. pn` of `p1 .. pn C`, where `C` takes whatever else there is and occurs this often in the statement.
  std::optional<std::vector<Term>> framedPatterns(const Statement& statement, const Term& multiset, std::size_t uses,
                                                  Term* frame = nullptr) {
    std::vector<Term> patterns = signature_.elements(collection_, multiset);
    const auto flexible = std::ranges::stable_partition(
        patterns, [&](const Term& pattern) { return shapes_.isRigid(pattern, collection_); });
    if (flexible.size() != 1) return std::nullopt;
    const Term rest = patterns.back();
    if (!rest->isVariable() || occurrences(rest, statement) != uses || !shapes_.mayBeIdentity(rest, collection_) ||
        !requireOfElements(rest->sort))
      return std::nullopt;
    if (frame != nullptr) *frame = rest;
    patterns.pop_back();
    return patterns;
  }

  /// Accepts `{p1 .. pn C} => {t C}`.
  bool addFramedAction(std::size_t index) {
    const Statement& rule = theory_.rules[index];
    Term frame;
    const auto patterns = framedPatterns(rule, rule.left->arguments[0], 2, &frame);
    std::vector<Term> produced = signature_.elements(collection_, rule.right->arguments[0]);
    if (!patterns || patterns->empty() ||
        std::erase_if(produced, [&](const Term& part) { return equal(part, frame); }) == 0)
      return false;
    components.actions.push_back({index, *patterns, signature_.apply(collection_, produced)});
    return true;
  }

  /// The fold that a call runs over the variable `whole`.
  [[nodiscard]] std::optional<std::size_t> foldOver(const Term& call, const Term& whole) const {
    for (std::size_t index = 0; index < theory_.folds.size(); ++index) {
      const Fold& fold = theory_.folds[index];
      if (call->hasTop(fold.function) && equal(call->arguments[fold.argument], whole) && fold.collection == collection_)
        return index;
    }
    return std::nullopt;
  }

  /// Replaces each fold of `whole` alone by a variable of the sweep's.
  Term summarise(const Term& term, const Term& whole, Sweep& sweep) const {
    const auto fold = term->arguments.size() == 1 ? foldOver(term, whole) : std::nullopt;
    if (fold) {
      const auto place = static_cast<std::size_t>(std::ranges::find(sweep.summaries, *fold) - sweep.summaries.begin());
      if (place == sweep.summaries.size()) {
        sweep.summaries.push_back(*fold);
        sweep.variables.push_back(makeVariable(fmt::format("#summary-{}", place + 1), signature_.kindOf(term)));
      }
      return sweep.variables[place];
    }
    // A fold in a lazy place might never have run.
    if (term->ground || term->isVariable() || !signature_[term->symbol].strategy.empty()) return term;
    std::vector<Term> arguments;
    for (const Term& argument : term->arguments) arguments.push_back(summarise(argument, whole, sweep));
    return signature_.apply(term->symbol, std::move(arguments));
  }

  /// Accepts `{C} => {f(C, x)}` where `f` maps the elements, and the rest of the rule sees `C` only through folds.
  bool addSweep(std::size_t index) {
    const Statement& rule = theory_.rules[index];
    const Term& whole = rule.left->arguments[0];
    const Term& call = rule.right->arguments[0];
    const auto map = whole->isVariable() && call->arguments.size() == 2 ? foldOver(call, whole) : std::nullopt;
    if (!map || theory_.folds[*map].combiner != collection_) return false;
    const std::size_t other = 1 - theory_.folds[*map].argument;
    Sweep sweep{index, *map, {}, {}, rule};
    sweep.rest.left = words_.truth(true);
    sweep.rest.right = call->arguments[other];
    forEachTerm(sweep.rest,
                [&](Term& term, bool isPattern) { term = isPattern ? term : summarise(term, whole, sweep); });
    const SortId argumentSort = theory_.equations[theory_.folds[*map].equation].left->arguments[other]->sort;
    const bool fits = sweep.rest.right->isVariable() && signature_.leq(sweep.rest.right->sort, argumentSort);
    if (!fits || occurrences(whole, sweep.rest) > 0 || !requireOfElements(whole->sort)) return false;
    std::vector<std::size_t> folds = sweep.summaries;
    folds.push_back(*map);
    for (const std::size_t fold : folds) requireOfElements(theory_.folds[fold].elementSort);
    components.sweeps.push_back(std::move(sweep));
    return true;
  }

  const Theory& theory_;
  const Signature& signature_;
  Shapes shapes_;
  Vocabulary words_;
  SymbolId braces_;
  SymbolId collection_;
};

}  // namespace

void findComponents(Unit& unit) {
  const auto first =
      std::ranges::find_if(unit.queries, [](const Query& query) { return query.layout.collection.has_value(); });
  if (first == unit.queries.end()) return;
  ComponentFinder finder(unit.theory, required(first->layout.collection));
  if (!finder.sortRules()) return;
  for (Query& query : unit.queries) {
    for (Atom& atom : query.atoms) atom.footprint = finder.footprintOf(atom);
  }
  unit.components = std::move(finder.components);
}

}  // namespace rtmcc::ir
