// Parameters, views, and the instantiation of a module by them.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/maude/chart.h"
#include "frontend/maude/library.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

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
