#include "codegen/module.h"

#include <fmt/core.h>

#include "codegen/machine/machine.h"
#include "codegen/memberships.h"
#include "codegen/operators.h"
#include "codegen/queries.h"
#include "codegen/rules.h"
#include "runtime/interface/abi.h"
#include "runtime/interface/description.h"

namespace rtmcc::codegen {
namespace {

llvm::GlobalVariable* defineGlobal(llvm::Module& module, const char* name, llvm::Constant* value) {
  auto* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(name, value->getType()));
  global->setInitializer(value);
  global->setConstant(true);
  global->setLinkage(llvm::GlobalValue::PrivateLinkage);
  return global;
}

}  // namespace

void fillModule(llvm::Module& module, const ir::Program& program) {
  llvm::LLVMContext& context = module.getContext();
  auto* pointer = llvm::PointerType::get(context, 0);
  std::vector<llvm::Constant*> table{llvm::ConstantPointerNull::get(pointer)};
  rt::Description description;
  description.mutation = program.mutation;
  description.origin = program.origin;
  if (program.machine) description.network = exportMachine(module, *program.machine, table);
  for (const ir::Unit& unit : program.units) {
    Catalogue catalogue(unit);
    Functions functions(module, catalogue, table, fmt::format("unit{}.", description.units.size() + 1));
    for (const ir::SymbolId id : catalogue.constructible) exportOperator(functions, id);
    if (!catalogue.shapes.membershipsAt(std::nullopt).empty()) {
      catalogue.info.refineLiteral = functions.exported("refine.literal", 1, [](Emitter& out) {
        out.CreateRet(out.call(literalSortFunction(out.functions), out.parameters));
      });
    }
    exportRules(functions);
    exportQueries(functions);
    functions.defineAll();
    description.units.push_back(std::move(catalogue.info));
  }
  rt::ArchiveWriter writer;
  writer(description);

  static_assert(offsetof(rt::Image, description) == 0 && offsetof(rt::Image, size) == 8 &&
                offsetof(rt::Image, functions) == 16);
  const std::array<llvm::Constant*, 3> fields{
      defineGlobal(module, "description", llvm::ConstantDataArray::getString(context, writer.bytes, false)),
      llvm::ConstantInt::get(llvm::Type::getInt64Ty(context), writer.bytes.size()),
      defineGlobal(module, "functions", llvm::ConstantArray::get(llvm::ArrayType::get(pointer, table.size()), table))};
  defineGlobal(module, "rtmcc_image", llvm::ConstantStruct::getAnon(fields))
      ->setLinkage(llvm::GlobalValue::ExternalLinkage);
}

}  // namespace rtmcc::codegen
