#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/limits.h"
#include "frontend/maude/part.h"
#include "ir/input_errors.h"
#include "ir/vocabulary.h"

namespace rtmcc::frontend {
namespace {

using ir::SortId;
using ir::SymbolId;

constexpr int unaryPrecedence = 15;
constexpr int infixPrecedence = 41;
constexpr int comparisonPrecedence = 51;

class SignatureBuilder {
 public:
  explicit SignatureBuilder(const Parts& parts) : parts_(parts) {}

  ir::Signature run() {
    declareSorts();
    ir::ErrorList errors;
    for (const auto& part : parts_) {
      for (const OperatorDeclaration& declaration : part->operators)
        errors.attempt([&] { declare(declaration, part->core); });
    }
    errors.throwIfAny();
    declarePolymorphs();
    for (const SymbolId id : signature_.symbols()) {
      signature_.orderDeclarations(id);
      chooseNotation(id);
    }
    for (const auto& [id, declaration] : identities_) {
      signature_.edit(id).identity =
          resolve(signature_, ir::required(declaration->attributes.identity), declaration->name.location);
    }
    return std::move(signature_);
  }

 private:
  std::string rootOf(const std::string& sort) {
    return roots_.at(sort) == sort ? sort : roots_[sort] = rootOf(roots_[sort]);
  }

  /// Each kind is named after a maximal sort, and its sorts get consecutive ids.
  void declareSorts() {
    std::vector<std::string> names;
    std::map<std::string, bool> core;
    for (const auto& part : parts_) {
      for (const Token& sort : part->sorts) {
        if (roots_.emplace(sort.text, sort.text).second) names.push_back(sort.text);
        if (names.size() > mostSorts)
          throw ir::LimitError(sort.location, fmt::format("a module may have {} sorts", mostSorts));
        core[sort.text] = core[sort.text] || part->core;
      }
    }
    forEachSubsort([&](const SubsortSyntax& subsort) {
      for (const Token& sort : {subsort.lower, subsort.upper}) {
        if (roots_.contains(sort.text)) continue;
        throw ir::InputError(sort.location,
                             fmt::format("unknown sort `{}`{}", sort.text, suggestion(sort.text, names)));
      }
      roots_[rootOf(subsort.lower.text)] = rootOf(subsort.upper.text);
    });
    for (const auto& part : parts_) {
      for (const auto& [one, other] : part->connections) roots_[rootOf(one.text)] = rootOf(other.text);
    }
    std::map<std::string, std::vector<std::string>> members;
    for (const std::string& name : names) members[rootOf(name)].push_back(name);
    for (const std::string& name : names) {
      if (rootOf(name) != name) continue;
      const SortId kind = signature_.addKind("[" + name + "]");
      for (const std::string& member : members[name]) signature_.addSort(member, kind, core[member]);
    }
    forEachSubsort([&](const SubsortSyntax& subsort) {
      const SortId lower = resolveSort(signature_, subsort.lower);
      const SortId upper = resolveSort(signature_, subsort.upper);
      if (signature_.leq(upper, lower)) {
        throw ir::InputError(subsort.lower.location, fmt::format("`{}` and `{}` would each lie below the other",
                                                                 subsort.lower.text, subsort.upper.text));
      }
      signature_.addSubsort(lower, upper);
    });
  }

  void forEachSubsort(const std::function<void(const SubsortSyntax&)>& visit) const {
    ir::ErrorList errors;
    for (const auto& part : parts_) {
      for (const SubsortSyntax& subsort : part->subsorts) errors.attempt([&] { visit(subsort); });
    }
    errors.throwIfAny();
  }

  void declare(const OperatorDeclaration& written, bool core) {
    ir::Declaration declaration{{}, resolveSort(signature_, written.profile.range), written.name.location, core};
    for (const Token& sort : written.profile.domain) declaration.domain.push_back(resolveSort(signature_, sort));
    const OperatorAttributes& attributes = written.attributes;
    const auto existing = signature_.findSymbol(written.name.text, declaration.domain, declaration.range);
    const SymbolId id = existing ? *existing : introduce(written, declaration);
    ir::Symbol& symbol = signature_.edit(id);
    if ((attributes.associative && !symbol.associative) || (attributes.commutative && !symbol.commutative) ||
        (attributes.leftIdentity && !symbol.leftIdentity) || (attributes.rightIdentity && !symbol.rightIdentity)) {
      throw ir::InputError(written.name.location,
                           fmt::format("this overloading of `{}` has other axioms than the first", symbol.name))
          .withNote(symbol.declarations.front().location, "the first is here");
    }
    if (symbol.frozen.empty()) symbol.frozen = attributes.frozen;
    const auto same = [&](const ir::Declaration& other) {
      return other.domain == declaration.domain && other.range == declaration.range;
    };
    if (std::ranges::none_of(symbol.declarations, same)) symbol.declarations.push_back(declaration);
    if (attributes.identity) identities_.emplace(id, &written);
  }

  SymbolId introduce(const OperatorDeclaration& written, const ir::Declaration& declaration) {
    const OperatorAttributes& attributes = written.attributes;
    ir::Symbol symbol;
    symbol.name = written.name.text;
    symbol.declarations = {declaration};
    symbol.associative = attributes.associative;
    symbol.commutative = attributes.commutative;
    symbol.idempotent = attributes.idempotent;
    symbol.leftIdentity = attributes.leftIdentity;
    symbol.rightIdentity = attributes.rightIdentity;
    symbol.strategy = attributes.strategy;
    symbol.primitive = attributes.primitive;
    if (splitOperatorName(symbol.name).empty())
      throw ir::InputError(written.name.location, "this operator has no name");
    const auto places = static_cast<std::size_t>(std::ranges::count(symbol.name, '_'));
    if ((places != 0 && places != declaration.domain.size()) || symbol.name == "_") {
      throw ir::InputError(written.name.location,
                           fmt::format("`{}` has {} places for arguments, but is declared with {}", symbol.name, places,
                                       declaration.domain.size()));
    }
    checkKinds(symbol, written.name.location);
    const SymbolId id = signature_.addSymbol(std::move(symbol));
    if (indexOf(id) == mostOperators)
      throw ir::LimitError(written.name.location, fmt::format("a module may have {} operators", mostOperators));
    written_[id] = attributes;
    return id;
  }

