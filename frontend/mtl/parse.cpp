#include <fmt/core.h>

#include "PropertyParser.h"
#include "frontend/mtl/classifier.h"
#include "frontend/mtl/patterns.h"

namespace rtmcc::frontend {
namespace {

using P = PropertyParser;

/// A formula that ends in an operand, inside a bracket.
std::optional<ir::InputError> openBracket(const TypedTokens& words, std::size_t at) {
  if (at == 0 || (at < words.size() && words[at].type != P::END) || words[at - 1].type >= P::NOT) return std::nullopt;
  int depth = 0;
  for (std::size_t index = at; index > 0 && words[index - 1].type != P::END; --index) {
    depth += nesting(words[index - 1].token);
    if (depth > 0) return ir::InputError(words[index - 1].token.location, "this bracket is never closed");
  }
  return std::nullopt;
}

/// An entry that begins with a misspelt keyword is read as a formula, and fails further on.
std::optional<ir::InputError> misspeltEntry(const TypedTokens& words, std::size_t at) {
  const std::size_t first = pieceEndingIn(P::END, words, at).first;
  if (first == words.size()) return std::nullopt;
  const Token& word = words[first].token;
  if (words[first].type == P::PROPERTY && at == first + 2)
    return ir::InputError(word.location, "write `property NAME : FORMULA .`, with spaces around the colon");
  const bool mayBeKeyword = words[first].type == P::WORD && first + 2 < at && words[first + 2].type == P::COLON;
  const std::string near = mayBeKeyword ? suggestion(word.text, entryKeywords()) : "";
  if (near.empty()) return std::nullopt;
  return ir::InputError(word.location, fmt::format("unknown keyword `{}`{}", word.text, near));
}

std::optional<ir::InputError> explainEntry(const TypedTokens& words, std::size_t at) {
  const std::optional<ir::InputError> keyword = misspeltEntry(words, at);
  return keyword ? keyword : openBracket(words, at);
}

class TreeReader {
 public:
  TreeReader(Words words, bool hasEntries)
      : words_(std::move(words)),
        input_(classifyProperties(words_, hasEntries, errors_), words_.end),
        parser_(input_.stream()) {}

  PropertySyntax single() {
    return property(
        static_cast<P::SingleContext*>(input_.parse(parser_, [&] { return parser_.single(); }, {openBracket, {}, {}}))
            ->claim());
  }

  PropertyFile file() {
    PropertyFile result;
    const Recovery recovery{explainEntry, std::bind_front(pieceEndingIn, P::END), {}};
    errors_.attempt([&] {
      auto* tree = static_cast<P::FileContext*>(input_.parse(parser_, [&] { return parser_.file(); }, recovery));
      for (P::EntryContext* entry : tree->entry()) errors_.attempt([&] { add(entry, result); });
    });
    errors_.throwIfAny();
    if (result.properties.empty()) throw ir::InputError(words_.end, "this file holds no property");
    return result;
  }

 private:
  void add(P::EntryContext* entry, PropertyFile& file) const {
    if (entry->SETTING() == nullptr) {
      file.properties.push_back(property(entry->claim()));
      if (entry->PROPERTY() != nullptr) file.properties.back().name = input_.token(entry->WORD());
      return;
    }
    const Token keyword = input_.token(entry->SETTING());
    if (!file.settings.emplace(keyword.text, input_.tokens(entry->run())).second) {
      throw ir::InputError(keyword.location,
                           fmt::format("`{}` is set twice; a setting holds for the whole file", keyword.text));
    }
  }

  PropertySyntax property(P::ClaimContext* context) const {
    if (context->PHRASE().empty()) return {{}, input_.tokens(context), formula(context->formula(0)), std::nullopt};
    std::vector<std::string> phrases;
    for (antlr4::tree::TerminalNode* phrase : context->PHRASE()) phrases.push_back(phrase->getText());
    const auto pattern = std::ranges::find_if(patterns(), [&](const Pattern& each) {
      std::vector<std::string> fixed = each.statement;
      std::erase_if(fixed, isHole);
      return fixed == phrases;
    });
    PatternUse use{static_cast<std::size_t>(pattern - patterns().begin()), {}, input_.tokens(context->term())};
    for (const std::string& word : pattern->statement) {
      if (isHole(word) && word != "k") use.operands.emplace(word, formula(context->formula(use.operands.size())));
    }
    if (!pattern->monotone && spell(use.bound) == "?")
      throw ir::InputError(locate(use.bound), "a period has no tightest value; --mutants gives the gaps that occur");
    return {{}, input_.tokens(context), instantiate(pattern->formula, use), use};
  }

