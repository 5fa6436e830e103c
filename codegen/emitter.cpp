#include "codegen/emitter.h"

#include <llvm/IR/MDBuilder.h>

#include <algorithm>

#include "codegen/memberships.h"
#include "runtime/interface/abi.h"

namespace rtmcc::codegen {

using ir::indexOf;

Emitter::Emitter(Functions& owner, llvm::Function* function, std::size_t arity, bool takesArray)
    : llvm::IRBuilder<>(function->getContext()),
      functions(owner),
      catalogue(owner.catalogue),
      signature(catalogue.signature),
      function_(function),
      frame_(function->getArg(0)) {
  SetInsertPoint(block("entry"));
  heap_ = invariant(getPtrTy(), field(offsetof(rt::Frame, heap)));
  constants_ = invariant(getPtrTy(), field(offsetof(rt::Frame, constants)));
  for (unsigned index = 0; index < arity; ++index) {
    parameters.push_back(takesArray ? load(element(function->getArg(1), word(index))) : function->getArg(index + 1));
  }
}

Word Emitter::invariant(llvm::Type* type, Word address) {
  llvm::LoadInst* loaded = CreateLoad(type, address);
  loaded->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(getContext(), {}));
  return loaded;
}

Block* Emitter::block(const char* name) { return Block::Create(getContext(), name, function_); }

void Emitter::require(Word condition, Block* otherwise) {
  if (condition == getTrue()) return;
  Block* next = block();
  CreateCondBr(condition, next, otherwise);
  SetInsertPoint(next);
}

void Emitter::when(Word condition, const std::function<void()>& body, bool rare) {
  Block* inside = block();
  Block* after = block();
  CreateCondBr(condition, inside, after, rare ? llvm::MDBuilder(getContext()).createUnlikelyBranchWeights() : nullptr);
  SetInsertPoint(inside);
  body();
  if (GetInsertBlock()->getTerminator() == nullptr) CreateBr(after);
  SetInsertPoint(after);
}

Word Emitter::choose(Word condition, const std::function<Word()>& yes, const std::function<Word()>& no, bool likely) {
  std::array<Block*, 2> branches{block(), block()};
  Block* after = block();
  CreateCondBr(condition, branches[0], branches[1],
               likely ? llvm::MDBuilder(getContext()).createLikelyBranchWeights() : nullptr);
  std::array<Word, 2> values{};
  for (const std::size_t side : {0, 1}) {
    SetInsertPoint(branches[side]);
    values[side] = side == 0 ? yes() : no();
    branches[side] = GetInsertBlock();
    CreateBr(after);
  }
  SetInsertPoint(after);
  llvm::PHINode* result = CreatePHI(values[0]->getType(), 2);
  for (const std::size_t side : {0, 1}) result->addIncoming(values[side], branches[side]);
  return result;
}

Word Emitter::slots(std::size_t count) {
  Block& entry = function_->getEntryBlock();
  return llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(llvm::ArrayType::get(getInt64Ty(), count));
}

Word Emitter::array(const Words& words) {
  Word address = slots(words.size());
  for (std::size_t index = 0; index < words.size(); ++index) CreateStore(words[index], element(address, word(index)));
  return address;
}

Word Emitter::call(llvm::Function* callee, Words arguments) {
  arguments.insert(arguments.begin(), frame_);
  llvm::CallInst* result = CreateCall(callee, arguments);
  result->setTailCall();
  return result;
}

Word Emitter::callRuntime(const char* name, Words arguments) {
  arguments.insert(arguments.begin(), frame_);
  std::vector<llvm::Type*> types;
  for (Word one : arguments) types.push_back(one->getType());
  return CreateCall(functions.module.getOrInsertFunction(name, llvm::FunctionType::get(getInt64Ty(), types, false)),
                    arguments);
}

void Emitter::poll(ir::SymbolId id) {
  Word fuel = CreateSub(load(field(offsetof(rt::Frame, fuel))), word(1));
  CreateStore(fuel, field(offsetof(rt::Frame, fuel)));
  Word stack = CreatePtrToInt(CreateStackSave(), getInt64Ty());
  Word deep = CreateICmpULT(stack, load(field(offsetof(rt::Frame, stackLimit))));
  when(CreateOr(CreateICmpSLT(fuel, word(0)), deep), [&] { callRuntime("rtmcc_poll", {symbol(id)}); }, true);
}

Word Emitter::constant(rt::ConstantIndex index) { return invariant(getInt64Ty(), element(constants_, word(index))); }

Word Emitter::constant(const ir::Term& normalForm) {
  const auto bits = Catalogue::immediate(normalForm);
  return bits ? word(*bits) : constant(catalogue.constant(normalForm));
}

Word Emitter::truth(Word condition) {
  return CreateSelect(condition, constant(catalogue.truths[1]), constant(catalogue.truths[0]));
}

Word Emitter::isLiteral(Word term) {
  return CreateOr(isInteger(term), CreateICmpULE(CreateAnd(term, rt::headMask), word(rt::headOf(rt::QuotedId))));
}

Word Emitter::hasTop(Word term, ir::SymbolId id) {
  return CreateICmpEQ(CreateAnd(term, rt::headMask), word(rt::headOf(runtimeSymbol(id))));
}

