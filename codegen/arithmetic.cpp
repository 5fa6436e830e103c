#include "codegen/expressions.h"

namespace rtmcc::codegen {
namespace {

/// A result that is right if `valid` holds. Computing it has no effect otherwise.
struct Attempt {
  Word result = nullptr;
  Word valid = nullptr;
};

Attempt checked(Emitter& out, llvm::Intrinsic::ID operation, Word left, Word right) {
  Word pair = out.CreateBinaryIntrinsic(operation, left, right);
  return {out.CreateExtractValue(pair, 0), out.CreateNot(out.CreateExtractValue(pair, 1))};
}

/// The integer n is the word 2n + 1, so sums and comparisons need no shifts, and the word overflows when n does.
Attempt onIntegers(Emitter& out, Primitive primitive, Word x, Word y) {
  using namespace llvm::Intrinsic;
  Word one = out.word(1);
  Word yes = out.getTrue();
  const auto natural = [&](Word term) { return out.CreateICmpSGT(term, out.word(0)); };
  switch (primitive) {
    case Primitive::Successor: {
      const Attempt sum = checked(out, sadd_with_overflow, x, out.word(2));
      return {sum.result, out.CreateAnd(sum.valid, natural(x))};
    }
    case Primitive::Add: return checked(out, sadd_with_overflow, x, out.CreateSub(y, one));
    case Primitive::Subtract: return checked(out, ssub_with_overflow, x, out.CreateSub(y, one));
    case Primitive::Multiply: {
      const Attempt product = checked(out, smul_with_overflow, out.CreateAShr(x, 1), out.CreateSub(y, one));
      return {out.CreateOr(product.result, one), product.valid};
    }
    case Primitive::Distance:
      return {out.CreateOr(out.CreateBinaryIntrinsic(llvm::Intrinsic::abs, out.CreateSub(x, y), out.getFalse()), one),
              natural(out.CreateOr(x, y))};
    case Primitive::Quotient:
    case Primitive::Remainder: {
      Word divisor = out.CreateBinaryIntrinsic(smax, out.CreateAShr(y, 1), one);
      Word result =
          out.CreateBinOp(primitive == Primitive::Quotient ? llvm::Instruction::SDiv : llvm::Instruction::SRem,
                          out.CreateAShr(x, 1), divisor);
      return {out.CreateOr(out.CreateShl(result, 1), one), out.CreateICmpSGT(y, one)};
    }
    case Primitive::Min: return {out.CreateBinaryIntrinsic(smin, x, y), yes};
    case Primitive::Max: return {out.CreateBinaryIntrinsic(smax, x, y), yes};
    case Primitive::Less: return {out.truth(out.CreateICmpSLT(x, y)), yes};
    case Primitive::LessEqual: return {out.truth(out.CreateICmpSLE(x, y)), yes};
    case Primitive::Greater: return {out.truth(out.CreateICmpSGT(x, y)), yes};
    case Primitive::GreaterEqual: return {out.truth(out.CreateICmpSGE(x, y)), yes};
    default: return {};
  }
}

Attempt onTruths(Emitter& out, ir::SymbolId id, Word x, Word y) {
  const ir::Vocabulary& words = out.catalogue.words;
  if (id != words.negation && id != words.conjunction && id != words.disjunction) return {};
  const auto decided = [&](Word term) { return out.CreateOr(out.isTruth(term, true), out.isTruth(term, false)); };
  Word first = out.isTruth(x, true);
  Word second = out.isTruth(y, true);
  Word both = id == words.conjunction ? out.CreateAnd(first, second) : out.CreateOr(first, second);
  return {out.truth(id == words.negation ? out.CreateNot(first) : both), out.CreateAnd(decided(x), decided(y))};
}

}  // namespace

Word applyQuickly(Emitter& out, ir::SymbolId id, const Words& arguments, const std::function<Word()>& otherwise) {
  const ir::Symbol& symbol = out.signature[id];
  if (arguments.empty()) return otherwise();
  Word x = arguments.front();
  Word y = arguments.back();
  const ir::SortId kind = out.signature.argumentKind(id, 0);
  Attempt attempt;
  if (symbol.primitive != Primitive::None && out.catalogue.holdsIntegers(kind)) {
    attempt = onIntegers(out, symbol.primitive, x, y);
    if (attempt.result != nullptr) attempt.valid = out.CreateAnd(out.isInteger(out.CreateAnd(x, y)), attempt.valid);
  } else {
    attempt = onTruths(out, id, x, y);
  }
  return attempt.result == nullptr ? otherwise()
                                   : out.choose(attempt.valid, [&] { return attempt.result; }, otherwise, true);
}

}  // namespace rtmcc::codegen
