#include "frontend/maude/library.h"

#include <fmt/format.h>

#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

/// Each module looks through the names in all its imports.
constexpr std::size_t mostImports = 1'000;

/// The module that a keyword imports without being asked.
std::string implicitImport(const std::string& keyword) {
  if (keyword == "tomod" || keyword == "toth") return "TIMED-OO-PRELUDE";
  if (keyword == "tmod" || keyword == "tth") return "TIMED-PRELUDE";
  return keyword == "omod" || keyword == "oth" ? "CONFIGURATION" : "BOOL";
}

void refuseByName(const Token& name) {
  const auto mentions = [&](const char* part) { return name.text.find(part) != std::string::npos; };
  if (mentions("META-") || name.text == "FULL-MAUDE" || name.text == "REAL-TIME-MAUDE") {
    throw ir::InputError(name.location, fmt::format("reflection (`{}`) is not supported", name.text));
  }
  for (const char* known :
       {"COUNTER", "LOOP-MODE", "SOCKET", "LEXICAL", "LIST*", "SET*", "SAT-SOLVER", "MACHINE-INT"}) {
    if (name.text == known)
      throw ir::InputError(name.location, fmt::format("Maude's module `{}` is not supported", known));
  }
}

Module renamed(Module module, const std::vector<MappingSyntax>& mappings) {
  const ir::Signature signature = buildSignature(module.parts);
  Renaming renaming;
  std::string mark = "*";
  for (const MappingSyntax& mapping : mappings) {
    renaming.add(mapping);
    mark += fmt::format("({} to {})", mapping.from.text, mapping.to.text);
    if (mapping.kind == MappingSyntax::Kind::Sort) resolveSort(signature, mapping.from);
    if (mapping.kind == MappingSyntax::Kind::Operator && signature.symbolsNamed(mapping.from.text).empty()) {
      throw ir::InputError(mapping.from.location,
                           fmt::format("there is no operator `{}` to rename", mapping.from.text));
    }
  }
  for (auto& part : module.parts) part = part->parameter.empty() ? rename(part, renaming, signature, mark) : part;
  return module;
}

}  // namespace

const Library::Prelude& Library::prelude() {
  static const Prelude parsed = [] {
    Prelude all;
    ir::ErrorList errors;
    for (const auto& [name, text] : preludeFiles()) {
      for (ItemSyntax& item : parseMaudeFile(decodeSource("prelude/" + name, text), errors).items) {
        if (auto* one = std::get_if<ModuleSyntax>(&item)) all.modules.emplace(one->name.text, std::move(*one));
        if (auto* one = std::get_if<ViewSyntax>(&item)) all.views.emplace(one->name.text, std::move(*one));
      }
    }
    errors.throwIfAny();
    return all;
  }();
  return parsed;
}

std::shared_ptr<const Module> Library::define(const ModuleSyntax& syntax) {
  try {
    const auto built = std::make_shared<const Module>(build(syntax, false));
    return modules_[syntax.name.text] = built;
  } catch (const ir::InputError&) {
    faultyModules_.insert(syntax.name.text);
    throw;
  }
}

void Library::define(const ViewSyntax& syntax) {
  try {
    views_[syntax.name.text] = build(syntax, false);
  } catch (const ir::InputError&) {
    faultyViews_.insert(syntax.name.text);
    throw;
  }
}

std::shared_ptr<const Module> Library::module(const Token& name) { return module(name, false); }

std::shared_ptr<const Module> Library::module(const Token& name, bool inPrelude) {
  if (!inPrelude && faultyModules_.contains(name.text)) throw ir::followUpError();
  if (!inPrelude && modules_.contains(name.text)) return modules_.at(name.text);
  if (preludeModules_.contains(name.text)) return preludeModules_.at(name.text);
  if (prelude_.modules.contains(name.text)) {
    return preludeModules_[name.text] = std::make_shared<const Module>(build(prelude_.modules.at(name.text), true));
  }
  refuseByName(name);
  std::vector<std::string> known;
  known.reserve(modules_.size() + prelude_.modules.size());
  for (const auto& [one, ignored] : modules_) known.push_back(one);
  for (const auto& [one, ignored] : prelude_.modules) known.push_back(one);
  throw ir::InputError(name.location, fmt::format("unknown module `{}`{}", name.text, suggestion(name.text, known)));
}

Module Library::build(const ModuleSyntax& syntax, bool inPrelude) {
  Module result{syntax.name.text, {}, {}, syntax.variables, syntax.keyword.text.ends_with("th")};
  if (!inPrelude || result.name != "BOOL")
    result.parts = module({implicitImport(syntax.keyword.text), syntax.name.location}, true)->parts;
  const Scope scope = bind(syntax.parameters, result, inPrelude);
  ir::ErrorList errors;
  for (const ModuleExpression& expression : syntax.imports) {
    errors.attempt([&] { include(result.parts, evaluate(expression, scope, inPrelude).parts); });
    if (result.parts.size() > mostImports) {
      throw ir::LimitError(syntax.name.location,
                           fmt::format("a module may import {} modules, directly or not", mostImports));
    }
  }
  errors.throwIfAny();
  Part part = readPart(syntax, result.parts, inPrelude);
  const bool replaces = !inPrelude && (modules_.contains(result.name) || prelude_.modules.contains(result.name));
  part.key = replaces ? fmt::format("{}#{}", result.name, ++redefinitions_) : result.name;
  if (!result.parameters.empty()) part.key += fmt::format("{{{}}}", fmt::join(result.parameters, ","));
  result.parts.push_back(std::make_shared<const Part>(std::move(part)));
  return result;
}

Module Library::evaluate(const ModuleExpression& expression, const Scope& scope, bool inPrelude) {
  Module result = expression.name.text.empty() ? Module{} : *module(expression.name, inPrelude);
  for (const ModuleExpression& summand : expression.summands) {
    const Module one = evaluate(summand, scope, inPrelude);
    include(result.parts, one.parts);
    result.isTheory = result.isTheory || one.isTheory;
  }
  for (const ModuleExpression::Modifier& modifier : expression.modifiers) {
    Renaming unused;
    result = modifier.arguments.empty() ? renamed(result, modifier.renaming)
                                        : instantiate(result, modifier.arguments, scope, inPrelude, unused);
  }
  if (!result.parameters.empty()) {
    throw ir::InputError(expression.name.location,
                         fmt::format("`{0}` needs views for its parameters, as in `{0}{{Nat}}`", result.name));
  }
  return result;
}

}  // namespace rtmcc::frontend
