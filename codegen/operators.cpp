#include "codegen/operators.h"

#include <algorithm>

#include "codegen/expressions.h"
#include "codegen/memberships.h"

namespace rtmcc::codegen {
namespace {

using Equations = std::span<const ir::Statement* const>;

/// LLVM's time grows faster than a function does.
constexpr std::size_t equationsPerFunction = 256;

/// Writes the function of an operator that is not associative.
class OperatorWriter {
 public:
  /// `slots` holds the arguments. A tail call of the operator itself replaces them, and starts again.
  OperatorWriter(Emitter& out, ir::SymbolId id, Word slots)
      : out_(out), id_(id), symbol_(out.signature[id]), slots_(slots), start_(out.block("start")) {}

  void run() {
    out_.CreateBr(start_);
    out_.SetInsertPoint(start_);
    if (out_.catalogue.mayNotEnd(id_)) out_.poll(id_);
    loadArguments();
    applyAxioms();
    if (symbol_.primitive != Primitive::None)
      returnUnlessNothing(out_.callRuntime("rtmcc_primitive", {out_.symbol(id_), out_.array(arguments_)}));
    if (symbol_.builtin == ir::Builtin::If) {
      for (const bool truth : {true, false})
        out_.when(out_.isTruth(arguments_[0], truth),
                  [&] { out_.CreateRet(out_.callRuntime("rtmcc_evaluate", {arguments_[truth ? 1 : 2]})); });
    }
    // The caller has evaluated the arguments that come before the first attempt.
    const std::vector<std::size_t> strategy = symbol_.strategy.empty() ? std::vector<std::size_t>{0} : symbol_.strategy;
    for (auto step = std::ranges::find(strategy, 0); step != strategy.end(); ++step) {
      if (*step != 0) arguments_[*step - 1] = out_.callRuntime("rtmcc_evaluate", {arguments_[*step - 1]});
      if (*step == 0) tryEquations();
    }
    Word result = ownTerm();
    if (symbol_.primitive != Primitive::None) out_.callRuntime("rtmcc_stuck", {result});
    out_.CreateRet(result);
  }

  /// Tries some of the equations. The function gives `nothing` if none applies, and `mismatch` to start again.
  void runPart(Equations equations) {
    loadArguments();
    for (const ir::Statement* equation : equations) tryEquation(*equation);
    out_.CreateRet(out_.word(rt::nothing));
    out_.SetInsertPoint(start_);
    out_.CreateRet(out_.word(rt::mismatch));
  }

 private:
  void loadArguments() {
    for (std::size_t index = 0; index < symbol_.arity(); ++index)
      arguments_.push_back(out_.load(out_.element(slots_, out_.word(index))));
  }
  void storeArguments(const Words& arguments) {
    for (std::size_t index = 0; index < arguments.size(); ++index)
      out_.CreateStore(arguments[index], out_.element(slots_, out_.word(index)));
  }

  void tryEquations() {
    const Equations all = out_.catalogue.shapes.equationsAt(id_);
    if (all.size() <= equationsPerFunction) {
      for (const ir::Statement* equation : all) tryEquation(*equation);
      return;
    }
    storeArguments(arguments_);
    for (std::size_t first = 0; first < all.size(); first += equationsPerFunction) {
      const Equations some = all.subspan(first, std::min(equationsPerFunction, all.size() - first));
      llvm::Function* part = out_.functions.get(
          out_.functions.nameFor("equations", id_) + "." + std::to_string(first), 1, [id = id_, some](Emitter& out) {
            OperatorWriter(out, id, out.CreateIntToPtr(out.parameters[0], out.getPtrTy())).runPart(some);
          });
      part->addFnAttr(llvm::Attribute::NoInline);
      Word result = out_.call(part, {out_.CreatePtrToInt(slots_, out_.getInt64Ty())});
      // It reads this function's stack.
      llvm::cast<llvm::CallInst>(result)->setTailCall(false);
      out_.require(out_.CreateICmpNE(result, out_.word(rt::mismatch)), start_);
      returnUnlessNothing(result);
    }
  }

