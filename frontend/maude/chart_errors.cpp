#include <fmt/format.h>

#include <algorithm>

#include "frontend/grammar/words.h"
#include "frontend/maude/chart.h"
#include "frontend/maude/keywords.h"
#include "frontend/maude/part.h"
#include "frontend/maude/slips.h"

namespace rtmcc::frontend {
namespace {

/// Finds the most specific thing to say about tokens that are no term.
class Explainer {
 public:
  Explainer(const Chart& chart, std::size_t begin, std::size_t end)
      : chart_(chart),
        grammar_(chart.grammar()),
        signature_(grammar_.signature()),
        tokens_(chart.tokens()),
        begin_(begin),
        end_(end),
        covered_(tokens_.size()) {
    // Asking for a term at each element of a long list would take quadratic time, so only its end is looked at again.
    constexpr std::size_t lookBack = 100;
    std::size_t reach = begin;
    for (std::size_t at = begin; at < end; ++at) {
      if (at + lookBack >= reach) {
        for (const Reading* reading : chart.fragmentsAt(at)) {
          if (reading->end > end) break;
          longestTo_.try_emplace(reading->end, reading);
          reach = std::max(reach, reading->end);
        }
      }
      covered_[at] = at < reach;
    }
  }

  [[noreturn]] void run() const {
    std::vector<std::pair<int, std::size_t>> suspects;
    int depth = 0;
    for (std::size_t at = begin_; at < end_; ++at) {
      depth += nesting(tokens_[at]);
      if (!covered_[at] && !grammar_.vocabulary().contains(tokens_[at].text)) unknown(at);
      if (!covered_[at] && !isPunctuation(tokens_[at].text)) suspects.emplace_back(depth, at);
    }
    // A failure spreads outwards, so its cause is the innermost token that no reading covers.
    std::ranges::stable_sort(suspects, std::greater{}, &std::pair<int, std::size_t>::first);
    for (const auto& [ignored, at] : suspects) {
      badCall(at);
      badOperand(at);
    }
    for (const auto& [ignored, at] : suspects) badInfix(at);
    const Reading* prefix = longestFrom(begin_);
    if (prefix == nullptr) {
      const Token& token = tokens_[suspects.empty() ? begin_ : suspects.front().second];
      throw ir::InputError(token.location,
                           fmt::format("cannot read a term at `{}`; check its arguments and parentheses", token.text));
    }
    throw ir::InputError(tokens_[prefix->end].location, fmt::format("did not expect `{}` after a term of sort {}",
                                                                    tokens_[prefix->end].text, sortOf(*prefix)));
  }

 private:
  [[nodiscard]] const Reading* longestFrom(std::size_t at) const {
    const Reading* longest = nullptr;
    for (const Reading* reading : chart_.fragmentsAt(at)) longest = reading->end <= end_ ? reading : longest;
    return longest;
  }

  [[nodiscard]] std::string sortOf(const Reading& reading) const { return signature_[reading.sort].name; }

  [[nodiscard]] bool isKnown(const std::string& word) const {
    const auto literal = parseLiteral(word);
    return grammar_.vocabulary().contains(word) || (literal && signature_.literal(*literal)) || word == "=" ||
           word == "=>" || word == ":=" || word == "/\\";
  }

  [[noreturn]] void unknown(std::size_t at) const {
    const std::string& word = tokens_[at].text;
    const auto fail = [&](const std::string& message) { throw ir::InputError(tokens_[at].location, message); };
    const bool startsLine = at > 0 && tokens_[at - 1].location.line < tokens_[at].location.line;
    if (startsLine && isAnalysisCommand(word)) throw missingPeriod(tokens_[at]);
    requireNoKeyword(tokens_[at]);
    if (at > 0 && tokens_[at - 1].text == "[" && at + 2 == tokens_.size()) {
      const std::string near = suggestion(word, {statementAttributes.begin(), statementAttributes.end()});
      if (!near.empty()) fail(fmt::format("unknown statement attribute `{}`{}", word, near));
    }
    if (word == "." && at + 1 < tokens_.size()) {
      throw ir::InputError(tokens_[at + 1].location,
                           fmt::format("a declaration cannot begin with `{}`", tokens_[at + 1].text));
    }
    if (word == "=" || word == "=>" || word == ":=") fail(fmt::format("did not expect `{}` inside a term", word));
    if (const auto literal = parseLiteral(word)) {
      fail(fmt::format("`{}` is of sort {}, which this module does not import", word, nameOf(rtmcc::sortOf(*literal))));
    }
    const std::string spaced = withSpaces(word);
    if (!spaced.empty()) fail(fmt::format("unknown name `{}`; a space may be missing: `{}`", word, spaced));
    if (const std::size_t colon = word.rfind(':');
        colon != std::string::npos && colon > 0 && colon + 1 < word.size() && !isKnown(word.substr(colon + 1))) {
      resolveSort(signature_, {word.substr(colon + 1), tokens_[at].location});
    }
    const std::string near = suggestion(word, {grammar_.vocabulary().begin(), grammar_.vocabulary().end()});
    throw ir::InputError(tokens_[at].location, fmt::format("unknown name `{}`{}", word, near));
  }

  /// The word cut into known tokens, never between two letters, or nothing.
  [[nodiscard]] std::string withSpaces(const std::string& word) const {
    constexpr std::size_t longestWord = 60;
    const auto isLetter = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '\''; };
    std::vector<std::string> spaced(word.size() + 1);
    for (std::size_t end = 1; end <= word.size() && word.size() <= longestWord; ++end) {
      if (end < word.size() && isLetter(word[end - 1]) && isLetter(word[end])) continue;
      for (std::size_t start = 0; start < end && spaced[end].empty(); ++start) {
        const std::string piece = word.substr(start, end - start);
        if ((start == 0 || !spaced[start].empty()) && isKnown(piece))
          spaced[end] = start == 0 ? piece : spaced[start] + " " + piece;
      }
    }
    return spaced.back();
  }

