#include "frontend/maude/objects.h"

#include <fmt/core.h>

#include <algorithm>

namespace rtmcc::frontend {

using ir::required;
using ir::Term;

ObjectCompleter::ObjectCompleter(const ir::Signature& signature, const Parts& parts)
    : signature_(signature), words_(signature), bare_(signature.findSymbol("<_:_|`>", {"Oid", "Cid"}, "Object")) {
  for (const auto& part : parts) {
    for (const ClassSyntax& declared : part->classes) {
      hasClasses_ = true;
      const std::optional<ir::SortId> sort = signature.findSort(declared.name.text);
      if (!sort) continue;
      auto& attributes = classes_[*sort];
      for (const VariableSyntax& attribute : declared.attributes) {
        const auto symbol =
            resolveOperator(signature, attributeName(attribute.name.text), {attribute.sort.text}, "Attribute");
        if (symbol) attributes[*symbol] = resolveSort(signature, attribute.sort);
      }
    }
  }
}

Term ObjectCompleter::spellOut(const Term& term) const {
  if (term->arguments.empty() || !bare_) return term;
  std::vector<Term> arguments;
  for (const Term& argument : term->arguments) arguments.push_back(spellOut(argument));
  return term->hasTop(*bare_) ? assemble(arguments[0], arguments[1], {})
                              : signature_.apply(term->symbol, std::move(arguments));
}

Term ObjectCompleter::assemble(const Term& name, const Term& type, std::vector<Term> attributes) const {
  return signature_.apply(required(words_.object),
                          {name, type, signature_.apply(required(words_.attributeUnion), std::move(attributes))});
}

bool ObjectCompleter::isCompletable(const Term& term) const {
  if (!hasClasses_ || !term->isApplication() || term->symbol != words_.object) return false;
  const Term& type = term->arguments[1];
  return type->isVariable() || (type->arguments.empty() && classes_.contains(type->sort));
}

bool ObjectCompleter::isAttribute(const Term& term) const {
  return term->arguments.size() == 1 && signature_[term->symbol].name.ends_with(attributeName(""));
}

std::map<ir::SymbolId, ir::SortId> ObjectCompleter::attributesOf(ir::SortId classSort) const {
  std::map<ir::SymbolId, ir::SortId> all;
  for (const auto& [sort, attributes] : classes_) {
    if (signature_.leq(classSort, sort)) all.insert(attributes.begin(), attributes.end());
  }
  return all;
}

Term ObjectCompleter::fresh(const std::string& stem, ir::SortId sort) {
  return ir::makeVariable(fmt::format("#{}-{}", stem, ++freshCount_), sort);
}

void ObjectCompleter::complete(ir::Statement& statement) {
  origins_.clear();
  uses_.clear();
  freshCount_ = 0;
  forEachTerm(statement, [&](Term& term, bool isPattern) {
    term = spellOut(term);
    forEachSubterm(term, [&](const Term& part) {
      if (!isPattern && isCompletable(part)) uses_[part->arguments[0]].push_back(part);
    });
  });
  forEachTerm(statement,
              [&](Term& term, bool isPattern) { term = isPattern ? completePattern(term) : completeUse(term); });
}

Term ObjectCompleter::completePattern(const Term& term) {
  if (term->arguments.empty()) return term;
  std::vector<Term> arguments;
  for (const Term& argument : term->arguments) arguments.push_back(completePattern(argument));
  if (!isCompletable(term)) return signature_.apply(term->symbol, std::move(arguments));

  const Term& type = arguments[1];
  Origin origin{type, type->isVariable() ? type : fresh("class", type->sort), {}, nullptr};
  std::vector<Term> attributes = signature_.elements(required(words_.attributeUnion), arguments[2]);
  for (const Term& attribute : attributes) {
    if (isAttribute(attribute)) origin.values[attribute->symbol] = attribute;
    if (attribute->isVariable() && signature_[attribute->sort].name != "Attribute") origin.others = attribute;
  }
  const std::map<ir::SymbolId, ir::SortId> declared = attributesOf(type->sort);
  const auto require = [&](ir::SymbolId attribute) {
    if (origin.values.contains(attribute) || !declared.contains(attribute)) return;
    attributes.push_back(
        signature_.apply(attribute, {fresh(signature_[attribute].notation.tokens[0], declared.at(attribute))}));
    origin.values[attribute] = attributes.back();
  };
  for (const Term& use : origins_.contains(arguments[0]) ? std::vector<Term>{} : uses_[arguments[0]]) {
    for (const Term& attribute : signature_.elements(required(words_.attributeUnion), use->arguments[2])) {
      if (isAttribute(attribute)) require(attribute->symbol);
    }
    if (ir::equal(use->arguments[1], type)) continue;
    for (const auto& [attribute, sort] : attributesOf(use->arguments[1]->sort)) require(attribute);
  }
  if (!origin.others)
    attributes.push_back(origin.others = fresh("attributes", required(signature_.findSort("AttributeSet"))));
  origins_.emplace(arguments[0], origin);
  return assemble(arguments[0], origin.classVariable, std::move(attributes));
}

Term ObjectCompleter::completeUse(const Term& term) {
  if (term->arguments.empty()) return term;
  std::vector<Term> arguments;
  for (const Term& argument : term->arguments) arguments.push_back(completeUse(argument));
  const auto found = isCompletable(term) ? origins_.find(arguments[0]) : origins_.end();
  if (found == origins_.end()) return signature_.apply(term->symbol, std::move(arguments));

  const Origin& origin = found->second;
  const bool sameClass = ir::equal(arguments[1], origin.writtenClass);
  std::vector<Term> attributes = signature_.elements(required(words_.attributeUnion), arguments[2]);
  // An object that changes its class keeps only the attributes that the new class has.
  const std::map<ir::SymbolId, ir::SortId> declared = attributesOf(arguments[1]->sort);
  const bool computed = std::ranges::any_of(
      attributes, [&](const Term& one) { return !isAttribute(one) && !ir::equal(one, origin.others); });
  for (const auto& [symbol, attribute] : origin.values) {
    const bool given = std::ranges::any_of(attributes, [&, id = symbol](const Term& one) { return one->hasTop(id); });
    if (!given && !computed && (sameClass || declared.contains(symbol))) attributes.push_back(attribute);
  }
  const bool keepsOthers = !computed || origin.others->name.starts_with('#');
  if (sameClass && keepsOthers && !ir::contains(attributes, origin.others)) attributes.push_back(origin.others);
  return assemble(arguments[0], sameClass ? origin.classVariable : arguments[1], std::move(attributes));
}

}  // namespace rtmcc::frontend
