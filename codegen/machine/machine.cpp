#include "codegen/machine/machine.h"

#include <llvm/IR/IRBuilder.h>

#include <algorithm>
#include <map>
#include <span>

#include "codegen/machine/describe_network.h"

namespace rtmcc::codegen {
namespace {

using ir::machine::Expr;
using ir::machine::Op;
using llvm::Value;
using Fields = std::span<const ir::machine::Field>;

/// Emits one function over the cells of a machine.
class BodyEmitter : llvm::IRBuilder<> {
 public:
  BodyEmitter(llvm::Module& module, const std::string& name, bool givesValue, std::vector<llvm::Constant*>& table)
      : IRBuilder(module.getContext()), module_(module), table_(table) {
    auto* type = llvm::FunctionType::get(givesValue ? getInt32Ty() : getVoidTy(), {getPtrTy(), getPtrTy()}, false);
    function_ = llvm::Function::Create(type, llvm::Function::InternalLinkage, name, module);
    function_->setUWTableKind(llvm::UWTableKind::Default);
    function_->addParamAttr(0, llvm::Attribute::NoAlias);
    table.push_back(function_);
    SetInsertPoint(block());
  }

  void evaluate(const Expr& body) { give(emit(body)); }

  /// These two take the fields of some whole words.
  void pack(const automata::Network& network, Fields fields) {
    std::map<std::uint32_t, Value*> words;
    if (fields.empty()) words[0] = getInt64(0);
    for (const ir::machine::Field& field : fields) {
      Value* offset = CreateSub(load(getInt64(field.cell)), getInt64(network.cells[field.cell].low));
      Value*& packed = words.try_emplace(field.word, getInt64(0)).first->second;
      packed = CreateOr(packed, CreateShl(offset, field.shift));
    }
    for (const auto& [index, packed] : words) CreateStore(packed, word(index));
    CreateRetVoid();
  }

  void unpack(const automata::Network& network, Fields fields) {
    for (const ir::machine::Field& field : fields) {
      Value* bits = CreateLShr(CreateLoad(getInt64Ty(), word(field.word)), field.shift);
      Value* offset = CreateAnd(bits, (std::uint64_t{1} << field.bits) - 1);
      store(getInt64(field.cell), CreateAdd(offset, getInt64(network.cells[field.cell].low)));
    }
    CreateRetVoid();
  }

  /// Calls the functions of the table from this one on, up to itself.
  void callFrom(std::size_t first) {
    for (; table_[first] != function_; ++first) {
      auto* part = llvm::cast<llvm::Function>(table_[first]);
      part->addFnAttr(llvm::Attribute::NoInline);
      CreateCall(part, {function_->getArg(0), function_->getArg(1)});
    }
    CreateRetVoid();
  }

 private:
  llvm::BasicBlock* block() { return llvm::BasicBlock::Create(getContext(), "", function_); }
  Value* word(std::uint32_t index) { return CreateConstGEP1_32(getInt64Ty(), function_->getArg(1), index); }
  Value* cell(Value* address) { return CreateGEP(getInt32Ty(), function_->getArg(0), address); }
  Value* load(Value* address) { return CreateSExt(CreateLoad(getInt32Ty(), cell(address)), getInt64Ty()); }
  void store(Value* address, Value* value) { CreateStore(CreateTrunc(value, getInt32Ty()), cell(address)); }
  void give(Value* value) { CreateRet(CreateTrunc(value, getInt32Ty())); }

  Value* callRuntime(const char* name, std::vector<Value*> arguments) {
    arguments.insert(arguments.begin(), function_->getArg(1));
    std::vector<llvm::Type*> types(arguments.size(), getInt64Ty());
    types[0] = getPtrTy();
    CreateCall(module_.getOrInsertFunction(name, llvm::FunctionType::get(getVoidTy(), types, false)), arguments);
    return getInt64(0);
  }

  /// Goes on where the test is true, and returns the block for where it is not.
  llvm::BasicBlock* branch(Value* test) {
    llvm::BasicBlock* then = block();
    llvm::BasicBlock* otherwise = block();
    CreateCondBr(test, then, otherwise);
    SetInsertPoint(then);
    return otherwise;
  }

  Value* check(const Expr& expr, Value* value) {
    llvm::BasicBlock* inside = branch(
        CreateICmpUGT(CreateSub(value, getInt64(expr->range.low)), getInt64(expr->range.high - expr->range.low)));
    if (expr->op == Op::Check) {
      callRuntime("rtmcc_machine_fail", {getInt64(expr->value), value});
      CreateUnreachable();
    } else {
      give(getInt64(0));
    }
    SetInsertPoint(inside);
    return value;
  }

  Value* choose(const std::vector<Expr>& operands) {
    llvm::BasicBlock* otherwise = branch(CreateIsNotNull(emit(operands[0])));
    llvm::BasicBlock* after = block();
    llvm::PHINode* result = llvm::PHINode::Create(getInt64Ty(), 2, "", after);
    for (const Expr& alternative : {operands[1], operands[2]}) {
      Value* value = emit(alternative);
      result->addIncoming(value, GetInsertBlock());
      CreateBr(after);
      SetInsertPoint(std::exchange(otherwise, after));
    }
    return result;
  }

