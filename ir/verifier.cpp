#include "ir/verifier.h"

#include <fmt/core.h>

#include "ir/printer.h"

namespace rtmcc::ir {
namespace {

class Verifier {
 public:
  Verifier(const Unit& unit, std::string_view stage) : signature_(unit.theory.signature), stage_(stage) {}

  void check(const Statement& statement) const {
    forEachTerm(statement, [&](const Term& term, bool) { check(term); });
    sameKind(statement.left, statement.right ? statement.right->sort : statement.sort);
    for (const Condition& condition : statement.conditions) {
      sameKind(condition.subject, condition.other ? condition.other->sort : condition.sort);
    }
    if (const Term unbound = statement.executable ? unboundVariable(statement) : nullptr) {
      fail("the variable " + unbound->name + " is unbound in the statement for " + toText(signature_, statement.left));
    }
  }

  void check(const Query& query) const {
    check(query.initial);
    if (!query.initial->ground) fail("the initial term of " + query.name + " has variables");
    if (query.formula) check(query.formula, query.atoms.size());
    const auto* observer = std::get_if<ClockObserver>(&query.observer);
    if (observer == nullptr) return;
    for (const ClockObserver::Edge& edge : observer->edges) {
      check(edge.guard, query.atoms.size());
      const std::size_t count = observer->locations.size();
      if (!isStateFormula(edge.guard) || edge.from >= count ||
          (edge.to >= count && edge.to != ClockObserver::violation)) {
        fail("the observer of " + query.name + " has a malformed edge");
      }
    }
  }

 private:
  [[noreturn]] void fail(const std::string& what) const {
    throw std::logic_error(fmt::format("invalid IR after `{}`: {}", stage_, what));
  }

  void sameKind(const Term& term, SortId sort) const {
    if (!signature_.leq(term->sort, signature_.kindOf(sort))) {
      fail(toText(signature_, term) + " is not of kind " + signature_[signature_.kindOf(sort)].name);
    }
  }

  void check(const Term& term) const {
    if (!term->isApplication()) return;
    const Symbol& symbol = signature_[term->symbol];
    const std::size_t count = term->arguments.size();
    if (symbol.associative ? count < 2 : count != symbol.arity())
      fail(symbol.name + " has the wrong number of arguments");
    for (std::size_t index = 0; index < count; ++index) {
      if (symbol.associative && term->arguments[index]->hasTop(term->symbol)) fail(symbol.name + " is not flattened");
      sameKind(term->arguments[index], signature_.argumentKind(term->symbol, index));
      check(term->arguments[index]);
    }
  }

  void check(const Formula& formula, std::size_t atoms) const {
    const bool isAtom = formula->modality == Modality::Atom || formula->modality == Modality::NotAtom;
    if (isAtom && formula->atom >= atoms) fail("a formula names an atom that does not exist");
    for (const Formula& operand : formula->operands) check(operand, atoms);
  }

  const Signature& signature_;
  std::string_view stage_;
};

}  // namespace

void verify(const Unit& unit, std::string_view stage) {
  const Verifier verifier(unit, stage);
  forEachStatement(unit, [&](const Statement& statement) { verifier.check(statement); });
  for (const Query& query : unit.queries) verifier.check(query);
}

}  // namespace rtmcc::ir