  [[nodiscard]] static IntervalSyntax comparison(const Token& relation, const std::vector<Token>& bound) {
    const bool strict = relation.text.size() == 1;
    if (relation.text.starts_with('<')) return {{}, bound, false, strict, relation.location};
    return {bound, {}, strict, true, relation.location};
  }

  [[nodiscard]] static IntervalSyntax braces(const Token& token) {
    const std::size_t split = token.text.find_first_not_of("{<=>");
    const Token relation{token.text.substr(1, split - 1), token.location};
    const std::vector<Token> bound{{token.text.substr(split, token.text.size() - split - 1), token.location}};
    IntervalSyntax syntax =
        relation.text == "=" ? IntervalSyntax{bound, bound, false, false, token.location} : comparison(relation, bound);
    syntax.braced = true;
    return syntax;
  }

  std::optional<IntervalSyntax> interval(P::IntervalContext* context) const {
    if (context == nullptr) return std::nullopt;
    if (context->BRACED() != nullptr) return braces(input_.token(context->BRACED()));
    if (context->COMPARISON() != nullptr)
      return comparison(input_.token(context->COMPARISON()), {input_.token(context->WORD())});
    return IntervalSyntax{input_.tokens(context->term(0)), input_.tokens(context->term(1)),
                          context->open->getType() == P::LPAREN, context->close->getType() == P::RPAREN,
                          locate(input_.tokens(context))};
  }

  FormulaSyntax formula(P::FormulaContext* context) const {
    if (auto* node = dynamic_cast<P::PrefixContext*>(context)) {
      const auto window = node->BRACED() != nullptr ? braces(input_.token(node->BRACED())) : interval(node->interval());
      return {input_.token(node->op), window, {formula(node->formula())}, {}};
    }
    if (auto* node = dynamic_cast<P::InfixContext*>(context)) {
      return {input_.token(node->op),
              interval(node->interval()),
              {formula(node->formula(0)), formula(node->formula(1))},
              {}};
    }
    if (auto* node = dynamic_cast<P::SeparationContext*>(context)) {
      return {input_.token(node->SEPARATED()),
              comparison(input_.token(node->COMPARISON()), input_.tokens(node->term())),
              {formula(node->formula())},
              {}};
    }
    if (auto* node = dynamic_cast<P::ParenthesisedContext*>(context)) return formula(node->formula());
    return {{}, std::nullopt, {}, input_.tokens(context)};
  }

  Words words_;
  ir::ErrorList errors_;
  AntlrInput input_;
  PropertyParser parser_;
};

}  // namespace

void PropertyFile::overrideWith(const std::map<std::string, SourcePtr>& overrides) {
  for (const auto& [name, source] : overrides) {
    const Words words = splitWords(source);
    if (words.tokens.empty()) throw ir::InputError(words.end, "this option needs a value");
    settings[name] = words.tokens;
  }
}

Tokens PropertyFile::setting(const std::string& name) const {
  const auto found = settings.find(name);
  return found == settings.end() ? Tokens{} : found->second;
}

std::optional<std::pair<Tokens, bool>> PropertyFile::timeBound() const {
  Tokens bound = setting("time");
  if (bound.empty()) return std::nullopt;
  const bool strict = skipWords(bound, {"<"});
  if (!strict) skipWords(bound, {"<="});
  if (bound.empty()) throw ir::InputError(locate(setting("time")), "a time must follow");
  return std::pair(bound, strict);
}

std::optional<Paths> PropertyFile::paths() const {
  const std::string text = spell(setting("paths"));
  if (text.empty()) return std::nullopt;
  if (text != "all" && text != "divergent")
    throw ir::InputError(locate(setting("paths")), "expected `all` or `divergent`");
  return text == "all" ? Paths::All : Paths::Divergent;
}

PropertyFile parsePropertyFile(const SourcePtr& source) { return TreeReader(splitWords(source), true).file(); }

PropertySyntax parseProperty(const SourcePtr& source) { return TreeReader(splitWords(source), false).single(); }

PropertySyntax parseProperty(const SourcePtr& source, const ir::Location& first, const ir::Location& last) {
  Words words = splitWords(source);
  std::erase_if(words.tokens, [&](const Token& token) {
    const ir::Location& at = token.location;
    return std::pair(at.line, at.column + at.length) <= std::pair(first.line, first.column) ||
           std::pair(at.line, at.column) > std::pair(last.line, last.column);
  });
  return TreeReader(std::move(words), false).single();
}

}  // namespace rtmcc::frontend
