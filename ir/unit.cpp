#include "ir/unit.h"

namespace rtmcc::ir {
namespace {

template <class AnyUnit, class Visit>
void visitStatements(AnyUnit& unit, const Visit& visit) {
  for (auto* statements : {&unit.theory.equations, &unit.theory.memberships, &unit.theory.rules}) {
    for (auto& statement : *statements) visit(statement);
  }
  for (auto& query : unit.queries) {
    if (query.goalRule) visit(*query.goalRule);
  }
}

}  // namespace

void forEachStatement(Unit& unit, const std::function<void(Statement&)>& visit) { visitStatements(unit, visit); }

void forEachStatement(const Unit& unit, const std::function<void(const Statement&)>& visit) {
  visitStatements(unit, visit);
}

Term nameHolderOf(const Term& resident) {
  return resident->arguments[0]->arguments.empty() ? resident : resident->arguments[0];
}

std::vector<std::string> atomTexts(const Query& query) {
  std::vector<std::string> texts;
  texts.reserve(query.atoms.size());
  for (const Atom& one : query.atoms) texts.push_back(one.text);
  return texts;
}

}  // namespace rtmcc::ir
