#include <fmt/core.h>

#include "frontend/maude/chart.h"
#include "frontend/maude/library.h"
#include "frontend/maude/objects.h"
#include "frontend/maude/slice.h"
#include "frontend/maude/slips.h"
#include "frontend/maude/statements.h"

namespace rtmcc::frontend {
namespace {

/// A class is a sort of class names, a constant of that sort, and an operator for each attribute.
void declareClass(const ClassSyntax& declared, Part& part) {
  const auto at = [&](const std::string& text) { return Token{text, declared.name.location}; };
  part.classes.push_back(declared);
  part.sorts.push_back(declared.name);
  part.subsorts.push_back({declared.name, at("Cid")});
  part.operators.push_back({at(classConstant(declared.name.text)), {{}, declared.name}, {}});
  for (const VariableSyntax& attribute : declared.attributes) {
    part.operators.push_back(
        {{attributeName(attribute.name.text), attribute.name.location}, {{attribute.sort}, at("Attribute")}, {}});
    part.operators.back().attributes.gather = "&";
  }
}

ir::Signature signatureWith(Parts parts, const Part& own) {
  parts.push_back(std::make_shared<const Part>(own));
  return buildSignature(parts);
}

/// Returns whether there was any identity to parse.
bool parseIdentities(const ir::Signature& signature, Part& part) {
  std::optional<Grammar> grammar;
  for (OperatorDeclaration& declaration : part.operators) {
    OperatorAttributes& attributes = declaration.attributes;
    if (attributes.identityTokens.empty()) continue;
    if (!grammar) grammar.emplace(signature, std::vector<VariableSyntax>{});
    const Token& vanishing = declaration.profile.domain[attributes.leftIdentity ? 0 : 1];
    const ir::Term identity = parseTerm(*grammar, attributes.identityTokens, resolveSort(signature, vanishing));
    if (!identity->ground)
      throw ir::InputError(locate(attributes.identityTokens), "an identity cannot contain variables");
    attributes.identity = toNamed(signature, identity);
  }
  return grammar.has_value();
}

void checkStatement(const ir::Signature& signature, const ParsedStatement& parsed, Part& part) {
  const ir::Statement& statement = parsed.statement;
  if (!statement.executable) return;
  if (parsed.kind == NamedStatement::Kind::Equation && (statement.left->isLiteral() || statement.left->isVariable())) {
    throw ir::InputError(statement.location,
                         "an equation whose left side is a variable or a built-in value is not supported");
  }
  const ir::Vocabulary words(signature);
  forEachTerm(statement, [&](const ir::Term& term, bool) {
    forEachSubterm(term, [&](const ir::Term& call) {
      if (!call->isApplication() || signature[call->symbol].name != "modelCheck" ||
          !signature[call->symbol].declarations[0].core)
        return;
      throw ir::InputError(statement.location, "`modelCheck` is supported only as the whole term of `red`");
    });
  });
  // The sampling strategy binds a tick rule's time variable, and checks the rest of that rule.
  const bool ticks =
      parsed.kind == NamedStatement::Kind::Rule && words.inTime && statement.right->hasTop(*words.inTime);
  if (const ir::Term unbound = ticks ? nullptr : unboundVariable(statement)) {
    part.warnings.push_back(
        {ir::Diagnostic::Severity::Warning, statement.location,
         fmt::format("`{}` is used before anything binds it, so this statement never applies, as in Maude",
                     unbound->name)});
  }
}

/// A statement without its period swallows the next declaration, whose names would then be unknown everywhere.
void requirePeriods(const ModuleSyntax& syntax, const Grammar& grammar) {
  // A label or a view may be called like a keyword.
  static const std::set<std::string> beforeNames = {"[", "label", "{", ","};
  ir::ErrorList errors;
  for (const StatementSyntax& statement : syntax.statements) {
    const std::vector<Token>& body = statement.body;
    for (std::size_t at = 1; at < body.size(); ++at) {
      if (!grammar.vocabulary().contains(body[at].text) && !beforeNames.contains(body[at - 1].text))
        errors.attempt([&] { requireNoKeyword(body[at]); });
    }
  }
  errors.throwIfAny();
}

/// Adds the identities and the statements. Their terms may use what is `visible` of the imports.
Part withTerms(Part part, const ModuleSyntax& syntax, const Parts& visible, const Parts& imported) {
  ir::Signature signature = signatureWith(visible, part);
  if (parseIdentities(signature, part)) signature = signatureWith(visible, part);

  Parts all = imported;
  all.push_back(std::make_shared<const Part>(part));
  const Grammar grammar(signature, syntax.variables);
  requirePeriods(syntax, grammar);
  ObjectCompleter completer(signature, all);
  ir::ErrorList errors;
  for (const StatementSyntax& written : syntax.statements) {
    errors.attempt([&] {
      ParsedStatement parsed = parseStatement(grammar, written);
      if (parsed.kind == NamedStatement::Kind::Rule && syntax.keyword.text.starts_with('f')) {
        throw ir::InputError(written.keyword.location, "a functional module cannot have rules");
      }
      completer.complete(parsed.statement);
      checkStatement(signature, parsed, part);
      if (parsed.statement.executable && unboundVariable(parsed.statement)) parsed.statement.executable = false;
      part.statements.push_back(toNamed(signature, parsed.statement, parsed.kind));
    });
  }
  errors.throwIfAny();
  return part;
}

}  // namespace

Part readPart(const ModuleSyntax& syntax, const Parts& imported, bool inPrelude) {
  Part part;
  part.prelude = inPrelude;
  part.core = inPrelude && syntax.keyword.location.source->name.ends_with("core.maude");
  part.theory = syntax.keyword.text.ends_with("th");
  part.sorts = syntax.sorts;
  part.subsorts = syntax.subsorts;
  ir::ErrorList errors;
  for (const ClassSyntax& declared : syntax.classes) declareClass(declared, part);
  for (const OperatorSyntax& declared : syntax.operators) {
    errors.attempt([&] {
      part.operators.push_back({declared.name, declared.profile,
                                parseAttributes(declared.attributes, declared.profile.domain.size(), inPrelude)});
    });
  }
  errors.throwIfAny();
  if (inPrelude && syntax.statements.empty() &&
      std::ranges::all_of(part.operators, [](const auto& one) { return one.attributes.identityTokens.empty(); })) {
    return part;
  }
  try {
    return withTerms(part, syntax, sliceFor(syntax, part, imported), imported);
  } catch (const ir::InputError&) {
    // Messages suggest names, and so need them all.
    return withTerms(part, syntax, imported, imported);
  }
}

}  // namespace rtmcc::frontend
