#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

/// The attributes that an object term spells out, and the variable for the others.
struct Attributes {
  std::map<SymbolId, Term> values;
  Term others;
};

/// Classes that a pattern cannot tell apart share one record, with a field for each attribute of any of them.
struct Family {
  std::set<SymbolId> fields;
  SymbolId record{};
};

class ObjectPacker {
 public:
  explicit ObjectPacker(Unit& unit) : unit_(unit), signature_(unit.theory.signature), words_(signature_) {}

  void run() {
    if (!words_.object || !words_.attributeUnion || !signature_[*words_.object].isFree()) return;
    object_ = *words_.object;
    union_ = *words_.attributeUnion;
    survey();
    if (!packable_ || uses_.empty()) return;
    declareRecords();
    forEachStatement(unit_, [&](Statement& statement) {
      binders_.clear();
      forEachTerm(statement, [&](Term& term, bool isPattern) { term = pack(term, isPattern); });
    });
    for (Query& query : unit_.queries) query.initial = pack(query.initial, false);
  }

 private:
  [[nodiscard]] bool isAttributeSet(const Term& term) const {
    return signature_.kindOf(term) == signature_.kindOf(union_);
  }

  /// Nothing if the set holds anything but distinct `name : value` pairs and one variable.
  [[nodiscard]] std::optional<Attributes> attributesOf(const Term& object) const {
    Attributes attributes;
    for (const Term& element : signature_.elements(union_, object->arguments[2])) {
      if (element->isVariable() && !attributes.others && signature_[element->sort].name == "AttributeSet") {
        attributes.others = element;
      } else if (!element->isApplication() || !signature_[element->symbol].name.ends_with("`:_") ||
                 element->arguments.size() != 1 ||
                 !attributes.values.emplace(element->symbol, element->arguments[0]).second) {
        return std::nullopt;
      }
    }
    return attributes;
  }

  SortId familyOf(SortId sort) {
    const auto merged = mergedInto_.find(sort);
    return merged == mergedInto_.end() ? sort : merged->second = familyOf(merged->second);
  }

  void merge(SortId left, SortId right) {
    if (familyOf(left) != familyOf(right)) mergedInto_[familyOf(left)] = familyOf(right);
  }

  void survey() {
    const auto takesAnyAttributes = [&](const Declaration& one) {
      return signature_[one.domain[2]].name == "AttributeSet";
    };
    packable_ = std::ranges::all_of(signature_[object_].declarations, takesAnyAttributes);
    std::set<const Statement*> goals;
    for (const Query& query : unit_.queries) goals.insert(query.goalRule ? &*query.goalRule : nullptr);
    forEachStatement(std::as_const(unit_), [&](const Statement& statement) {
      binders_.clear();
      const bool isGoal = goals.contains(&statement);
      forEachTerm(statement, [&](const Term& term, bool isPattern) {
        if (!isGoal || term != statement.right) return survey(term, isPattern);
        for (const Term& shown : term->arguments)
          packable_ = packable_ && (!isAttributeSet(shown) || binders_.contains(shown));
      });
    });
    for (const Query& query : unit_.queries) survey(query.initial, false);
  }

  void survey(const Term& term, bool isPattern) {
    if (!term->hasTop(object_)) {
      packable_ = packable_ && !isAttributeSet(term);
      for (const Term& argument : term->arguments) survey(argument, isPattern);
      return;
    }
    const std::optional<Attributes> attributes = attributesOf(term);
    if (!attributes) {
      packable_ = false;
      return;
    }
    const SortId classSort = term->arguments[1]->sort;
    for (const SortId sort : uses_.try_emplace(classSort).second ? signature_.sorts() : std::vector<SortId>{}) {
      if (signature_.leq(sort, classSort)) merge(sort, classSort);
    }
    survey(term->arguments[0], isPattern);
    for (const auto& [attribute, value] : attributes->values) {
      uses_[classSort].insert(attribute);
      // A variable of a kind would match the value of a field that the object lacks.
      if (isPattern && value->isVariable() && signature_.isKind(value->sort)) packable_ = false;
      survey(value, isPattern);
    }
    if (!attributes->others) return;
    const auto [binder, isNew] = binders_.emplace(attributes->others, term);
    // Elsewhere the variable may be joined only by attributes that it cannot hold itself.
    const Attributes bound = required(attributesOf(binder->second));
    const auto excluded = [&](const auto& entry) { return bound.values.contains(entry.first); };
    packable_ = packable_ && isNew == isPattern && std::ranges::all_of(attributes->values, excluded);
    merge(classSort, binder->second->arguments[1]->sort);
  }

