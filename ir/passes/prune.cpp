#include <algorithm>
#include <set>

#include "ir/passes/passes.h"
#include "ir/shapes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {
namespace {

/// The operators that a run can build, and the statements that can apply to what it builds.
class Liveness {
 public:
  explicit Liveness(const Unit& unit) : signature_(unit.theory.signature), shapes_(unit.theory) {
    const Vocabulary words(signature_);
    rewrites_ = std::ranges::any_of(unit.queries, [](const Query& query) { return query.kind != QueryKind::Reduce; });
    add(words.truth(true));
    add(words.truth(false));
    for (const Query& query : unit.queries) add(query);
    for (const Statement* membership : shapes_.membershipsAt(std::nullopt)) add(*membership);
    for (const Statement* rule : rewrites_ ? shapes_.rulesAt(std::nullopt) : Statements{}) add(*rule);
    while (!pending_.empty()) {
      const SymbolId id = pending_.back();
      pending_.pop_back();
      if (const Term& identity = signature_[id].identity) add(identity);
      for (const Statements& group :
           {shapes_.equationsAt(id), shapes_.membershipsAt(id), rewrites_ ? shapes_.rulesAt(id) : Statements{}}) {
        for (const Statement* statement : group) add(*statement);
      }
    }
  }

  std::set<SymbolId> symbols;
  std::set<const Statement*> statements;

 private:
  using Statements = Shapes::Statements;

  void add(SymbolId id) {
    if (symbols.insert(id).second) pending_.push_back(id);
  }

  void add(const Term& term) {
    forEachSubterm(term, [&](const Term& part) {
      if (part->isApplication()) add(part->symbol);
    });
  }

  /// A pattern builds nothing, except the identity that a collapse binds.
  void add(const Statement& statement) {
    if (!statements.insert(&statement).second) return;
    forEachTerm(statement, [&](const Term& term, bool isPattern) {
      if (!isPattern) return add(term);
      forEachSubterm(term, [&](const Term& part) {
        if (part->isApplication() && signature_[part->symbol].identity) add(signature_[part->symbol].identity);
      });
    });
  }

  void add(const Query& query) {
    add(query.initial);
    for (const Atom& atom : query.atoms) add(atom.function);
    if (query.goalRule) add(*query.goalRule);
    if (!query.clock) return;
    add(query.clock->start);
    for (const auto id : {std::optional(query.clock->advance), std::optional(query.clock->precedes),
                          query.clock->reached, query.clock->within}) {
      if (id) add(*id);
    }
  }

  const Signature& signature_;
  Shapes shapes_;
  bool rewrites_ = false;
  std::vector<SymbolId> pending_;
};

}  // namespace

std::vector<SymbolId> constructibleSymbols(const Unit& unit) {
  const Liveness live(unit);
  return {live.symbols.begin(), live.symbols.end()};
}

void prune(Unit& unit) {
  const Liveness live(unit);
  std::ranges::copy_if(unit.theory.rules, std::back_inserter(unit.prunedRules),
                       [&](const Statement& rule) { return !live.statements.contains(&rule); });
  for (auto* statements : {&unit.theory.equations, &unit.theory.memberships, &unit.theory.rules}) {
    std::vector<Statement> kept;
    std::ranges::copy_if(*statements, std::back_inserter(kept),
                         [&](const Statement& statement) { return live.statements.contains(&statement); });
    *statements = std::move(kept);
  }
}

}  // namespace rtmcc::ir
