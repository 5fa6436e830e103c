#include "frontend/maude/library.h"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/maude/chart.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

/// Each module is flattened afresh, so a chain of imports takes quadratic time.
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

/// `Map{Nat,List{Qid}}` as `Map` and its arguments.
std::pair<Token, std::vector<Token>> splitInstance(const Token& name) {
  const std::size_t brace = name.text.find('{');
  std::vector<Token> arguments;
  int depth = 0;
  for (std::size_t at = brace; at < name.text.size(); ++at) {
    const char c = name.text[at];
    depth += static_cast<int>(c == '{') - static_cast<int>(c == '}');
    if (depth == 1 && (c == '{' || c == ',')) {
      arguments.push_back({"", name.location});
    } else if (depth > 0) {
      arguments.back().text += c;
    }
  }
  return {{name.text.substr(0, brace), name.location}, arguments};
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

/// A theory's parts for one parameter, with `Elt` called `X$Elt`.
Parts parameterCopy(const std::string& parameter, const Module& theory) {
  const ir::Signature signature = buildSignature(theory.parts);
  Renaming renaming;
  for (const auto& part : theory.parts) {
    for (const Token& sort : part->theory ? part->sorts : std::vector<Token>{})
      renaming.sorts[sort.text] = parameter + "$" + sort.text;
  }
  Parts parts = theory.parts;
  for (auto& part : parts) {
    if (!part->theory) continue;
    Part copy = *rename(part, renaming, signature, "");
    copy.key = parameter + "::" + copy.key;
    copy.parameter = parameter;
    part = std::make_shared<const Part>(std::move(copy));
  }
  return parts;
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

Library::Scope Library::bind(const std::vector<ParameterSyntax>& parameters, Module& into, bool inPrelude) {
  Scope scope;
  for (const ParameterSyntax& parameter : parameters) {
    const Module theory = evaluate(parameter.theory, {}, inPrelude);
    if (!theory.isTheory) throw ir::InputError(parameter.name.location, "a parameter needs a theory after `::`");
    include(into.parts, parameterCopy(parameter.name.text, theory));
    into.parameters.push_back(parameter.name.text);
    scope[parameter.name.text] = theory;
  }
  return scope;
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

Library::View Library::build(const ViewSyntax& syntax, bool inPrelude) {
  View result;
  const Scope scope = bind(syntax.parameters, result.target, inPrelude);
  result.source = evaluate(syntax.from, {}, inPrelude);
  const Module target = evaluate(syntax.to, scope, inPrelude);
  include(result.target.parts, target.parts);
  result.target.name = syntax.name.text;
  result.target.isTheory = target.isTheory;
  for (const MappingSyntax& mapping : syntax.mappings) {
    if (mapping.kind != MappingSyntax::Kind::OperatorToTerm) result.mapping.add(mapping);
  }
  const ir::Signature from = buildSignature(result.source.parts);
  const ir::Signature to = buildSignature(result.target.parts);
  for (const auto& part : result.source.parts) {
    for (const Token& sort : part->theory ? part->sorts : std::vector<Token>{})
      resolveSort(to, {result.mapping.sort(sort.text), syntax.name.location});
  }
  std::vector<VariableSyntax> translated = syntax.variables;
  for (VariableSyntax& variable : translated) variable.sort.text = result.mapping.sort(variable.sort.text);
  for (const MappingSyntax& mapping : syntax.mappings) {
    if (mapping.kind == MappingSyntax::Kind::Sort) resolveSort(from, mapping.from);
    if (mapping.kind != MappingSyntax::Kind::OperatorToTerm) continue;
    const NamedTerm head = toNamed(from, parseTerm(Grammar(from, syntax.variables), mapping.fromTerm));
    const ir::SortId range = resolveSort(to, {result.mapping.sort(head.range), mapping.from.location});
    const NamedTerm body = toNamed(to, parseTerm(Grammar(to, translated), mapping.toTerm, range));
    ProfileSyntax profile{{}, {head.range, {}}};
    for (const std::string& sort : head.domain) profile.domain.push_back({sort, {}});
    result.mapping.operators.push_back({head.name, profile, "", {}, std::pair(head, body)});
  }
  return result;
}

Library::View Library::view(const Token& name, const Scope& scope, bool inPrelude) {
  if (const auto parameter = scope.find(name.text); parameter != scope.end()) {
    View identity{parameter->second, {name.text, parameterCopy(name.text, parameter->second), {}, {}, false}, {}};
    for (const auto& part : parameter->second.parts) {
      for (const Token& sort : part->theory ? part->sorts : std::vector<Token>{})
        identity.mapping.sorts[sort.text] = name.text + "$" + sort.text;
    }
    return identity;
  }
  const auto [head, arguments] = splitInstance(name);
  if (!inPrelude && faultyViews_.contains(head.text)) throw ir::followUpError();
  const bool defined = !inPrelude && views_.contains(head.text);
  if (!defined && !prelude_.views.contains(head.text)) {
    std::string near = suggestionAmongKeys(head.text, views_);
    if (near.empty()) near = suggestionAmongKeys(head.text, prelude_.views);
    if (!near.empty()) throw ir::InputError(name.location, fmt::format("unknown view `{}`{}", head.text, near));
    throw ir::InputError(
        name.location,
        fmt::format("unknown view `{0}`; write `view {0} from TRIV to MODULE is sort Elt to {0} . endv`", head.text));
  }
  View result = defined ? views_.at(head.text) : build(prelude_.views.at(head.text), true);
  if (result.target.isTheory)
    throw ir::InputError(name.location, "instantiating with a view to a theory is not supported");
  if (arguments.empty() && result.target.parameters.empty()) return result;
  Renaming renaming;
  if (arguments.empty())
    throw ir::InputError(name.location, fmt::format("the view `{}` needs views for its parameters", name.text));
  result.target = instantiate(result.target, arguments, scope, inPrelude, renaming);
  for (auto& [from, to] : result.mapping.sorts) to = renaming.sort(to);
  for (Renaming::Operator& entry : result.mapping.operators) {
    if (entry.terms) entry.terms->second = renameSorts(entry.terms->second, renaming);
  }
  return result;
}

Module Library::instantiate(const Module& generic, const std::vector<Token>& arguments, const Scope& scope,
                            bool inPrelude, Renaming& renaming) {
  if (arguments.size() != generic.parameters.size()) {
    throw ir::InputError(arguments.front().location,
                         fmt::format("`{}` takes {} parameters", generic.name, generic.parameters.size()));
  }
  Module result{generic.name, {}, {}, {}, false};
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const std::string& parameter = generic.parameters[index];
    const View actual = view(arguments[index], scope, inPrelude);
    include(result.parts, actual.target.parts);
    renaming.parameters[parameter] = arguments[index].text;
    const auto qualified = [&](Token& sort) {
      if (renaming.sorts.contains(parameter + "$" + sort.text)) sort.text = parameter + "$" + sort.text;
    };
    for (const auto& part : generic.parts) {
      for (const Token& sort : part->parameter == parameter ? part->sorts : std::vector<Token>{}) {
        renaming.sorts[sort.text] = actual.mapping.sort(sort.text.substr(parameter.size() + 1));
      }
    }
    // An operator of the theory is told from its namesakes in the generic module by its profile.
    for (const auto& part : actual.source.parts) {
      for (const OperatorDeclaration& declared : part->theory ? part->operators : std::vector<OperatorDeclaration>{}) {
        for (Renaming::Operator entry : actual.mapping.operators) {
          if (entry.from != declared.name.text) continue;
          ProfileSyntax profile = entry.profile.value_or(declared.profile);
          std::ranges::for_each(profile.domain, qualified);
          qualified(profile.range);
          entry.profile = profile;
          renaming.operators.push_back(std::move(entry));
        }
      }
    }
  }
  const ir::Signature signature = buildSignature(generic.parts);
  for (const auto& part : generic.parts) {
    if (part->parameter.empty())
      include(result.parts, {rename(part, renaming, signature, "{" + spell(arguments) + "}")});
  }
  return result;
}

}  // namespace rtmcc::frontend
