#include "codegen/memberships.h"

#include "codegen/matching.h"

namespace rtmcc::codegen {
namespace {

/// Whether a membership would lower the sort that a term has so far.
Word improves(Emitter& out, Word current, ir::SortId sort) {
  Word above = out.getFalse();
  for (const ir::SortId other : out.signature.sorts()) {
    if (other != sort && out.signature.leq(sort, other))
      above = out.CreateOr(out.CreateICmpEQ(current, out.word(ir::indexOf(other))), above);
  }
  return above;
}

}  // namespace

llvm::Function* membershipFunction(Functions& functions, ir::SymbolId id) {
  return functions.get(functions.nameFor("memberships", id), 1, [id](Emitter& out) {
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

llvm::Function* literalSortFunction(Functions& functions) {
  return functions.get("memberships.literal", 1, [](Emitter& out) {
    out.poll(out.catalogue.words.blamedFor(*out.catalogue.shapes.membershipsAt(std::nullopt).back()));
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

}  // namespace rtmcc::codegen
