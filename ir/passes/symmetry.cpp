#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "ir/passes/reductions.h"
#include "ir/shapes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

/// Groups the places between which values can flow, by unification as in Steensgaard's pointer analysis. Constants that
/// stay within one group, which no primitive reads and no statement spells out, can be permuted without effect: they
/// form a scalarset in the sense of Ip and Dill, "Better verification through symmetry".
class SymmetryAnalysis {
 public:
  explicit SymmetryAnalysis(const Unit& unit)
      : unit_(unit), signature_(unit.theory.signature), query_(unit.queries.front()) {
    forEachStatement(unit, [&](const Statement& statement) { add(statement); });
    for (const SymbolId id : signature_.symbols()) {
      const Symbol& symbol = signature_[id];
      if (symbol.isFree() || symbol.primitive != Primitive::None) continue;
      unite(place(id, 0), place(id, 1));
      if (symbol.associative || symbol.identity || symbol.idempotent) unite(place(id, 0), result(id));
      if (symbol.identity) flow(symbol.identity, result(id));
    }
    spelledOut_ = std::exchange(leaves_, {});
    flow(query_.initial, fresh());
  }

  std::optional<Symmetry> best() {
    if (dependsOnOrder()) return std::nullopt;
    std::optional<Symmetry> found;
    std::set<Group> tried;
    for (const Term& resident : query_.layout.residents) {
      const Group group = find(place(nameHolderOf(resident)->symbol, 0));
      if (!tried.insert(group).second || group == find(opaque) ||
          group == find(result(required(query_.layout.collection))))
        continue;
      Symmetry symmetry = symmetryOf(group);
      if (symmetry.names.size() > (found ? found->names.size() : 1)) found = std::move(symmetry);
    }
    return found;
  }

 private:
  using Group = std::size_t;
  /// Values whose size or spelling matters.
  static constexpr Group opaque = 0;

  Group fresh() { return parents_.emplace_back(parents_.size()); }
  Group find(Group group) { return parents_[group] == group ? group : parents_[group] = find(parents_[group]); }
  void unite(Group left, Group right) { parents_[find(left)] = find(right); }
  Group result(SymbolId id) { return place(id, signature_[id].arity()); }

  Group place(SymbolId id, std::size_t argument) {
    const auto [entry, isNew] = places_.try_emplace({id, argument});
    if (isNew) entry->second = fresh();
    return entry->second;
  }

  void flow(const Term& term, Group context) {
    if (term->isVariable()) return unite(variables_.try_emplace(term, context).first->second, context);
    if (term->arguments.empty()) leaves_.emplace_back(term, context);
    if (term->isLiteral()) return;
    const Symbol& symbol = signature_[term->symbol];
    const Group compared = fresh();
    if (symbol.builtin == Builtin::None)
      unite(context, symbol.primitive != Primitive::None ? opaque : result(term->symbol));
    for (std::size_t index = 0; index < term->arguments.size(); ++index) {
      Group inner =
          symbol.primitive != Primitive::None ? opaque : place(term->symbol, std::min(index, symbol.arity() - 1));
      if (symbol.builtin != Builtin::None) inner = symbol.builtin == Builtin::If && index > 0 ? context : compared;
      flow(term->arguments[index], inner);
    }
  }

  void add(const Statement& statement) {
    variables_.clear();
    const Group sides = fresh();
    flow(statement.left, sides);
    if (statement.right) flow(statement.right, sides);
    if (statement.duration) flow(statement.duration, opaque);
    for (const Condition& condition : statement.conditions) {
      const Group compared = fresh();
      flow(condition.subject, compared);
      if (condition.other) flow(condition.other, compared);
    }
  }

  Term swapped(const Term& term, const Symmetry& symmetry, const Term& one, const Term& other) {
    --budget_;
    if (term->arguments.empty()) return term;
    std::vector<Term> arguments;
    for (const Term& argument : term->arguments) {
      const bool named =
          symmetry.places.contains({term->symbol, std::min(arguments.size(), signature_[term->symbol].arity() - 1)});
      const bool swaps = named && (equal(argument, one) || equal(argument, other));
      const Term& partner = equal(argument, one) ? other : one;
      arguments.push_back(swaps ? partner : swapped(argument, symmetry, one, other));
    }
    return signature_.apply(term->symbol, std::move(arguments));
  }