Word Emitter::equal(Word left, Word right) {
  Word same = CreateICmpEQ(left, right);
  if (llvm::isa<llvm::Constant>(left) || llvm::isa<llvm::Constant>(right)) return same;
  // Only with a transient term on one side can different words be equal terms.
  Word transient =
      CreateICmpEQ(CreateAnd(CreateOr(left, right), rt::integerBit | rt::transientBit), word(rt::transientBit));
  return choose(
      CreateAnd(transient, CreateNot(same)), [&] { return CreateIsNotNull(callRuntime("rtmcc_equal", {left, right})); },
      [&] { return same; });
}

Word Emitter::equal(Word term, const ir::Term& ground) {
  return ground->isApplication() && ground->arguments.empty() ? hasTop(term, ground->symbol)
                                                              : equal(term, constant(ground));
}

Word Emitter::isBelow(Word number, ir::SortId sort) {
  std::vector<std::uint8_t> table;
  std::vector<std::uint64_t> members;
  for (const ir::SortId one : signature.sorts()) {
    table.push_back(signature.leq(one, sort) ? 1 : 0);
    if (table.back() != 0) members.push_back(indexOf(one));
  }
  if (members.size() + 1 == signature.countBelow(signature.kindOf(sort)))
    return CreateICmpNE(number, word(indexOf(signature.kindOf(sort))));
  Word offset = CreateSub(number, word(members.front()));
  Word inRange = CreateICmpULE(offset, word(members.back() - members.front()));
  if (members.back() - members.front() + 1 == members.size()) return inRange;
  if (members.back() - members.front() < 64) {
    std::uint64_t mask = 0;
    for (const std::uint64_t member : members) mask |= std::uint64_t{1} << (member - members.front());
    return CreateAnd(inRange, CreateTrunc(CreateLShr(word(mask), CreateAnd(offset, 63)), getInt1Ty()));
  }
  table.resize(rt::sortLimit);  // The sort field of an integer is arbitrary.
  llvm::Constant* data = llvm::ConstantDataArray::get(getContext(), table);
  auto* global = new llvm::GlobalVariable(functions.module, data->getType(), true, llvm::GlobalValue::PrivateLinkage,
                                          data, "below");
  global->setUnnamedAddr(llvm::GlobalValue::UnnamedAddr::Global);
  return CreateIsNotNull(CreateLoad(getInt8Ty(), CreateInBoundsGEP(getInt8Ty(), global, number)));
}

Word Emitter::integerHasSort(Word term, ir::SortId sort) {
  const auto includes = [&](LiteralSort literal) {
    return signature.leq(static_cast<ir::SortId>(catalogue.info.literalSorts[static_cast<std::size_t>(literal)]), sort);
  };
  Word zero = word(rt::fromInteger(0));
  const bool negatives = includes(LiteralSort::NzInt);
  if (includes(LiteralSort::Zero)) {
    if (!includes(LiteralSort::NzNat)) return CreateICmpEQ(term, zero);
    return negatives ||
                   catalogue.info.literalSorts[static_cast<std::size_t>(LiteralSort::NzInt)] == catalogue.info.sortCount
               ? getTrue()
               : CreateICmpSGE(term, zero);
  }
  if (!includes(LiteralSort::NzNat)) return getFalse();
  return negatives ? CreateICmpNE(term, zero) : CreateICmpSGT(term, zero);
}

Word Emitter::hasSort(Word term, ir::SortId sort) {
  if (signature.isKind(sort)) return getTrue();
  Word declared = isBelow(sortField(term), sort);
  if (catalogue.holdsIntegers(sort)) declared = CreateSelect(isInteger(term), integerHasSort(term, sort), declared);
  if (!catalogue.admitsLiteralsByMembership(sort)) return declared;
  return choose(
      CreateAnd(isLiteral(term), CreateNot(declared)),
      [&] { return isBelow(call(literalSortFunction(functions), {term}), sort); }, [&] { return declared; });
}

Word Emitter::build(ir::SymbolId id, const Words& arguments, const std::vector<ir::SortId>& known) {
  const std::vector<ir::Declaration>& declarations = signature[id].declarations;
  const auto header = [&](ir::SortId sort) {
    return word(rt::makeValue(runtimeSymbol(id), indexOf(sort)) | (arguments.empty() ? 0 : rt::transientBit));
  };
  Word result = header(signature.kindOf(id));
  for (const ir::Declaration& declaration : llvm::reverse(declarations)) {
    Word fits = getTrue();
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      if (known.empty() || !signature.leq(known[index], declaration.domain[index]))
        fits = CreateAnd(hasSort(arguments[index], declaration.domain[index]), fits);
    }
    result = fits == getTrue() ? header(declaration.range) : CreateSelect(fits, header(declaration.range), result);
  }
  if (arguments.empty()) return result;
  Word next = load(field(offsetof(rt::Frame, arenaNext)));
  Word end = CreateAdd(next, word(arguments.size()));
  const auto bump = [&] {
    CreateStore(end, field(offsetof(rt::Frame, arenaNext)));
    return next;
  };
  Word address = choose(
      CreateICmpULE(end, load(field(offsetof(rt::Frame, arenaEnd)))), bump,
      [&] { return callRuntime("rtmcc_allocate", {word(arguments.size())}); }, true);
  for (std::size_t index = 0; index < arguments.size(); ++index)
    CreateStore(arguments[index], element(element(heap_, address), word(index)));
  return CreateOr(result, CreateShl(address, rt::addressShift));
}

}  // namespace rtmcc::codegen
