#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/automata/meaning.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

/// A property file cuts its words as Maude does, so they are cut again.
std::vector<Token> recut(Tokens tokens) {
  std::vector<Token> words;
  for (const Token& token : tokens) {
    if (token.text.find("/*") != std::string::npos || token.text.find("//") != std::string::npos)
      throw ir::InputError(token.location, "a comment in a property begins with `---`");
    const Scanner scanner(std::make_shared<const ir::Source>(ir::Source{"", token.text}));
    for (Token word : scanner.words(Dialect::Uppaal)) {
      word.location = {token.location.source, token.location.line, token.location.column + word.location.column - 1,
                       word.location.length};
      words.push_back(std::move(word));
    }
  }
  return words;
}

class AutomataMeaning final : public TermMeaning {
 public:
  explicit AutomataMeaning(Translator& translator) : translator_(translator) {}

  ir::Formula atom(Tokens tokens) override {
    const std::string text = spell(tokens);
    if (!known_.contains(text)) known_[text] = translate(text, tokens);
    return known_[text];
  }

  mpq_class number(Tokens tokens) override {
    const std::vector<Token> words = recut(tokens);
    if (words.size() == 1 && std::isdigit(static_cast<unsigned char>(words[0].text[0])) != 0) return decimal(words[0]);
    return exact(expression(words, locate(tokens)));
  }

 private:
  /// A bound is a fraction, so its own divisions do not round as the model's do.
  mpq_class exact(const Syntax& syntax) {
    const std::string sign = syntax.word();
    if (sign == "(" && syntax.startsWithWord) return exact(syntax[0]);
    const bool isArithmetic = sign == "+" || sign == "-" || sign == "*" || sign == "/";
    if (!isArithmetic) return translator_.constant(syntax, translator_.system);
    const mpq_class left = syntax.startsWithWord ? 0 : exact(syntax[0]);
    const mpq_class right = exact(syntax.parts.back());
    if (sign == "+") return left + right;
    if (sign == "-") return left - right;
    if (sign == "*") return left * right;
    if (right == 0) throw ir::InputError(syntax.location, "division by zero");
    return left / right;
  }

  static mpq_class decimal(const Token& word) {
    const std::size_t point = std::min(word.text.find('.'), word.text.size());
    const std::string places = word.text.substr(std::min(point + 1, word.text.size()));
    const std::string digits = word.text.substr(0, point) + places;
    if (digits.find_first_not_of("0123456789") != std::string::npos)
      throw ir::InputError(word.location, fmt::format("`{}` is not a number", word.text));
    return mpq_class(mpz_class(digits, 10)) / mpz_class("1" + std::string(places.size(), '0'));
  }

  static Syntax expression(const std::vector<Token>& words, const ir::Location& location) {
    const Syntax exprs = parse(words, Start::Expressions, Dialect::Uppaal, location)[0];
    if (exprs.parts.size() != 1) throw ir::InputError(location, "one expression is needed here");
    return exprs[0];
  }

  ir::Formula translate(const std::string& text, Tokens tokens) {
    if (text == "True" || text == "False") return ir::constant(text == "True");
    if (const auto label = translator_.labels.find(text); label != translator_.labels.end())
      return translator_.addAtom({text, AtomKind::Test, {}, {}}, combine(label->second, m::number(0), m::either));
    for (const Token& token : tokens) {
      for (const char* sign : {"<->", "->", "/\\", "\\/"}) {
        if (token.text.find(sign) != std::string::npos && token.text != sign)
          throw ir::InputError(token.location,
                               fmt::format("a space is missing next to `{}` in `{}`", sign, token.text));
      }
    }
    std::vector<Token> words = recut(tokens);
    if (!text.ends_with('!')) {
      const Syntax syntax = expression(words, locate(tokens));
      return translator_.condition(translator_.pureTerm(syntax, translator_.system), syntax.location);
    }
    words.pop_back();
    std::vector<ir::Formula> uses;
    for (const std::int64_t channel : channels(text.substr(0, text.size() - 1), words, locate(tokens)))
      uses.push_back(translator_.addAtom({translator_.network.channels[channel].name + "!", AtomKind::Channel, {}, {}},
                                         m::number(channel)));
    return ir::disjunction(uses);
  }

  /// An array stands for all its channels.
  std::vector<std::int64_t> channels(const std::string& name, const std::vector<Token>& words,
                                     const ir::Location& location) {
    if (const auto found = translator_.events.find(name); found != translator_.events.end())
      return {found->second.begin(), found->second.end()};
    if (const std::string near = suggestionAmongKeys(name, translator_.events); !near.empty())
      throw ir::InputError(location, fmt::format("there is no event `{}`{}", name, near));
    const Term term = translator_.pureTerm(expression(words, location), translator_.system);
    const bool fixed = term.kind == Term::Kind::Variable && constantOf(term.expr);
    std::vector<std::int64_t> found;
    for (const Leaf& leaf : fixed ? leavesOf(term.type) : std::vector<Leaf>{}) {
      if (leaf.type->kind != Type::Kind::Channel) throw ir::InputError(location, "a channel must come before `!`");
      found.push_back(translator_.network.cells[term.expr->value + found.size()].initial);
    }
    if (!fixed) throw ir::InputError(location, "a channel with constant indices must come before `!`");
    for (const std::int64_t channel : std::exchange(found, {})) {
      const auto alias = translator_.aliases.find(channel);
      std::ranges::copy(alias != translator_.aliases.end() ? alias->second : std::vector{channel},
                        std::back_inserter(found));
    }
    return found;
  }

  Translator& translator_;
  std::map<std::string, ir::Formula> known_;
};

}  // namespace

std::unique_ptr<TermMeaning> meaningIn(Translator& translator) { return std::make_unique<AutomataMeaning>(translator); }

}  // namespace rtmcc::frontend::automata