  void returnIf(Word condition, Word result) {
    out_.when(condition, [&] { out_.CreateRet(result); });
  }
  void returnUnlessNothing(Word result) { returnIf(out_.CreateIsNotNull(result), result); }

  Word ownTerm() {
    Word term = out_.build(id_, arguments_);
    return out_.catalogue.shapes.hasMemberships(id_) ? out_.call(membershipFunction(out_.functions, id_), {term})
                                                     : term;
  }

  void applyAxioms() {
    if (symbol_.leftIdentity) returnIf(out_.equal(arguments_[0], symbol_.identity), arguments_[1]);
    if (symbol_.rightIdentity) returnIf(out_.equal(arguments_[1], symbol_.identity), arguments_[0]);
    if (symbol_.idempotent) returnIf(out_.equal(arguments_[0], arguments_[1]), arguments_[0]);
    if (!symbol_.commutative) return;
    Word ordered = out_.CreateICmpSLE(out_.callRuntime("rtmcc_compare", arguments_), out_.word(0));
    arguments_ = {out_.CreateSelect(ordered, arguments_[0], arguments_[1]),
                  out_.CreateSelect(ordered, arguments_[1], arguments_[0])};
  }

  void tryFold(const ir::Statement& equation) {
    const ir::Theory& theory = out_.catalogue.unit.theory;
    const auto position = static_cast<std::size_t>(&equation - theory.equations.data());
    for (const ir::Fold& fold : std::ranges::equal_range(theory.folds, position, {}, &ir::Fold::equation)) {
      Word applies = out_.getTrue();
      for (std::size_t place = 0; place < arguments_.size(); ++place) {
        const ir::Term& pattern = equation.left->arguments[place];
        applies = out_.CreateAnd(place == fold.argument ? out_.hasTop(arguments_[place], pattern->symbol)
                                                        : out_.hasSort(arguments_[place], pattern->sort),
                                 applies);
      }
      out_.when(applies, [&] {
        returnUnlessNothing(
            out_.callRuntime("rtmcc_fold", {out_.word(&fold - theory.folds.data()), out_.array(arguments_)}));
      });
    }
  }

  void tryEquation(const ir::Statement& equation) {
    tryFold(equation);
    attempt(out_, [&](Matching& matching) {
      if (equation.left->hasTop(id_) && symbol_.isFree()) {
        matching.matchArguments(equation.left, equation.left->arguments, arguments_);
      } else {
        matching.match(equation.left, ownTerm());
      }
      matching.satisfy(equation.conditions);
      Expressions(out_, matching.scope).yield(equation.right, [&](ir::SymbolId callee, const Words& next) {
        if (callee != id_ || symbol_.primitive != Primitive::None) return false;
        storeArguments(next);
        out_.CreateBr(start_);
        return true;
      });
    });
  }

