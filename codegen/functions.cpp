#include "codegen/emitter.h"

namespace rtmcc::codegen {

Functions::Functions(llvm::Module& target, Catalogue& facts, std::vector<llvm::Constant*>& table, std::string prefix)
    : module(target), catalogue(facts), table_(table), prefix_(std::move(prefix)) {}

llvm::Function* Functions::declare(const std::string& name, std::size_t arity, bool takesArray, Body body) {
  if (llvm::Function* known = module.getFunction(prefix_ + name)) return known;
  llvm::Type* const word = llvm::Type::getInt64Ty(module.getContext());
  llvm::Type* const pointer = llvm::PointerType::get(module.getContext(), 0);
  std::vector<llvm::Type*> types{pointer};
  types.resize(1 + (takesArray ? 1 : arity), takesArray ? pointer : word);
  auto* function = llvm::Function::Create(llvm::FunctionType::get(word, types, false), llvm::Function::InternalLinkage,
                                          prefix_ + name, module);
  function->setUWTableKind(llvm::UWTableKind::Default);  // The runtime's exceptions pass through.
  pending_.push_back({function, arity, takesArray, std::move(body)});
  return function;
}

llvm::Function* Functions::get(const std::string& name, std::size_t arity, Body body) {
  return declare(name, arity, false, std::move(body));
}

rt::FunctionIndex Functions::exported(const std::string& name, std::size_t arity, Body body) {
  const auto [entry, isNew] = indices_.try_emplace(name, static_cast<rt::FunctionIndex>(table_.size()));
  if (isNew) table_.push_back(declare(name, arity, true, std::move(body)));
  return entry->second;
}

void Functions::defineAll() {
  for (; !pending_.empty(); pending_.pop_front()) {
    const Pending& next = pending_.front();
    Emitter emitter(*this, next.function, next.arity, next.takesArray);
    next.body(emitter);
  }
}

std::string Functions::nameFor(const char* role, ir::SymbolId id) const {
  return std::string(role) + "." + catalogue.signature[id].name + "." + std::to_string(ir::indexOf(id));
}

}  // namespace rtmcc::codegen
