#include "codegen/operators.h"

#include <fmt/core.h>

#include <algorithm>

#include "codegen/expressions.h"

namespace rtmcc::codegen {
namespace {

std::string functionName(const Functions& functions, const char* role, ir::SymbolId id) {
  return fmt::format("{}.{}.{}", role, functions.catalogue.signature[id].name, ir::indexOf(id));
}

/// Whether a membership would lower the sort that a term has so far.
Word improves(Emitter& out, Word current, ir::SortId sort) {
  Word above = out.getFalse();
  for (const ir::SortId other : out.signature.sorts()) {
    if (other != sort && out.signature.leq(sort, other))
      above = out.CreateOr(out.CreateICmpEQ(current, out.word(ir::indexOf(other))), above);
  }
  return above;
}

/// From a term to the same term with the least sort that memberships give it.
llvm::Function* membershipFunction(Functions& functions, ir::SymbolId id) {
  return functions.get(functionName(functions, "memberships", id), 1, [id](Emitter& out) {
    out.poll(id);
    Word current = out.array(out.parameters);
    for (const ir::Statement* membership : out.catalogue.shapes.membershipsAt(id)) {
      attempt(out, [&](Matching& matching) {
        Block* done = matching.retry;
        Word term = out.load(current);
        matching.require(improves(out, out.sortField(term), membership->sort));
        matching.match(membership->left, term);
        matching.satisfy(membership->conditions);
        out.CreateStore(
            out.CreateOr(out.CreateAnd(term, ~rt::sortMask), rt::makeValue(0, ir::indexOf(membership->sort))), current);
        out.CreateBr(done);
      });
    }
    out.CreateRet(out.load(current));
  });
}

/// Writes the function of an operator that is not associative.
class OperatorWriter {
 public:
  OperatorWriter(Emitter& out, ir::SymbolId id)
      : out_(out), id_(id), symbol_(out.signature[id]), slots_(out.array(out.parameters)), start_(out.block("start")) {}

  void run() {
    out_.CreateBr(start_);
    out_.SetInsertPoint(start_);
    if (out_.catalogue.mayRecurse(id_)) out_.poll(id_);
    for (std::size_t index = 0; index < symbol_.arity(); ++index)
      arguments_.push_back(out_.load(out_.element(slots_, out_.word(index))));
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
      for (const ir::Statement* equation : out_.catalogue.equationsAt(id_)) {
        if (*step == 0) tryEquation(*equation);
      }
    }
    Word result = ownTerm();
    if (symbol_.primitive != Primitive::None) out_.callRuntime("rtmcc_stuck", {result});
    out_.CreateRet(result);
  }

 private:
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
    for (std::size_t index = 0; index < theory.folds.size(); ++index) {
      const ir::Fold& fold = theory.folds[index];
      if (&theory.equations[fold.equation] != &equation) continue;
      Word applies = out_.getTrue();
      for (std::size_t place = 0; place < arguments_.size(); ++place) {
        const ir::Term& pattern = equation.left->arguments[place];
        applies = out_.CreateAnd(place == fold.argument ? out_.hasTop(arguments_[place], pattern->symbol)
                                                        : out_.hasSort(arguments_[place], pattern->sort),
                                 applies);
      }
      out_.when(applies, [&] {
        returnUnlessNothing(out_.callRuntime("rtmcc_fold", {out_.word(index), out_.array(arguments_)}));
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
        for (std::size_t index = 0; index < next.size(); ++index)
          out_.CreateStore(next[index], out_.element(slots_, out_.word(index)));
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
  const std::vector<const ir::Statement*>& equations = out.catalogue.equationsAt(id);
  if (out.catalogue.mayRecurse(id)) out.poll(id);
  if (out.signature[id].primitive != Primitive::None) {
    const auto mayBeLiteral = [&](Word term) {
      return out.CreateOr(out.isInteger(term),
                          out.CreateICmpULE(out.CreateAnd(term, rt::headMask), out.word(rt::headOf(rt::QuotedId))));
    };
    out.when(out.CreateAnd(mayBeLiteral(pair[0]), mayBeLiteral(pair[1])), [&] {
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
  for (const ir::Statement* equation : out.catalogue.equationsAt(id)) {
    attempt(out, [&](Matching& matching) {
      out.CreateRet(rewriteWith(out, matching, *equation, out.parameters[0],
                                equation->left->hasTop(id) ? std::optional(id) : std::nullopt, true));
    });
  }
  out.CreateRet(out.parameters[0]);
}

}  // namespace

void attempt(Emitter& out, const std::function<void(Matching&)>& body) {
  Block* after = out.block("otherwise");
  Matching matching(out, after);
  body(matching);
  out.SetInsertPoint(after);
}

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
  return functions.get(functionName(functions, "op", id), functions.catalogue.signature[id].arity(),
                       [id](Emitter& out) {
                         if (out.signature[id].associative) return writePairFunction(out, id);
                         OperatorWriter(out, id).run();
                       });
}

llvm::Function* literalSortFunction(Functions& functions) {
  return functions.get("memberships.literal", 1, [](Emitter& out) {
    Word literal = out.parameters[0];
    const auto sortOf = [&](LiteralSort sort) {
      return out.word(out.catalogue.info.literalSorts[static_cast<std::size_t>(sort)]);
    };
    Word zero = out.word(rt::fromInteger(0));
    Word nonZero =
        out.CreateSelect(out.CreateICmpSGT(literal, zero), sortOf(LiteralSort::NzNat), sortOf(LiteralSort::NzInt));
    Word integer = out.CreateSelect(out.CreateICmpEQ(literal, zero), sortOf(LiteralSort::Zero), nonZero);
    Word current = out.array({out.CreateSelect(out.isInteger(literal), integer, out.sortField(literal))});
    for (const ir::Statement* membership : out.catalogue.shapes.membershipsAt(std::nullopt)) {
      attempt(out, [&](Matching& matching) {
        Block* done = matching.retry;
        const ir::Term& left = membership->left;
        matching.require(improves(out, out.load(current), membership->sort));
        if (left->isVariable()) {
          matching.require(out.isBelow(out.load(current), left->sort));
          matching.scope.values[left] = literal;
        } else {
          matching.match(left, literal);
        }
        matching.satisfy(membership->conditions);
        out.CreateStore(out.word(ir::indexOf(membership->sort)), current);
        out.CreateBr(done);
      });
    }
    out.CreateRet(out.load(current));
  });
}

void exportOperator(Functions& functions, ir::SymbolId id) {
  Catalogue& catalogue = functions.catalogue;
  rt::SymbolInfo& info = catalogue.info.symbols[ir::indexOf(id)];
  info.apply = functions.exported(functionName(functions, "apply", id), catalogue.signature[id].arity(),
                                  [id](Emitter& out) { out.CreateRet(applyOperator(out, id, out.parameters)); });
  if (info.associative && !catalogue.equationsAt(id).empty()) {
    info.reduce = functions.exported(functionName(functions, "reduce", id), 1,
                                     [id](Emitter& out) { writeListEquations(out, id); });
  }
  if (catalogue.shapes.hasMemberships(id)) {
    info.refine = functions.exported(functionName(functions, "refine", id), 1, [id](Emitter& out) {
      out.CreateRet(out.call(membershipFunction(out.functions, id), out.parameters));
    });
  }
}

}  // namespace rtmcc::codegen
