#include "ir/vocabulary.h"

namespace rtmcc::ir {

Vocabulary::Vocabulary(const Signature& signature)
    : braces(signature.findSymbol("`{_`}", {"System"}, "GlobalSystem")),
      inTime(signature.findSymbol("_in`time_", {"GlobalSystem", "Time"}, "ClockedSystem")),
      infinity(signature.findSymbol("INF", {}, "Time")),
      satisfies(signature.findSymbol("_|=_", {"State", "Prop"}, "Bool")),
      object(signature.findSymbol("<_:_|_>", {"Oid", "Cid", "AttributeSet"}, "Object")),
      attributeUnion(signature.findSymbol("_`,_", {"AttributeSet", "AttributeSet"}, "AttributeSet")),
      negation(signature.findSymbol("not_", {"Bool"}, "Bool")),
      conjunction(signature.findSymbol("_and_", {"Bool", "Bool"}, "Bool")),
      disjunction(signature.findSymbol("_or_", {"Bool", "Bool"}, "Bool")),
      andThen(signature.findSymbol("_and-then_", {"Bool", "Bool"}, "Bool")),
      orElse(signature.findSymbol("_or-else_", {"Bool", "Bool"}, "Bool")),
      message(signature.findSort("Msg")),
      signature_(signature),
      true_(signature.apply(required(signature.findSymbol("true", {}, "Bool")))),
      false_(signature.apply(required(signature.findSymbol("false", {}, "Bool")))) {}

Term Vocabulary::truth(bool value) const { return value ? true_ : false_; }

Term Vocabulary::conditional(const Term& test, const Term& yes, const Term& no) const {
  return applyNamed("if_then_else_fi", {test, yes, no});
}

Term Vocabulary::equals(const Term& left, const Term& right) const { return applyNamed("_==_", {left, right}); }

Term Vocabulary::differs(const Term& left, const Term& right) const { return applyNamed("_=/=_", {left, right}); }

Condition Vocabulary::holds(Term test) const { return {Condition::Kind::Equal, std::move(test), true_, {}}; }

Term Vocabulary::testOf(const Condition& condition) const {
  return condition.kind == Condition::Kind::Equal && equal(condition.other, true_) ? condition.subject : nullptr;
}

std::vector<Condition> Vocabulary::conjuncts(const std::vector<Condition>& conditions) const {
  std::vector<Condition> split;
  for (const Condition& condition : conditions) {
    const Term test = testOf(condition);
    if (test && conjunction && test->hasTop(*conjunction)) {
      for (const Term& part : test->arguments) split.push_back(holds(part));
    } else {
      split.push_back(condition);
    }
  }
  return split;
}

SortId Vocabulary::timeSort() const { return required(signature_.findSort("Time")); }

Term Vocabulary::zero() const { return signature_.apply(required(signature_.findSymbol("zero", {}, "Time"))); }

Term Vocabulary::onTimes(const std::string& name, const Term& left, const Term& right) const {
  return applyNamed(name, {left, right});
}

Term Vocabulary::applyNamed(const std::string& name, std::vector<Term> arguments) const {
  std::vector<SortId> sorts;
  sorts.reserve(arguments.size());
  for (const Term& argument : arguments) sorts.push_back(argument->sort);
  return signature_.apply(required(signature_.findSymbol(name, sorts)), std::move(arguments));
}

}  // namespace rtmcc::ir
