#include "frontend/maude/slice.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace rtmcc::frontend {
namespace {

using Name = std::string_view;

/// Whether a test holds for each piece of a name. However a name is written, its pieces are pieces of the words.
template <class Test>
bool allPieces(Name name, const Test& test) {
  constexpr Name separators = "_`()[]{},:. ";
  for (std::size_t at = name.find_first_not_of(separators); at != Name::npos;) {
    const std::size_t end = name.find_first_of(separators, at);
    if (!test(name.substr(at, end - at))) return false;
    at = name.find_first_not_of(separators, end);
  }
  return true;
}

class Slicer {
 public:
  Slicer(const ModuleSyntax& syntax, const Part& own, const Parts& imported) : own_(own), imported_(imported) {
    for (const char* word : {"true", "false"}) hear(word);
    for (std::size_t index = 0; index < literalSortCount; ++index) hear(nameOf(static_cast<LiteralSort>(index)));
    for (const StatementSyntax& statement : syntax.statements) {
      for (const Token& word : statement.body) hear(word.text);
    }
    for (const VariableSyntax& variable : syntax.variables) hear(variable.sort.text);
    for (const OperatorDeclaration& declaration : own.operators) {
      hear(declaration.name.text);
      for (const Token& word : declaration.attributes.identityTokens) hear(word.text);
    }
    for (const auto& part : imported) survey(*part);
    survey(own);
  }

  Parts run() {
    for (const Token& sort : own_.sorts) keepSort(sort.text);
    for (const SubsortSyntax& subsort : own_.subsorts) keepSort(subsort.lower.text);
    for (const OperatorDeclaration& declaration : own_.operators) keep(declaration);
    // What is kept may bring in more words: those of an identity, and the attributes of a class.
    for (std::size_t known = 0; std::exchange(known, pieces_.size()) != pieces_.size();) {
      for (const auto& part : imported_) keepSpelt(*part);
    }
    Parts slice;
    for (const auto& part : imported_) {
      Part kept = keptOf(*part);
      if (!kept.sorts.empty() || !kept.subsorts.empty() || !kept.operators.empty())
        slice.push_back(std::make_shared<const Part>(std::move(kept)));
    }
    return slice;
  }

 private:
  struct SortFacts {
    std::vector<Name> above;
    std::vector<const ClassSyntax*> declaredClasses;
    /// Leads to the one sort that stands for its kind; null for that one.
    SortFacts* towardsKind = nullptr;
    /// For that one: the first sort of the kind that was copied.
    const Token* firstCopied = nullptr;
    bool kept = false;
  };

  void hear(Name word) {
    allPieces(word, [&](Name piece) {
      pieces_.insert(piece);
      return true;
    });
  }
  void hear(const NamedTerm& term) {
    hear(term.name);
    for (const NamedTerm& argument : term.arguments) hear(argument);
  }
  [[nodiscard]] bool isSpelt(Name name) const {
    return allPieces(name, [&](Name piece) { return pieces_.contains(piece); });
  }

  static SortFacts& kindOf(SortFacts& sort) {
    return sort.towardsKind == nullptr ? sort : *(sort.towardsKind = &kindOf(*sort.towardsKind));
  }

  void survey(const Part& part) {
    for (const ClassSyntax& declared : part.classes) sorts_[declared.name.text].declaredClasses.push_back(&declared);
    for (const SubsortSyntax& subsort : part.subsorts) {
      sorts_[subsort.lower.text].above.push_back(subsort.upper.text);
      SortFacts& lower = kindOf(sorts_[subsort.lower.text]);
      SortFacts& upper = kindOf(sorts_[subsort.upper.text]);
      if (&lower != &upper) lower.towardsKind = &upper;
    }
  }

  void keepSort(Name name) {
    SortFacts& sort = sorts_[name.starts_with('[') ? name.substr(1, name.size() - 2) : name];
    if (std::exchange(sort.kept, true)) return;
    for (const Name upper : sort.above) keepSort(upper);
    for (const ClassSyntax* declared : sort.declaredClasses) {
      for (const VariableSyntax& attribute : declared->attributes) hear(attribute.name.text);
    }
  }

  void keep(const OperatorDeclaration& declaration) {
    keepSort(declaration.profile.range.text);
    for (const Token& sort : declaration.profile.domain) keepSort(sort.text);
    if (declaration.attributes.identity) hear(*declaration.attributes.identity);
  }

  void keepSpelt(const Part& part) {
    for (const Token& sort : part.sorts) {
      if (isSpelt(sort.text)) keepSort(sort.text);
    }
    for (const OperatorDeclaration& declaration : part.operators) {
      if (isSpelt(declaration.name.text)) keep(declaration);
    }
  }

  [[nodiscard]] bool isKept(const Token& sort) const {
    const auto found = sorts_.find(sort.text);
    return found != sorts_.end() && found->second.kept;
  }

  Part keptOf(const Part& part) {
    Part into;
    into.core = part.core;
    for (const Token& sort : part.sorts) {
      if (!isKept(sort)) continue;
      into.sorts.push_back(sort);
      const Token*& first = kindOf(sorts_[sort.text]).firstCopied;
      if (first != nullptr) into.connections.push_back({sort, *first});
      if (first == nullptr) first = &sort;
    }
    std::ranges::copy_if(part.subsorts, std::back_inserter(into.subsorts),
                         [&](const SubsortSyntax& subsort) { return isKept(subsort.lower); });
    std::ranges::copy_if(part.operators, std::back_inserter(into.operators),
                         [&](const OperatorDeclaration& declaration) { return isSpelt(declaration.name.text); });
    return into;
  }

  const Part& own_;
  const Parts& imported_;
  std::unordered_set<Name> pieces_;
  std::unordered_map<Name, SortFacts> sorts_;
};

}  // namespace

Parts sliceFor(const ModuleSyntax& syntax, const Part& own, const Parts& imported) {
  return Slicer(syntax, own, imported).run();
}

}  // namespace rtmcc::frontend