  Emitter& out_;
  ir::SymbolId id_;
  const ir::Symbol& symbol_;
  Word slots_;
  Block* start_;
  Words arguments_;
};

/// An associative function of two single elements, such as `min`, needs no list to try its equations.
void writePairFunction(Emitter& out, ir::SymbolId id) {
  const Words& pair = out.parameters;
  const std::vector<const ir::Statement*>& equations = out.catalogue.shapes.equationsAt(id);
  if (out.catalogue.mayNotEnd(id)) out.poll(id);
  if (out.signature[id].primitive != Primitive::None) {
    out.when(out.CreateAnd(out.isLiteral(pair[0]), out.isLiteral(pair[1])), [&] {
      Word result = out.callRuntime("rtmcc_primitive", {out.symbol(id), out.array(pair)});
      out.when(out.CreateIsNotNull(result), [&] { out.CreateRet(result); });
    });
  }
  const bool collapses = out.signature[id].identity || std::ranges::any_of(equations, [&](const ir::Statement* one) {
                           return !one->left->hasTop(id);
                         });
  out.when(collapses ? out.getFalse() : out.CreateNot(out.CreateOr(out.hasTop(pair[0], id), out.hasTop(pair[1], id))),
           [&] {
             for (const ir::Statement* equation : equations) {
               if (collapses || equation->left->arguments.size() != 2) continue;
               attempt(out, [&](Matching& matching) {
                 matching.matchPair(equation->left, pair[0], pair[1]);
                 matching.satisfy(equation->conditions);
                 Expressions(out, matching.scope).yield(equation->right);
               });
             }
           });
  out.CreateRet(applyList(out, id, pair));
}

void writeListEquations(Emitter& out, ir::SymbolId id) {
  out.poll(id);
  for (const ir::Statement* equation : out.catalogue.shapes.equationsAt(id)) {
    attempt(out, [&](Matching& matching) {
      out.CreateRet(rewriteWith(out, matching, *equation, out.parameters[0],
                                equation->left->hasTop(id) ? std::optional(id) : std::nullopt, true));
    });
  }
  out.CreateRet(out.parameters[0]);
}

}  // namespace

Word rewriteWith(Emitter& out, Matching& matching, const ir::Statement& statement, Word subject,
                 std::optional<ir::SymbolId> collection, bool reduces) {
  const ir::Term& left = statement.left;
  Matching::Extension extension;
  if (collection)
    extension = matching.matchPart(*collection, left->isVariable() ? std::vector{left} : left->arguments, subject);
  if (!collection) matching.match(left, subject);
  // A lone variable takes two elements or more: single elements are positions of their own.
  if (collection && left->isVariable()) matching.require(out.hasTop(matching.scope.find(left), *collection));
  // Parts of a normal form are normal forms, but parts of the term that an equation is reducing need not be.
  for (const ir::Term& part : collection&& reduces ? left->arguments : std::vector<ir::Term>{}) {
    if (!part->isVariable() || !out.catalogue.shapes.mayHaveTop(part, *collection) ||
        matching.scope.postponed.contains(part))
      continue;
    matching.scope.postponed[part] = [&out, id = *collection, raw = matching.scope.find(part)] {
      return applyList(out, id, {raw});
    };
  }
  matching.satisfy(statement.conditions);
  Word result = Expressions(out, matching.scope).evaluate(statement.right);
  if (!collection) return result;
  Word before = extension.before();
  Word after = extension.after();
  return out.choose(
      out.CreateIsNull(out.CreateOr(before, after)), [&] { return result; },
      [&] { return applyList(out, *collection, {before, result, after}); });
}

llvm::Function* operatorFunction(Functions& functions, ir::SymbolId id) {
  return functions.get(functions.nameFor("op", id), functions.catalogue.signature[id].arity(), [id](Emitter& out) {
    if (out.signature[id].associative) return writePairFunction(out, id);
    OperatorWriter(out, id, out.array(out.parameters)).run();
  });
}

void exportOperator(Functions& functions, ir::SymbolId id) {
  Catalogue& catalogue = functions.catalogue;
  rt::SymbolInfo& info = catalogue.info.symbols[ir::indexOf(id)];
  info.apply = functions.exported(functions.nameFor("apply", id), catalogue.signature[id].arity(),
                                  [id](Emitter& out) { out.CreateRet(applyOperator(out, id, out.parameters)); });
  if (info.associative && !catalogue.shapes.equationsAt(id).empty()) {
    info.reduce =
        functions.exported(functions.nameFor("reduce", id), 1, [id](Emitter& out) { writeListEquations(out, id); });
  }
  if (catalogue.shapes.hasMemberships(id)) {
    info.refine = functions.exported(functions.nameFor("refine", id), 1, [id](Emitter& out) {
      out.CreateRet(out.call(membershipFunction(out.functions, id), out.parameters));
    });
  }
}

}  // namespace rtmcc::codegen
