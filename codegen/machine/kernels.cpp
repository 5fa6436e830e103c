// The quadratic and cubic operations on zones, for a fixed dimension, with each row of the matrix as one vector.
#include <llvm/IR/IRBuilder.h>

#include <numeric>

#include "codegen/machine/machine.h"
#include "runtime/interface/machine_abi.h"

namespace rtmcc::codegen {
namespace {

using llvm::Value;

class KernelEmitter : llvm::IRBuilder<> {
 public:
  KernelEmitter(llvm::Module& module, std::uint32_t dimension)
      : IRBuilder(module.getContext()),
        module_(module),
        dimension_(dimension),
        stride_(rt::strideOf(dimension)),
        rowType_(llvm::FixedVectorType::get(getInt32Ty(), stride_)) {}

  llvm::Function* close() {
    begin("close", {getPtrTy()});
    forEachRow(0, [&](Value* via) { relaxThrough(via, row(via)); });
    return finish();
  }

  llvm::Function* tighten() {
    begin("tighten", {getPtrTy(), getInt32Ty(), getInt32Ty(), getInt32Ty()});
    relaxThrough(function_->getArg(1), sum(function_->getArg(3), row(function_->getArg(2))));
    return finish();
  }

  /// Behrmann, Bouyer, Larsen and Pelánek, "Lower and upper bounds in zone-based abstractions of timed automata".
  llvm::Function* extrapolate(llvm::Function* closeKernel) {
    begin("extrapolate", {getPtrTy(), getPtrTy(), getPtrTy()});
    Value* changed = CreateAlloca(getInt1Ty());
    CreateStore(getFalse(), changed);
    const auto replace = [&](Value* index, Value* old, Value* fresh) {
      CreateStore(CreateOr(CreateLoad(getInt1Ty(), changed), CreateOrReduce(CreateICmpNE(old, fresh))), changed);
      setRow(index, fresh);
    };
    std::vector<std::uint32_t> indices(stride_);
    std::iota(indices.begin(), indices.end(), 0);
    Value* columns = llvm::ConstantDataVector::get(getContext(), indices);
    Value* first = row(getInt32(0));
    Value* justAbove = CreateMul(CreateAlignedLoad(rowType_, function_->getArg(2), llvm::Align(4)), all(-2));
    Value* beyondUpper = CreateICmpSLE(first, justAbove);
    forEachRow(1, [&](Value* index) {
      Value* twiceLower = CreateShl(CreateLoad(getInt32Ty(), CreateGEP(getInt32Ty(), function_->getArg(1), index)), 1);
      Value* beyondLower = CreateICmpSLE(entry(getInt32(0), index), CreateNeg(twiceLower));
      Value* old = row(index);
      Value* dropped =
          CreateOr(CreateOr(beyondUpper, all(beyondLower)), CreateICmpSGT(old, all(CreateOr(twiceLower, 1))));
      replace(index, old, CreateSelect(CreateAnd(dropped, CreateICmpNE(columns, all(index))), all(rt::unbounded), old));
    });
    replace(getInt32(0), first, CreateSelect(beyondUpper, least(justAbove, all(rt::atMostZero)), first));
    when(CreateLoad(getInt1Ty(), changed), [&] { CreateCall(closeKernel, {function_->getArg(0)}); });
    return finish();
  }

 private:
  void begin(const std::string& name, llvm::ArrayRef<llvm::Type*> parameters) {
    function_ =
        llvm::Function::Create(llvm::FunctionType::get(getVoidTy(), parameters, false), llvm::Function::InternalLinkage,
                               "zone" + std::to_string(dimension_) + "." + name, module_);
    SetInsertPoint(block());
  }

  llvm::Function* finish() {
    CreateRetVoid();
    return function_;
  }

  llvm::BasicBlock* block() { return llvm::BasicBlock::Create(getContext(), "", function_); }
  Value* all(Value* value) { return CreateVectorSplat(stride_, value); }
  Value* all(std::int32_t value) { return all(getInt32(value)); }
  Value* least(Value* left, Value* right) { return CreateBinaryIntrinsic(llvm::Intrinsic::smin, left, right); }
  Value* address(Value* i, Value* j) {
    return CreateGEP(getInt32Ty(), function_->getArg(0), CreateAdd(CreateMul(i, getInt32(stride_)), j));
  }
  Value* entry(Value* i, Value* j) { return CreateLoad(getInt32Ty(), address(i, j)); }
  Value* row(Value* i) { return CreateAlignedLoad(rowType_, address(i, getInt32(0)), llvm::Align(4)); }
  void setRow(Value* i, Value* value) { CreateAlignedStore(value, address(i, getInt32(0)), llvm::Align(4)); }

  /// Adds a finite bound to each of a row.
  Value* sum(Value* bound, Value* bounds) {
    Value* total = CreateSub(CreateAdd(all(bound), bounds), CreateAnd(CreateOr(all(bound), bounds), all(1)));
    return CreateSelect(CreateICmpEQ(bounds, all(rt::unbounded)), bounds, total);
  }

  /// Shortens every row by the paths that reach `via` and go on as `onward` says.
  void relaxThrough(Value* via, Value* onward) {
    forEachRow(0, [&](Value* index) {
      Value* toVia = entry(index, via);
      Value* old = row(index);
      setRow(index, CreateSelect(CreateICmpEQ(toVia, getInt32(rt::unbounded)), old, least(old, sum(toVia, onward))));
    });
  }

  void when(Value* test, llvm::function_ref<void()> body) {
    llvm::BasicBlock* then = block();
    llvm::BasicBlock* after = block();
    CreateCondBr(test, then, after);
    SetInsertPoint(then);
    body();
    CreateBr(after);
    SetInsertPoint(after);
  }

  void forEachRow(std::uint32_t first, llvm::function_ref<void(Value*)> body) {
    if (first >= dimension_) return;
    llvm::BasicBlock* before = GetInsertBlock();
    llvm::BasicBlock* head = block();
    CreateBr(head);
    SetInsertPoint(head);
    llvm::PHINode* index = CreatePHI(getInt32Ty(), 2);
    index->addIncoming(getInt32(first), before);
    body(index);
    Value* next = CreateAdd(index, getInt32(1));
    index->addIncoming(next, GetInsertBlock());
    llvm::BasicBlock* after = block();
    CreateCondBr(CreateICmpULT(next, getInt32(dimension_)), head, after);
    SetInsertPoint(after);
  }

  llvm::Module& module_;
  std::uint32_t dimension_;
  std::uint32_t stride_;
  llvm::Type* rowType_;
  llvm::Function* function_ = nullptr;
};

}  // namespace

void exportKernels(llvm::Module& module, std::uint32_t dimension, std::vector<llvm::Constant*>& table) {
  KernelEmitter emitter(module, dimension);
  llvm::Function* close = emitter.close();
  table.insert(table.end(), {close, emitter.tighten(), emitter.extrapolate(close)});
}

}  // namespace rtmcc::codegen
