#pragma once

#include <llvm/IR/Module.h>

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "codegen/catalogue.h"

namespace rtmcc::codegen {

class Emitter;

/// The functions of one unit. Each is declared when first wanted and defined later, so no definition nests in another.
class Functions {
 public:
  using Body = std::function<void(Emitter&)>;

  Functions(llvm::Module& target, Catalogue& facts, std::vector<llvm::Constant*>& table, std::string prefix);

  /// A function of the frame and `arity` words, known by its name.
  llvm::Function* get(const std::string& name, std::size_t arity, Body body);
  /// A function that the runtime can call, whose parameters are `arity` words of an array.
  rt::FunctionIndex exported(const std::string& name, std::size_t arity, Body body);
  void defineAll();
  /// For an operator's function in some role.
  [[nodiscard]] std::string nameFor(const char* role, ir::SymbolId id) const;

  llvm::Module& module;
  Catalogue& catalogue;

 private:
  struct Pending {
    llvm::Function* function = nullptr;
    std::size_t arity = 0;
    bool takesArray = false;
    Body body;
  };

  llvm::Function* declare(const std::string& name, std::size_t arity, bool takesArray, Body body);

  std::vector<llvm::Constant*>& table_;
  std::string prefix_;
  std::deque<Pending> pending_;
  std::map<std::string, rt::FunctionIndex> indices_;
};

}  // namespace rtmcc::codegen
