#include "frontend/maude/syntax.h"

#include "MaudeParser.h"
#include "common/notation.h"
#include "frontend/maude/classifier.h"
#include "frontend/maude/slips.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend {
namespace {

using P = MaudeParser;

/// The name of an operator written as these tokens, less one pair of parentheses around them all.
Token operatorName(Tokens tokens) {
  const std::vector<std::size_t> outer = findWords(tokens, {"("});
  const bool wrapped = tokens.size() > 2 && outer == std::vector<std::size_t>{0} && tokens.back().text == ")";
  std::vector<std::string> parts;
  for (const Token& token : wrapped ? tokens.subspan(1, tokens.size() - 2) : tokens) {
    for (std::string& part : splitOperatorName(token.text)) parts.push_back(std::move(part));
  }
  return {joinOperatorName(parts), locate(tokens)};
}

/// After `ops`, a space outside parentheses separates two names.
std::vector<Token> operatorNames(Tokens tokens) {
  std::vector<Token> names;
  std::size_t first = 0;
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (tokens[at].text == "(" || tokens[at].text == ")") depth += nesting(tokens[at]);
    if (at + 1 < tokens.size() && (depth > 0 || adjacent(tokens[at], tokens[at + 1]))) continue;
    names.push_back(operatorName(tokens.subspan(first, at + 1 - first)));
    first = at + 1;
  }
  return names;
}

class TreeReader {
 public:
  explicit TreeReader(const AntlrInput& input) : input_(input) {}

  [[nodiscard]] ItemSyntax item(P::ItemContext* context) const {
    if (context->LOAD() != nullptr) return LoadSyntax{input_.token(context->FILE_NAME())};
    P::ElementContext* element = context->element();
    if (element->module() != nullptr) return module(element->module());
    if (element->view() != nullptr) return view(element->view());
    return StatementSyntax{input_.token(element->command()->COMMAND()), input_.tokens(element->command()->run())};
  }

 private:
  [[nodiscard]] Token name(antlr4::ParserRuleContext* context) const {
    const std::vector<Token> tokens = input_.tokens(context);
    std::string text;
    for (const Token& token : tokens) text += token.text;
    std::erase(text, '`');
    return {text, locate(tokens)};
  }

  /// A name that a list runs into when the list's period is missing.
  [[nodiscard]] Token listedName(antlr4::ParserRuleContext* context) const {
    Token token = name(context);
    requireNoKeyword(token);
    return token;
  }

  [[nodiscard]] Token type(P::TypeContext* context, bool asKind = false) const {
    Token token = listedName(context->sortName(0));
    if (asKind || context->LBRACK() != nullptr) token.text = "[" + token.text + "]";
    return token;
  }

  [[nodiscard]] ProfileSyntax profile(P::ProfileContext* context) const {
    const bool partial = input_.token(context->ARROW()).text == "~>";
    ProfileSyntax result;
    for (P::TypeContext* one : context->type()) result.domain.push_back(type(one, partial));
    result.range = result.domain.back();
    result.domain.pop_back();
    return result;
  }

  [[nodiscard]] std::vector<Token> attributes(P::AttributesContext* context) const {
    return input_.tokens(context != nullptr ? context->attributeList() : nullptr);
  }

  [[nodiscard]] MappingSyntax mapping(P::MappingContext* context) const {
    using Kind = MappingSyntax::Kind;
    switch (context->keyword->getType()) {
      case P::SORT:
      case P::CLASS: return {Kind::Sort, name(context->sortName(0)), name(context->sortName(1)), {}, {}, {}, {}};
      case P::LABEL: return {Kind::Label, name(context->name(0)), name(context->name(1)), {}, {}, {}, {}};
      case P::ATTR: return {Kind::Attribute, name(context->name(0)), name(context->name(1)), {}, {}, {}, {}};
      default: break;
    }
    const std::vector<Token> from = input_.tokens(context->operatorName(0));
    if (context->TERM() != nullptr)
      return {Kind::OperatorToTerm, from.front(), {}, {}, {}, from, input_.tokens(context->run())};
    return {Kind::Operator,
            operatorName(from),
            operatorName(input_.tokens(context->operatorName(1))),
            context->profile() != nullptr ? std::optional(profile(context->profile())) : std::nullopt,
            attributes(context->attributes()),
            {},
            {}};
  }

  [[nodiscard]] ModuleExpression expression(P::ModuleExpressionContext* context) const {
    ModuleExpression sum;
    for (P::SummandContext* summand : context->summand()) {
      ModuleExpression one;
      if (summand->name() != nullptr) one.name = name(summand->name());
      if (summand->name() == nullptr) one = expression(summand->moduleExpression());
      for (P::ModifierContext* modifier : summand->modifier()) {
        ModuleExpression::Modifier& added = one.modifiers.emplace_back();
        for (P::SortNameContext* argument : modifier->sortName()) added.arguments.push_back(name(argument));
        for (P::MappingContext* item : modifier->mapping()) added.renaming.push_back(mapping(item));
      }
      sum.summands.push_back(std::move(one));
    }
    return sum;
  }

