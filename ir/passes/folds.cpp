#include <algorithm>

#include "ir/passes/passes.h"
#include "ir/shapes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

class FoldFinder {
 public:
  explicit FoldFinder(const Theory& theory) : signature_(theory.signature), shapes_(theory), words_(signature_) {}

  /// Whether an equation splits this argument in any two parts, and combines the function's results on them.
  [[nodiscard]] bool distributes(const Statement& equation, std::size_t argument) const {
    const Term& left = equation.left;
    const Term& split = left->arguments[argument];
    if (!isAssociativePair(split) || !isAssociativePair(equation.right)) return false;
    const Symbol& combiner = signature_[equation.right->symbol];
    if (signature_[split->symbol].commutative && !combiner.commutative) return false;
    if (variablesOf(left).size() != left->arguments.size() + 1 || !splitsAnywhere(equation, split)) return false;

    std::vector<Term> calls;
    for (const Term& part : split->arguments) {
      std::vector<Term> arguments = left->arguments;
      arguments[argument] = part;
      if (!std::ranges::all_of(arguments, [](const Term& one) { return one->isVariable(); })) return false;
      calls.push_back(signature_.apply(left->symbol, std::move(arguments)));
    }
    const std::vector<Term>& results = equation.right->arguments;
    const bool combined = (equal(results[0], calls[0]) && equal(results[1], calls[1])) ||
                          (combiner.commutative && equal(results[0], calls[1]) && equal(results[1], calls[0]));
    return combined && comesFirst(equation, argument);
  }

 private:
  [[nodiscard]] bool isAssociativePair(const Term& term) const {
    if (!term->isApplication() || term->arguments.size() != 2) return false;
    const Symbol& symbol = signature_[term->symbol];
    return symbol.associative && symbol.leftIdentity == symbol.rightIdentity && symbol.strategy.empty();
  }

  /// Whether the equation takes every split into non-empty parts, and no other.
  [[nodiscard]] bool splitsAnywhere(const Statement& equation, const Term& split) const {
    const Term& identity = signature_[split->symbol].identity;
    std::vector<Term> nonEmpty;
    for (const Condition& condition : words_.conjuncts(equation.conditions)) {
      const Term test = words_.testOf(condition);
      if (!test || !identity || !test->isApplication() || signature_[test->symbol].builtin != Builtin::NotEqual ||
          !equal(test->arguments[1], identity) || !contains(split->arguments, test->arguments[0])) {
        return false;
      }
      nonEmpty.push_back(test->arguments[0]);
    }
    return std::ranges::all_of(split->arguments, [&](const Term& part) {
      return part->sort == split->arguments[0]->sort && shapes_.holdsUnions(part->sort, split->symbol) &&
             (contains(nonEmpty, part) || !shapes_.mayBeIdentity(part, split->symbol));
    });
  }

  /// A loop over the elements would bypass an earlier equation that matches several of them.
  [[nodiscard]] bool comesFirst(const Statement& equation, std::size_t argument) const {
    const SymbolId function = equation.left->symbol;
    for (const Statement* other : shapes_.equationsAt(function)) {
      if (other == &equation) break;
      if (!other->left->hasTop(function) ||
          shapes_.mayHaveTop(other->left->arguments[argument], equation.left->arguments[argument]->symbol)) {
        return false;
      }
    }
    return true;
  }

  const Signature& signature_;
  Shapes shapes_;
  Vocabulary words_;
};

}  // namespace

void findFolds(Unit& unit) {
  Theory& theory = unit.theory;
  const FoldFinder finder(theory);
  for (std::size_t index = 0; index < theory.equations.size(); ++index) {
    const Statement& equation = theory.equations[index];
    if (!equation.left->isApplication()) continue;
    const Symbol& function = theory.signature[equation.left->symbol];
    if (!function.isFree() || !function.strategy.empty()) continue;
    for (std::size_t argument = 0; argument < function.arity(); ++argument) {
      if (!finder.distributes(equation, argument)) continue;
      const Term& split = equation.left->arguments[argument];
      theory.folds.push_back(
          {index, equation.left->symbol, argument, split->symbol, split->arguments[0]->sort, equation.right->symbol});
    }
  }
}

}  // namespace rtmcc::ir