  Value* loop(const std::vector<Expr>& operands) {
    llvm::BasicBlock* head = block();
    CreateBr(head);
    SetInsertPoint(head);
    llvm::BasicBlock* after = branch(CreateIsNotNull(emit(operands[0])));
    emit(operands[1]);
    callRuntime("rtmcc_machine_poll", {});
    CreateBr(head);
    SetInsertPoint(after);
    return getInt64(0);
  }

  Value* arithmetic(Op op, Value* left, Value* right) {
    switch (op) {
      case Op::Add: return CreateAdd(left, right);
      case Op::Subtract: return CreateSub(left, right);
      case Op::Multiply: return CreateMul(left, right);
      case Op::Divide: return CreateSDiv(left, right);
      case Op::Remainder: return CreateSRem(left, right);
      case Op::ShiftLeft: return CreateShl(left, right);
      case Op::ShiftRight: return CreateAShr(left, right);
      case Op::BitAnd: return CreateAnd(left, right);
      case Op::BitOr: return CreateOr(left, right);
      case Op::BitXor: return CreateXor(left, right);
      case Op::Minimum: return CreateSelect(CreateICmpSLT(left, right), left, right);
      case Op::Maximum: return CreateSelect(CreateICmpSLT(left, right), right, left);
      case Op::Less: return CreateZExt(CreateICmpSLT(left, right), getInt64Ty());
      case Op::AtMost: return CreateZExt(CreateICmpSLE(left, right), getInt64Ty());
      case Op::Equal: return CreateZExt(CreateICmpEQ(left, right), getInt64Ty());
      default: return CreateZExt(CreateICmpNE(left, right), getInt64Ty());
    }
  }

  Value* emit(const Expr& expr) {
    if (expr->op == Op::Choose) return choose(expr->operands);
    if (expr->op == Op::While) return loop(expr->operands);
    std::vector<Value*> values;
    for (const Expr& operand : expr->operands) values.push_back(emit(operand));
    switch (expr->op) {
      case Op::Constant: return getInt64(expr->value);
      case Op::Load: return load(values[0]);
      case Op::Store: store(values[0], values[1]); return values[1];
      case Op::Check:
      case Op::Require: return check(expr, values[0]);
      case Op::Sequence: return values.back();
      case Op::Reset: return callRuntime("rtmcc_machine_reset", values);
      case Op::Call: {
        auto* callee = llvm::cast<llvm::Function>(table_[expr->value]);
        return CreateSExt(CreateCall(callee, {function_->getArg(0), function_->getArg(1)}), getInt64Ty());
      }
      case Op::Return:
        give(values[0]);
        SetInsertPoint(block());
        return getInt64(0);
      default: return arithmetic(expr->op, values[0], values[1]);
    }
  }

  llvm::Module& module_;
  const std::vector<llvm::Constant*>& table_;
  llvm::Function* function_;
};

/// Exports `pack` or `unpack`. A long state is done in parts, since LLVM's time grows faster than a function does.
std::uint32_t exportConversion(llvm::Module& module, const automata::Network& network, const std::string& name,
                               void (BodyEmitter::*convert)(const automata::Network&, Fields),
                               std::vector<llvm::Constant*>& table) {
  constexpr std::uint32_t wordsPerPart = 4;
  const std::vector<ir::machine::Field> fields = ir::machine::layoutOf(network);
  const std::size_t first = table.size();
  for (std::uint32_t word = 0; word < network.words; word += wordsPerPart) {
    const auto start = [&](std::uint32_t at) {
      return std::ranges::lower_bound(fields, at, {}, &ir::machine::Field::word);
    };
    (BodyEmitter(module, name, false, table).*convert)(network, {start(word), start(word + wordsPerPart)});
  }
  if (network.words > wordsPerPart) BodyEmitter(module, name, false, table).callFrom(first);
  return table.size() - 1;
}

}  // namespace

automata::Network exportMachine(llvm::Module& module, const ir::machine::Machine& machine,
                                std::vector<llvm::Constant*>& table) {
  automata::Network network = describeNetwork(machine);
  for (const ir::machine::Function& function : machine.functions)
    BodyEmitter(module, "machine." + function.name, true, table).evaluate(function.body);
  network.pack = exportConversion(module, network, "state.pack", &BodyEmitter::pack, table);
  network.unpack = exportConversion(module, network, "state.unpack", &BodyEmitter::unpack, table);
  std::map<std::uint32_t, std::uint32_t> kernels;
  const auto kernelsFor = [&](std::uint32_t dimension) {
    const auto [found, isNew] = kernels.try_emplace(dimension, table.size());
    if (isNew) exportKernels(module, dimension, table);
    return found->second;
  };
  network.kernels = kernelsFor(network.clocks.size());
  for (automata::Query& query : network.queries) query.kernels = kernelsFor(query.dimension);
  return network;
}

}  // namespace rtmcc::codegen
