#pragma once

#include <llvm/IR/IRBuilder.h>

#include <functional>
#include <vector>

#include "codegen/functions.h"

namespace rtmcc::codegen {

using Block = llvm::BasicBlock;
/// An LLVM value: a term as a machine word, unless said otherwise.
using Word = llvm::Value*;
using Words = std::vector<Word>;

/// Writes the body of one function: control flow, and the operations on terms as words.
class Emitter : public llvm::IRBuilder<> {
 public:
  Emitter(Functions& owner, llvm::Function* function, std::size_t arity, bool takesArray);

  Block* block(const char* name = "");
  /// Goes on only if the condition holds; otherwise jumps.
  void require(Word condition, Block* otherwise);
  /// Runs `body` if the condition holds, then goes on. `rare` moves it out of the way.
  void when(Word condition, const std::function<void()>& body, bool rare = false);
  /// The value of one of two branches. `likely` says that the first is the usual one.
  Word choose(Word condition, const std::function<Word()>& yes, const std::function<Word()>& no, bool likely = false);
  /// Stack words that last for the whole call.
  Word slots(std::size_t count = 1);
  Word array(const Words& words);
  Word load(Word address) { return CreateLoad(getInt64Ty(), address); }
  Word element(Word address, Word index) { return CreateInBoundsGEP(getInt64Ty(), address, index); }
  Word word(std::uint64_t bits) { return getInt64(bits); }
  Word symbol(ir::SymbolId id) { return word(runtimeSymbol(id)); }

  /// Calls one of our functions, or an entry point of the runtime, with the frame and these arguments.
  Word call(llvm::Function* callee, Words arguments);
  Word callRuntime(const char* name, Words arguments);
  /// Fails, through the runtime, if this function has run too long or too deep.
  void poll(ir::SymbolId id);

  Word constant(rt::ConstantIndex index);
  Word constant(const ir::Term& normalForm);
  Word truth(Word condition);
  /// These give conditions.
  Word isInteger(Word term) { return CreateTrunc(term, getInt1Ty()); }
  Word isLiteral(Word term);
  Word hasTop(Word term, ir::SymbolId id);
  Word isTruth(Word term, bool value) { return hasTop(term, catalogue.truths[value ? 1 : 0]->symbol); }
  Word equal(Word left, Word right);
  /// Against a term without variables, which need not be a normal form if it is a constant or a literal.
  Word equal(Word term, const ir::Term& ground);
  Word hasSort(Word term, ir::SortId sort);
  /// Whether a sort's number lies at or below a sort.
  Word isBelow(Word number, ir::SortId sort);
  Word sortField(Word term) { return CreateAnd(CreateLShr(term, rt::sortShift), rt::sortLimit - 1); }

  /// The address of a term's words.
  Word addressOf(Word term) { return element(heap_, CreateLShr(term, rt::addressShift)); }
  Word argument(Word term, std::size_t index) { return load(element(addressOf(term), word(index))); }
  /// A term with its declared least sort; no axioms, memberships or equations. `known` bounds each argument's sort.
  Word build(ir::SymbolId id, const Words& arguments, const std::vector<ir::SortId>& known = {});

  Functions& functions;
  Catalogue& catalogue;
  const ir::Signature& signature;
  Words parameters;

 private:
  Word field(std::size_t offset) { return CreateConstInBoundsGEP1_64(getInt8Ty(), frame_, offset); }
  Word invariant(llvm::Type* type, Word address);
  Word integerHasSort(Word term, ir::SortId sort);

  llvm::Function* function_;
  Word frame_;
  Word heap_ = nullptr;
  Word constants_ = nullptr;
};

}  // namespace rtmcc::codegen