  /// The sort of a field: the attribute's values, and `absent`.
  SortId fieldSort(SymbolId attribute) {
    const auto [entry, isNew] = fieldSorts_.try_emplace(attribute);
    if (!isNew) return entry->second;
    entry->second =
        signature_.addSort(fmt::format("#{}-{}", signature_[attribute].notation.tokens[0], fieldSorts_.size()),
                           signature_.argumentKind(attribute, 0));
    signature_.addSubsort(absent_->sort, entry->second);
    for (const Declaration& declaration : signature_[attribute].declarations) {
      signature_.addSubsort(declaration.domain[0], entry->second);
    }
    return entry->second;
  }

  Symbol recordOver(const std::set<SymbolId>& fields, Notation::Form form, std::vector<Declaration> declarations) {
    Symbol record;
    record.name = fmt::format("#record-{}", signature_.symbolCount());
    record.notation.form = form;
    record.declarations = std::move(declarations);
    record.frozen.resize(record.arity());
    for (const SymbolId field : fields) {
      const SortId sort = fieldSort(field);
      record.notation.fields.push_back(signature_[field].notation.tokens[0]);
      record.frozen.push_back(signature_[field].isFrozen(0) || signature_[object_].isFrozen(2));
      for (Declaration& declaration : record.declarations) declaration.domain.push_back(sort);
    }
    return record;
  }

  void declareRecords() {
    const SymbolId absent = signature_.addFunction("#absent", {}, signature_.addKind("[#Absent]"));
    signature_.edit(absent).notation.form = Notation::Form::Absent;
    absent_ = signature_.apply(absent);
    for (const auto& [classSort, fields] : uses_)
      families_[familyOf(classSort)].fields.insert(fields.begin(), fields.end());
    std::vector<Declaration> heads = signature_[object_].declarations;
    for (Declaration& head : heads) head.domain.pop_back();
    for (auto& [root, family] : families_) {
      family.record = signature_.addSymbol(recordOver(family.fields, Notation::Form::Object, heads));
    }
  }

  /// The value of each field. `others` stands for the fields that the object which binds it does not spell out.
  std::vector<Term> fieldValues(const Family& family, const Attributes& attributes, bool isPattern) {
    const Attributes bound = attributes.others ? required(attributesOf(binders_.at(attributes.others))) : Attributes{};
    std::vector<Term> values;
    for (const SymbolId field : family.fields) {
      if (const auto given = attributes.values.find(field); given != attributes.values.end()) {
        values.push_back(pack(given->second, isPattern));
      } else if (attributes.others && !bound.values.contains(field)) {
        values.push_back(
            makeVariable(attributes.others->name + "." + signature_[field].notation.tokens[0], fieldSort(field)));
      } else {
        values.push_back(absent_);
      }
    }
    return values;
  }

  Term pack(const Term& term, bool isPattern) {
    if (isAttributeSet(term)) {  // Only a solution shows one.
      const Family& family = families_.at(familyOf(binders_.at(term)->arguments[1]->sort));
      const SymbolId shown =
          signature_.addSymbol(recordOver(family.fields, Notation::Form::Attributes, {{{}, term->sort, {}, false}}));
      return signature_.apply(shown, fieldValues(family, {{}, term}, false));
    }
    if (term->arguments.empty()) return term;
    std::vector<Term> arguments;
    if (!term->hasTop(object_)) {
      for (const Term& argument : term->arguments) arguments.push_back(pack(argument, isPattern));
      return signature_.apply(term->symbol, std::move(arguments));
    }
    const Attributes attributes = required(attributesOf(term));
    if (attributes.others) binders_.emplace(attributes.others, term);
    const Family& family = families_.at(familyOf(term->arguments[1]->sort));
    arguments = fieldValues(family, attributes, isPattern);
    arguments.insert(arguments.begin(), {pack(term->arguments[0], isPattern), term->arguments[1]});
    return signature_.apply(family.record, std::move(arguments));
  }

  Unit& unit_;
  Signature& signature_;
  Vocabulary words_;
  SymbolId object_{};
  SymbolId union_{};
  Term absent_;
  bool packable_ = true;
  std::map<SortId, SortId> mergedInto_;
  std::map<SortId, std::set<SymbolId>> uses_;
  std::map<SortId, Family> families_;
  std::map<SymbolId, SortId> fieldSorts_;
  /// In the current statement: the object pattern that binds each attribute-set variable.
  std::map<Term, Term, TermLess> binders_;
};

}  // namespace

void packObjects(Unit& unit) { ObjectPacker(unit).run(); }

}  // namespace rtmcc::ir