  void checkKinds(const ir::Symbol& symbol, const ir::Location& location) const {
    const ir::Declaration& declaration = symbol.declarations.front();
    const auto differs = [&](std::size_t argument, SortId other) {
      return signature_.kindOf(declaration.domain[argument]) != signature_.kindOf(other);
    };
    const bool both = symbol.associative || symbol.idempotent;
    if (((both || symbol.rightIdentity) && differs(0, declaration.range)) ||
        ((both || symbol.leftIdentity) && differs(1, declaration.range)) ||
        (symbol.commutative && differs(0, declaration.domain[1]))) {
      throw ir::InputError(location,
                           fmt::format("the axioms of `{}` need its sorts to be connected by subsorts", symbol.name));
    }
  }

  SymbolId declareBuiltin(const std::string& name, ir::Builtin builtin, std::vector<ir::Declaration> declarations) {
    ir::Symbol symbol;
    symbol.name = name;
    symbol.builtin = builtin;
    symbol.declarations = std::move(declarations);
    const SymbolId id = signature_.addSymbol(std::move(symbol));
    if (builtin != ir::Builtin::If) written_[id].precedence = comparisonPrecedence;
    return id;
  }

  void declarePolymorphs() {
    const SortId truth = ir::required(signature_.findSort("Bool"));
    const std::vector<SortId> sorts = signature_.sorts();
    for (const SortId sort : sorts) {
      if (!signature_.isKind(sort)) {
        const SymbolId test = declareBuiltin(sortTestName(signature_[sort].name), ir::Builtin::SortTest,
                                             {{{signature_.kindOf(sort)}, truth, {}, true}});
        signature_.edit(test).testedSort = sort;
        continue;
      }
      std::vector<ir::Declaration> branches;
      for (const SortId member : sorts) {
        if (member != sort && signature_.kindOf(member) == sort)
          branches.push_back({{truth, member, member}, member, {}, true});
      }
      signature_.edit(declareBuiltin("if_then_else_fi", ir::Builtin::If, branches)).strategy = {1, 0, 2, 3, 0};
      declareBuiltin("_==_", ir::Builtin::Equal, {{{sort, sort}, truth, {}, true}});
      declareBuiltin("_=/=_", ir::Builtin::NotEqual, {{{sort, sort}, truth, {}, true}});
    }
  }

  /// Maude's default gathering, as in section 3.9 of its manual.
  [[nodiscard]] std::string defaultGather(SymbolId id) const {
    const ir::Symbol& symbol = signature_[id];
    const std::vector<std::string>& tokens = symbol.notation.tokens;
    std::string gather;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      if (tokens[at] != "_") continue;
      gather += isExposed(tokens, at) ? 'E' : '&';
    }
    if (tokens.front() != "_" || tokens.back() != "_" || symbol.notation.precedence == 0) return gather;
    const std::size_t last = symbol.arity() - 1;
    if (signature_.argumentKind(id, 0) != signature_.kindOf(id) ||
        signature_.argumentKind(id, last) != signature_.kindOf(id))
      return gather;
    const auto nestsAt = [&](std::size_t argument) {
      return std::ranges::any_of(symbol.declarations, [&](const ir::Declaration& outer) {
        return std::ranges::any_of(symbol.declarations, [&](const ir::Declaration& inner) {
          return signature_.leq(inner.range, outer.domain[argument]);
        });
      });
    };
    if (symbol.associative || (nestsAt(last) && !nestsAt(0))) {
      gather.front() = 'e';
    } else if (nestsAt(0) && !nestsAt(last)) {
      gather.back() = 'e';
    }
    return gather;
  }

  void chooseNotation(SymbolId id) {
    ir::Symbol& symbol = signature_.edit(id);
    Notation& notation = symbol.notation;
    notation.tokens = splitOperatorName(symbol.name);
    if (symbol.arity() == 0 && signature_.symbolsNamed(symbol.name).size() > 1 &&
        !signature_.isKind(symbol.declarations.front().range)) {
      notation.qualifier = signature_[symbol.declarations.front().range].name;
    }
    if (std::ranges::count(notation.tokens, "_") == 0) return;
    const OperatorAttributes& attributes = written_[id];

    const int barePrecedence = symbol.arity() == 1 ? unaryPrecedence : infixPrecedence;
    notation.form = Notation::Form::Mixfix;
    notation.precedence = attributes.precedence.value_or(isBare(notation.tokens) ? barePrecedence : 0);
    for (const char letter : attributes.gather.empty() ? defaultGather(id) : attributes.gather) {
      notation.gather.push_back(letter == '&' ? anyPrecedence : notation.precedence - (letter == 'e' ? 1 : 0));
    }
  }

  const Parts& parts_;
  ir::Signature signature_;
  std::map<std::string, std::string> roots_;
  std::map<SymbolId, OperatorAttributes> written_;
  std::map<SymbolId, const OperatorDeclaration*> identities_;
};

}  // namespace

ir::Signature buildSignature(const Parts& parts) { return SignatureBuilder(parts).run(); }

}  // namespace rtmcc::frontend