  [[noreturn]] void noOperator(std::size_t at, const std::vector<ir::SymbolId>& namesakes,
                               const std::vector<std::string>& sorts) const {
    constexpr std::size_t mostNotes = 3;
    const std::string& name = signature_[namesakes.front()].name;
    ir::InputError error(tokens_[at].location,
                         fmt::format("no operator `{}` takes ({})", name, fmt::join(sorts, ", ")));
    for (const ir::SymbolId id : std::span(namesakes).first(std::min(namesakes.size(), mostNotes))) {
      const ir::Declaration& declaration = signature_[id].declarations.back();
      if (!declaration.location.source) continue;
      std::string domain;
      for (const ir::SortId sort : declaration.domain) domain += signature_[sort].name + " ";
      error = error.withNote(declaration.location, fmt::format("`{}` is declared here as {}-> {}", signature_[id].name,
                                                               domain, signature_[declaration.range].name));
    }
    throw ir::InputError(error.diagnostics());
  }

  /// `f(a, b)` where each argument is a term.
  void badCall(std::size_t at) const {
    const std::span<const ir::SymbolId> namesakes = signature_.symbolsNamed(tokens_[at].text);
    if (namesakes.empty()) return;
    std::vector<std::string> sorts;
    std::size_t next = at + 1;
    for (; next < end_ && tokens_[next].text == (sorts.empty() ? "(" : ",");) {
      const auto& found = chart_.fragmentsAt(next + 1);
      const auto argument = std::ranges::find_if(found, [&](const Reading* one) {
        return one->end < end_ && (tokens_[one->end].text == "," || tokens_[one->end].text == ")");
      });
      if (argument == found.end()) return;
      sorts.push_back(sortOf(**argument));
      next = (*argument)->end;
    }
    noOperator(at, {namesakes.begin(), namesakes.end()}, sorts);
  }

  /// An operator such as `timer :_`, whose tokens all come before its one argument.
  void badOperand(std::size_t at) const {
    for (const Grammar::Production& production : grammar_.startingWith(tokens_[at].text)) {
      const std::size_t operand = at + production.items.size() - 1;
      if (operand >= end_ || !production.items.back().token.empty()) continue;
      if (!std::ranges::equal(tokens_.subspan(at, operand - at), std::span(production.items).first(operand - at), {},
                              &Token::text, &Grammar::Item::token))
        continue;
      if (const Reading* argument = longestFrom(operand)) noOperator(at, {production.symbol}, {sortOf(*argument)});
    }
  }

  void badInfix(std::size_t at) const {
    const std::span<const ir::SymbolId> namesakes = signature_.symbolsNamed("_" + tokens_[at].text + "_");
    if (namesakes.empty() || !longestTo_.contains(at) || at + 1 == end_) return;
    const Reading* left = longestTo_.at(at);
    const Reading* right = longestFrom(at + 1);
    if (right == nullptr) return;
    const std::string& name = signature_[namesakes[0]].name;
    if (signature_.findSymbol(name, std::array{left->sort, right->sort})) {
      throw ir::InputError(tokens_[at].location,
                           fmt::format("the precedence of `{}` needs parentheses around an argument here", name));
    }
    noOperator(at, {namesakes.begin(), namesakes.end()}, {sortOf(*left), sortOf(*right)});
  }

  const Chart& chart_;
  const Grammar& grammar_;
  const ir::Signature& signature_;
  Tokens tokens_;
  std::size_t begin_;
  std::size_t end_;
  std::vector<bool> covered_;
  /// By their end.
  std::map<std::size_t, const Reading*> longestTo_;
};

/// The tokens of a reading with parentheses around each compound argument, and its sort.
std::string bracketed(const Chart& chart, const Reading& reading) {
  std::string text;
  std::size_t at = reading.begin;
  const auto words = [&](std::size_t end) { return at < end ? spell(chart.tokens().subspan(at, end - at)) + " " : ""; };
  for (const Reading* child : reading.children) {
    const std::string inner = spell(chart.tokens().subspan(child->begin, child->end - child->begin));
    text += words(child->begin) + (child->precedence > 0 ? "(" + inner + ") " : inner + " ");
    at = child->end;
  }
  return fmt::format("{}{}: {}", text, words(reading.end), chart.grammar().signature()[reading.sort].name);
}

}  // namespace

void explainFailure(const Chart& chart, std::size_t begin, std::size_t end, std::optional<ir::SortId> expected) {
  const ir::Signature& signature = chart.grammar().signature();
  const Tokens tokens = chart.tokens();
  if (begin == end) throw ir::InputError(tokens[begin > 0 ? begin - 1 : 0].location, "a term is missing next to this");
  const std::vector<const Reading*> found = chart.readings(begin, end);
  if (found.empty() || !expected) Explainer(chart, begin, end).run();
  throw ir::InputError(locate(tokens.subspan(begin, end - begin)),
                       fmt::format("this term is of sort {}, where {} is needed", signature[found[0]->sort].name,
                                   signature[*expected].name));
}

void reportAmbiguity(const Chart& chart, const Reading& one, const Reading& other) {
  throw ir::InputError(locate(chart.tokens().subspan(one.begin, one.end - one.begin)),
                       fmt::format("this term is ambiguous; add parentheses, or a sort as in `(term).Sort`\n  one "
                                   "reading: {}\n  another:     {}",
                                   bracketed(chart, one), bracketed(chart, other)));
}

}  // namespace rtmcc::frontend
