#include <fmt/format.h>

#include <algorithm>

#include "ir/printer.h"

namespace rtmcc::ir {
namespace {

std::string observerText(const ClockObserver& observer, const std::vector<std::string>& atoms) {
  std::string text = fmt::format("    observer {}, starting in {}\n", observer.shape, observer.locations.front());
  for (const ClockObserver::Edge& edge : observer.edges) {
    std::vector<std::string> guard;
    if (edge.guard->modality != Modality::True || !edge.bound) guard.push_back(toText(edge.guard, atoms));
    if (edge.bound) {
      const bool strict = edge.bound->open != edge.beyond;
      guard.push_back(
          fmt::format("clock {}{} {}", edge.beyond ? '>' : '<', strict ? "" : "=", edge.bound->value.get_str()));
    }
    const bool violates = edge.to == ClockObserver::violation;
    text += fmt::format("      {} -> {} when {}{}\n", observer.locations[edge.from],
                        violates ? "VIOLATED" : observer.locations[edge.to], fmt::join(guard, " and "),
                        edge.reset && !violates ? ", clock := 0" : "");
  }
  if (observer.waiting) text += fmt::format("      time must not stop in {}\n", observer.locations[*observer.waiting]);
  return text;
}

std::string queryText(const Signature& signature, const Query& query) {
  std::string text =
      fmt::format("  query {}: {}\n    from {}\n", query.name, query.text, toText(signature, query.initial));
  if (const auto& bound = query.earliest)
    text += fmt::format("    time >{} {}\n", bound->strict ? "" : "=", toText(signature, bound->time));
  if (const auto& bound = query.latest)
    text += fmt::format("    time <{} {}\n", bound->strict ? "" : "=", toText(signature, bound->time));
  if (query.goalRule) text += "    " + toText(signature, *query.goalRule, "rl", PrintStyle::Natural) + "\n";
  for (const std::string& reduction : reductionTexts(signature, query)) text += "    " + reduction + "\n";
  if (!query.formula) return text;
  const std::vector<std::string> atoms = atomTexts(query);
  text += fmt::format("    formula {}\n    paths {}\n", toText(query.formula, atoms), nameOf(query.paths));
  if (const auto* observer = std::get_if<ClockObserver>(&query.observer)) text += observerText(*observer, atoms);
  if (const auto* observer = std::get_if<TableauObserver>(&query.observer)) {
    text += fmt::format("    observer tableau, looking for a path with {}\n", toText(observer->negated, atoms));
  }
  return text;
}

std::string theoryText(const Theory& theory) {
  const Signature& signature = theory.signature;
  std::string text =
      theory.coreModules.empty() ? "" : fmt::format("  including {} .\n", fmt::join(theory.coreModules, " + "));
  text += sortDeclarations(signature);
  text += operatorDeclarations(signature) + equationalStatements(theory, PrintStyle::Natural);
  for (const Statement& rule : theory.rules) {
    if (!rule.core) text += "  " + toText(signature, rule, "rl", PrintStyle::Natural) + "\n";
  }
  for (const Fold& fold : theory.folds) {
    text += fmt::format("  fold {} over argument {} with {} .\n", signature[fold.function].name, fold.argument + 1,
                        signature[fold.combiner].name);
  }
  return text;
}

}  // namespace

std::vector<std::string> reductionTexts(const Signature& signature, const Query& query) {
  std::vector<std::string> texts;
  texts.reserve(query.droppedFields.size() + 1);
  for (const DroppedField& field : query.droppedFields)
    texts.push_back("dropped the attribute " + signature[field.record].notation.fields[field.argument - 2]);
  if (!query.symmetry) return texts;
  std::vector<std::string> objects;
  for (const Term& resident : query.layout.residents) {
    const Term holder = nameHolderOf(resident);
    if (query.symmetry->places.contains({holder->symbol, 0}) && contains(query.symmetry->names, holder->arguments[0]))
      objects.push_back(toText(signature, resident->arguments[0]));
  }
  texts.push_back(fmt::format("symmetry among {}", fmt::join(objects, ", ")));
  return texts;
}

std::string toText(const Program& program) {
  std::string text;
  for (const Unit& unit : program.units) {
    const Signature& signature = unit.theory.signature;
    text += fmt::format("unit {}\n", unit.theory.name);
    if (unit.sampling.mode != Sampling::Mode::Unsampled)
      text += fmt::format("  tick {} .\n", toText(signature, unit.sampling));
    text += theoryText(unit.theory);
    for (const Query& query : unit.queries) text += queryText(signature, query);
    text += "end\n";
  }
  return text;
}

}  // namespace rtmcc::ir