  /// The largest set of a group's free names of which any two can be swapped in the initial state.
  Symmetry symmetryOf(Group group) {
    Symmetry symmetry;
    for (const auto& [where, member] : places_) {
      if (find(member) == group && where.second < signature_[where.first].arity()) symmetry.places.insert(where);
    }
    std::set<Term, TermLess> names;
    for (const auto& [leaf, context] : leaves_) {
      if (find(context) == group) names.insert(leaf);
    }
    for (const auto& [leaf, context] : spelledOut_) {
      if (find(context) == group) names.erase(leaf);
    }
    std::vector<std::vector<Term>> alike;
    for (const Term& name : names) {
      if (budget_ <= 0) break;
      const auto peers = std::ranges::find_if(alike, [&](const std::vector<Term>& some) {
        return budget_ > 0 && some[0]->sort == name->sort &&
               equal(swapped(query_.initial, symmetry, some[0], name), query_.initial);
      });
      (peers != alike.end() ? *peers : alike.emplace_back()).push_back(name);
    }
    if (!alike.empty()) symmetry.names = std::ranges::max(alike, {}, &std::vector<Term>::size);
    return symmetry;
  }

  [[nodiscard]] bool isObject(const Term& term) const {
    return term->isApplication() &&
           (term->symbol == words_.object || signature_[term->symbol].notation.form == Notation::Form::Object);
  }

  /// The variables that a commutative match picks: those of any element but an object with a given name.
  void addChoices(const Term& pattern, const std::vector<Term>& given, std::vector<Term>& chosen) const {
    for (const Term& element : pattern->arguments) {
      const auto isGiven = [&](const Term& variable) { return contains(given, variable); };
      const bool keyed = isObject(element) && std::ranges::all_of(variablesOf(element->arguments[0]), isGiven);
      const bool isRest = element->isVariable() && std::ranges::count_if(pattern->arguments, [](const Term& one) {
                                                     return one->isVariable();
                                                   }) == 1;
      if (signature_[pattern->symbol].commutative && !keyed && !isRest)
        std::ranges::copy_if(variablesOf(element), std::back_inserter(chosen), std::not_fn(isGiven));
      addChoices(element, given, chosen);
    }
  }

  void addGiven(const Term& pattern, std::vector<Term>& given) const {
    if (pattern->isVariable()) given.push_back(pattern);
    if (!pattern->isApplication() || signature_[pattern->symbol].commutative) return;
    for (const Term& argument : pattern->arguments) addGiven(argument, given);
  }

  /// Whether a statement could see the order of the names. An equation takes the first match in a multiset, so its
  /// result must not depend on which that is; a fold's does not. A membership could give names different sorts.
  [[nodiscard]] bool dependsOnOrder() const {
    const Theory& theory = unit_.theory;
    if (!Shapes(theory).membershipsAt(std::nullopt).empty()) return true;
    std::set<std::size_t> folds;
    for (const Fold& fold : theory.folds) folds.insert(fold.equation);
    for (std::size_t index = 0; index < theory.equations.size(); ++index) {
      const Statement& equation = theory.equations[index];
      if (equation.confluent || folds.contains(index)) continue;
      const Term& left = equation.left;
      if (signature_[left->symbol].isMultiset()) {
        // It chooses the part that it replaces, unless it only drops duplicates.
        const auto repeats = [&](const Term& part) { return equal(part, equation.right); };
        if (!left->ground && !std::ranges::all_of(left->arguments, repeats)) return true;
        continue;
      }
      if (equation.right->ground) continue;
      std::vector<Term> given;
      std::vector<Term> chosen;
      addGiven(equation.left, given);
      forEachTerm(equation, [&](const Term& term, bool isPattern) {
        if (isPattern) addChoices(term, given, chosen);
      });
      if (!chosen.empty()) return true;
    }
    return false;
  }

  const Unit& unit_;
  const Signature& signature_;
  const Query& query_;
  const Vocabulary words_{signature_};
  /// How many parts of the initial state the trials of swaps may still visit. Names left untried stay fixed.
  std::int64_t budget_ = 2'000'000;
  std::vector<Group> parents_{opaque};
  std::map<std::pair<SymbolId, std::size_t>, Group> places_;
  std::map<Term, Group, TermLess> variables_;
  /// The constants of the initial state, and those of the statements, each with the group of its place.
  std::vector<std::pair<Term, Group>> leaves_;
  std::vector<std::pair<Term, Group>> spelledOut_;
};

}  // namespace

std::optional<Symmetry> findSymmetry(const Unit& unit) { return SymmetryAnalysis(unit).best(); }

}  // namespace rtmcc::ir
