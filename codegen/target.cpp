#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include "codegen/codegen.h"
#include "codegen/module.h"

namespace rtmcc::codegen {
namespace {

/// The generated code is branches and calls, with no loops worth transforming, so the usual pipelines would only cost
/// time.
constexpr const char* pipeline =
    "function(sroa,early-cse,simplifycfg),cgscc(inline,function(sroa,early-cse<memssa>,instcombine<no-verify-fixpoint>,"
    "jump-threading,correlated-propagation,simplifycfg<switch-range-to-icmp>,adce)),globalopt,globaldce,constmerge";

/// Asked for a processor that it cannot serve, LLVM would ignore the name or abort.
void checkProcessor(const llvm::Target& target, const llvm::Triple& triple, const std::string& cpu) {
  const auto describe = [&](const std::string& name) {
    return std::unique_ptr<llvm::MCSubtargetInfo>(target.createMCSubtargetInfo(triple.str(), name, ""));
  };
  const bool isX86 = triple.getArch() == llvm::Triple::x86_64;
  const bool known = describe("")->isCPUStringValid(cpu);
  if (known && (!isX86 || describe(cpu)->checkFeatures("+64bit"))) return;
  throw ir::InputError({}, "--cpu: LLVM knows no " + std::string(known ? "64-bit " : "") + "processor `" + cpu +
                               "`; `generic` runs everywhere" + (isX86 ? ", and `x86-64-v3` wherever AVX2 does" : ""));
}

std::unique_ptr<llvm::TargetMachine> targetMachine(const std::string& cpu) {
  const bool forHost = cpu.empty() || cpu == "native";
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string error;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple, error);
  if (target == nullptr) throw std::runtime_error(error);
  std::string features;
  if (forHost) {
    for (const auto& feature : llvm::sys::getHostCPUFeatures())
      features += (feature.second ? "+" : "-") + feature.first().str() + ",";
  } else {
    checkProcessor(*target, llvm::Triple(triple), cpu);
  }
  return std::unique_ptr<llvm::TargetMachine>(
      target->createTargetMachine(triple, forHost ? llvm::sys::getHostCPUName() : cpu, features, {}, llvm::Reloc::PIC_,
                                  std::nullopt, llvm::CodeGenOptLevel::Less));
}

void optimise(llvm::Module& module, llvm::TargetMachine& machine) {
  llvm::LoopAnalysisManager loops;
  llvm::FunctionAnalysisManager functions;
  llvm::CGSCCAnalysisManager components;
  llvm::ModuleAnalysisManager modules;
  llvm::PassBuilder builder(&machine);
  builder.registerModuleAnalyses(modules);
  builder.registerCGSCCAnalyses(components);
  builder.registerFunctionAnalyses(functions);
  builder.registerLoopAnalyses(loops);
  builder.crossRegisterProxies(loops, functions, components, modules);
  llvm::ModulePassManager passes;
  llvm::cantFail(builder.parsePassPipeline(passes, pipeline));
  passes.run(module, modules);
}

}  // namespace

std::string generate(const ir::Program& program, Output output, const std::string& cpu) {
  const std::unique_ptr<llvm::TargetMachine> machine = targetMachine(cpu);
  llvm::LLVMContext context;
  llvm::Module module("checker", context);
  module.setTargetTriple(machine->getTargetTriple().str());
  module.setDataLayout(machine->createDataLayout());
  fillModule(module, program);

  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  if (llvm::verifyModule(module, &stream)) throw std::logic_error("invalid LLVM IR: " + std::string(bytes));
  optimise(module, *machine);
  if (output == Output::LlvmIr) {
    module.print(stream, nullptr);
    return std::string(bytes);
  }
  llvm::legacy::PassManager passes;
  if (machine->addPassesToEmitFile(
          passes, stream, nullptr,
          output == Output::Object ? llvm::CodeGenFileType::ObjectFile : llvm::CodeGenFileType::AssemblyFile)) {
    throw std::runtime_error("LLVM cannot emit code for this machine");
  }
  passes.run(module);
  return std::string(bytes);
}

}  // namespace rtmcc::codegen
