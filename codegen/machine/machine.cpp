#include "codegen/machine/machine.h"

#include <llvm/IR/IRBuilder.h>

#include <map>

#include "codegen/quoter.h"
#include "ir/machine/atom_texts.h"

namespace rtmcc::codegen {
namespace {

using ir::machine::Expr;
using ir::machine::Op;
using llvm::Value;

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

  void pack(const automata::Network& network) {
    std::vector<Value*> words(network.words, getInt64(0));
    for (const ir::machine::Field& field : ir::machine::layoutOf(network)) {
      Value* offset = CreateSub(load(getInt64(field.cell)), getInt64(network.cells[field.cell].low));
      words[field.word] = CreateOr(words[field.word], CreateShl(offset, field.shift));
    }
    for (std::uint32_t index = 0; index < words.size(); ++index) CreateStore(words[index], word(index));
    CreateRetVoid();
  }

  void unpack(const automata::Network& network) {
    for (const ir::machine::Field& field : ir::machine::layoutOf(network)) {
      Value* bits = CreateLShr(CreateLoad(getInt64Ty(), word(field.word)), field.shift);
      Value* offset = CreateAnd(bits, (std::uint64_t{1} << field.bits) - 1);
      store(getInt64(field.cell), CreateAdd(offset, getInt64(network.cells[field.cell].low)));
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

/// The instances of a template share the quotations of its edges.
void quoteEdges(const std::vector<ir::machine::Passage>& passages, automata::Network& network) {
  Quoter quoter;
  std::map<std::tuple<const ir::Source*, std::uint32_t, std::uint32_t>, std::uint32_t> known;
  std::vector<std::uint32_t> numbers{0};
  network.quotations.resize(1);
  for (const auto& [start, lastLine, text] : passages) {
    const auto [entry, isNew] =
        known.try_emplace({start.source.get(), start.line, start.column}, network.quotations.size());
    numbers.push_back(entry->second);
    if (isNew)
      network.quotations.push_back(text.empty() ? quoter.quote(start, lastLine)
                                                : Quotation{Quoter::placeOf(start), text});
  }
  for (automata::Process& process : network.processes) {
    for (automata::Place& place : process.places) {
      for (automata::Edge& edge : place.edges) edge.quotation = numbers[edge.quotation];
    }
  }
}

}  // namespace

automata::Network exportMachine(llvm::Module& module, const ir::machine::Machine& machine,
                                std::vector<llvm::Constant*>& table) {
  automata::Network network = machine.network;
  quoteEdges(machine.passages, network);
  for (const ir::machine::Function& function : machine.functions)
    BodyEmitter(module, "machine." + function.name, true, table).evaluate(function.body);
  network.pack = table.size();
  BodyEmitter(module, "state.pack", false, table).pack(network);
  network.unpack = table.size();
  BodyEmitter(module, "state.unpack", false, table).unpack(network);
  std::map<std::uint32_t, std::uint32_t> kernels;
  const auto kernelsFor = [&](std::uint32_t dimension) {
    const auto [found, isNew] = kernels.try_emplace(dimension, table.size());
    if (isNew) exportKernels(module, dimension, table);
    return found->second;
  };
  network.kernels = kernelsFor(network.clocks.size());
  for (automata::Query& query : network.queries) {
    query.kernels = kernelsFor(query.dimension);
    const std::vector<std::string> texts = ir::machine::atomTexts(machine, query);
    for (std::size_t atom = 0; atom < texts.size(); ++atom) query.atoms[atom].text = texts[atom];
  }
  return network;
}

}  // namespace rtmcc::codegen