  [[nodiscard]] std::vector<ParameterSyntax> parameters(P::ParametersContext* context) const {
    std::vector<ParameterSyntax> result;
    if (context == nullptr) return result;
    for (P::ParameterContext* one : context->parameter())
      result.push_back({name(one->name()), expression(one->moduleExpression())});
    return result;
  }

  void addVariables(P::VariablesContext* context, std::vector<VariableSyntax>& variables) const {
    const Token sort = type(context->type());
    for (P::NameContext* one : context->name()) variables.push_back({input_.token(one->start), sort});
  }

  void addSubsorts(P::SubsortsContext* context, ModuleSyntax& module) const {
    const std::vector<P::SortGroupContext*> groups = context->sortGroup();
    for (std::size_t index = 1; index < groups.size(); ++index) {
      for (P::SortNameContext* lower : groups[index - 1]->sortName()) {
        for (P::SortNameContext* upper : groups[index]->sortName())
          module.subsorts.push_back({listedName(lower), listedName(upper)});
      }
    }
  }

  void addOperators(P::OperatorsContext* context, ModuleSyntax& module) const {
    const std::vector<Token> written = input_.tokens(context->operatorName());
    for (std::size_t at = 1; at < written.size(); ++at) {
      if (const auto error = periodWithoutSpace(written[at])) throw ir::InputError(*error);
      if (isDeclarationKeyword(written[at].text) && written[at].location.line > written[at - 1].location.line)
        throw missingPeriod(written[at]);
    }
    if (const auto arrows = findWords(written, {"->"});
        !arrows.empty() && !findWords(Tokens(written).first(arrows[0]), {":"}).empty() &&
        std::ranges::any_of(Tokens(written).subspan(arrows[0]), isDeclarationKeyword, &Token::text)) {
      throw ir::InputError(written[arrows[0]].location, "a period is missing after this declaration");
    }
    const bool several = context->keyword->getType() == P::OPS || context->keyword->getType() == P::MSGS;
    const ProfileSyntax sorts = profile(context->profile());
    const std::vector<Token> traits = attributes(context->attributes());
    for (std::size_t at = 1; at < traits.size(); ++at) {
      if (traits[at - 1].text == "]") requireNoKeyword(traits[at]);
    }
    for (const Token& one : several ? operatorNames(written) : std::vector{operatorName(written)})
      module.operators.push_back({one, sorts, traits});
  }

  void addDeclaration(P::DeclarationContext* context, ModuleSyntax& module) const {
    if (auto* importation = context->importation())
      module.imports.push_back(expression(importation->moduleExpression()));
    if (auto* sorts = context->sorts()) {
      for (P::SortNameContext* sort : sorts->sortName()) module.sorts.push_back(listedName(sort));
    }
    if (auto* subsorts = context->subsorts()) addSubsorts(subsorts, module);
    if (auto* operators = context->operators()) addOperators(operators, module);
    if (auto* variables = context->variables()) addVariables(variables, module.variables);
    if (auto* declared = context->classDeclaration()) {
      ClassSyntax& added = module.classes.emplace_back(ClassSyntax{name(declared->sortName()), {}});
      for (P::FieldContext* field : declared->field())
        added.attributes.push_back({name(field->name()), type(field->type())});
    }
    if (auto* statement = context->statement()) {
      module.statements.push_back({input_.token(statement->STATEMENT()), input_.tokens(statement->run())});
    }
  }

  [[nodiscard]] ModuleSyntax module(P::ModuleContext* context) const {
    ModuleSyntax result;
    result.keyword = input_.token(context->MODULE());
    result.name = name(context->name());
    result.parameters = parameters(context->parameters());
    ir::ErrorList errors;
    for (P::DeclarationContext* declaration : context->declaration())
      errors.attempt([&] { addDeclaration(declaration, result); });
    errors.throwIfAny();
    return result;
  }

  [[nodiscard]] ViewSyntax view(P::ViewContext* context) const {
    ViewSyntax result{name(context->name()),
                      parameters(context->parameters()),
                      expression(context->moduleExpression(0)),
                      expression(context->moduleExpression(1)),
                      {},
                      {}};
    for (P::ViewItemContext* one : context->viewItem()) {
      if (one->mapping() != nullptr) result.mappings.push_back(mapping(one->mapping()));
      if (one->variables() != nullptr) addVariables(one->variables(), result.variables);
    }
    return result;
  }

  const AntlrInput& input_;
};

}  // namespace

FileSyntax parseMaudeFile(const SourcePtr& source, ir::ErrorList& errors) {
  const Words words = splitWords(source);
  ClassifiedFile classified = classifyMaude(words, errors);
  AntlrInput input(std::move(classified.tokens), words.end);
  MaudeParser parser(input.stream());
  auto* tree = static_cast<P::FileContext*>(input.parse(parser, [&] { return parser.file(); }, maudeRecovery()));
  FileSyntax file{{}, classified.quits};
  for (P::ItemContext* item : tree->item()) file.items.push_back(TreeReader(input).item(item));
  if (classified.incomplete) throw ir::followUpError();
  return file;
}

}  // namespace rtmcc::frontend
