#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "frontend/maude/renaming.h"

namespace rtmcc::frontend {

/// A module or a theory, ready to be imported or asked about.
struct Module {
  std::string name;
  Parts parts;
  /// The parameters that are still to be instantiated.
  std::vector<std::string> parameters;
  std::vector<VariableSyntax> variables;
  bool isTheory = false;
};

/// The modules and views defined so far, on top of the prelude, whose modules are parsed when first used.
class Library {
 public:
  /// A later definition replaces an earlier one of the same name.
  std::shared_ptr<const Module> define(const ModuleSyntax& syntax);
  void define(const ViewSyntax& syntax);
  std::shared_ptr<const Module> module(const Token& name);

 private:
  struct Prelude {
    std::map<std::string, ModuleSyntax> modules;
    std::map<std::string, ViewSyntax> views;
  };
  struct View {
    Module source;
    Module target;
    Renaming mapping;
  };
  /// The parameters of the module or view being defined, each with its theory.
  using Scope = std::map<std::string, Module>;

  static const Prelude& prelude();
  Module build(const ModuleSyntax& syntax, bool inPrelude);
  View build(const ViewSyntax& syntax, bool inPrelude);
  std::shared_ptr<const Module> module(const Token& name, bool inPrelude);
  View view(const Token& name, const Scope& scope, bool inPrelude);
  Module evaluate(const ModuleExpression& expression, const Scope& scope, bool inPrelude);
  Scope bind(const std::vector<ParameterSyntax>& parameters, Module& into, bool inPrelude);
  /// Also gives the renaming that the instantiation amounts to.
  Module instantiate(const Module& generic, const std::vector<Token>& arguments, const Scope& scope, bool inPrelude,
                     Renaming& renaming);

  const Prelude& prelude_ = prelude();
  std::map<std::string, std::shared_ptr<const Module>> preludeModules_;
  std::map<std::string, std::shared_ptr<const Module>> modules_;
  std::map<std::string, View> views_;
  /// Those with errors, so that their uses are not reported too.
  std::set<std::string> faultyModules_;
  std::set<std::string> faultyViews_;
  std::size_t redefinitions_ = 0;
};

/// What a module's own text declares and states, given the parts that it imports.
Part readPart(const ModuleSyntax& syntax, const Parts& imported, bool inPrelude);

/// The files of the prelude, compiled into rtmcc: name, then text.
std::vector<std::pair<std::string, std::string>> preludeFiles();

}  // namespace rtmcc::frontend
