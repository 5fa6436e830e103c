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
  text += fmt::format("    formula {}\n    paths {}\n", toText(query.formula, atoms),
                      query.paths == Paths::All ? "all" : "divergent");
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
  for (const SymbolId id : signature.symbols()) {
    for (const Declaration& declaration : signature[id].declarations) {
      if (!declaration.core) text += "  " + toText(signature, id, declaration) + "\n";
    }
  }
  for (const auto& [statements, keyword] :
       {std::pair{&theory.memberships, "mb"}, {&theory.equations, "eq"}, {&theory.rules, "rl"}}) {
    for (const Statement& statement : *statements) {
      if (!statement.core) text += "  " + toText(signature, statement, keyword, PrintStyle::Natural) + "\n";
    }
  }
  for (const Fold& fold : theory.folds) {
    text += fmt::format("  fold {} over argument {} with {} .\n",
                        signature[theory.equations[fold.equation].left->symbol].name, fold.argument + 1,
                        signature[fold.combiner].name);
  }
  return text;
}

std::string ruleName(const Statement& rule) {
  return rule.label.empty() ? "the rule at " + toText(rule.location) : "[" + rule.label + "]";
}

std::string componentsText(const Unit& unit, const Components& components) {
  const Signature& signature = unit.theory.signature;
  std::string text;
  for (const Action& action : components.actions) {
    text += fmt::format("  {} is cached by the elements that match\n", ruleName(unit.theory.rules[action.rule]));
    for (const Term& pattern : action.patterns) text += "    " + toText(signature, pattern) + "\n";
  }
  for (const Sweep& sweep : components.sweeps) {
    const auto name = [&](std::size_t fold) {
      return signature[unit.theory.equations[unit.theory.folds[fold].equation].left->symbol].name;
    };
    std::vector<std::string> functions{name(sweep.map)};
    for (const std::size_t fold : sweep.summaries) functions.push_back(name(fold));
    text += fmt::format("  {} is cached slot by slot, through {}\n", ruleName(unit.theory.rules[sweep.rule]),
                        fmt::join(functions, " and "));
  }
  for (const std::size_t rule : components.globalRules) {
    text += fmt::format("  {} reads the whole state\n", ruleName(unit.theory.rules[rule]));
  }
  return text + "  rewrites of one element, or inside one, are cached by that element\n";
}

std::string atomText(const Signature& signature, const Atom& atom, bool local) {
  if (!local || !atom.footprint) return fmt::format("  {} reads the whole state\n", atom.text);
  std::string text = fmt::format("  {} is cached by the elements that match\n", atom.text);
  for (const Term& pattern : *atom.footprint) text += "    " + toText(signature, pattern) + "\n";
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
    const Term& name = resident->arguments[0];
    const bool wrapped = !name->arguments.empty();
    if (query.symmetry->places.contains({wrapped ? name->symbol : resident->symbol, 0}) &&
        contains(query.symmetry->names, wrapped ? name->arguments[0] : name))
      objects.push_back(toText(signature, name));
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

std::string layoutText(const Program& program) {
  std::string text;
  for (const Unit& unit : program.units) {
    const Signature& signature = unit.theory.signature;
    for (const Query& query : unit.queries) {
      const Layout& layout = query.layout;
      text += fmt::format("state of {}: {}\n", query.name, toText(signature, layout.skeleton));
      if (query.formula) text += "  slot: the observer\n";
      if (query.timed) text += "  slot: the elapsed time\n";
      for (const Term& resident : layout.residents) {
        text += fmt::format("  slot: {}, at first {}\n", toText(signature, resident->arguments[0]),
                            toText(signature, resident));
      }
      if (layout.collection) text += "  slots: pools for the elements that come and go\n";
      for (const Term& slot : layout.collection ? std::vector<Term>{} : variablesOf(layout.skeleton)) {
        text += fmt::format("  slot: {}, of kind {}\n", slot->name, signature[slot->sort].name);
      }
      const bool local = unit.components && unit.components->collection == layout.collection;
      text += local ? componentsText(unit, *unit.components) : "  every rule reads the whole state\n";
      for (const Atom& atom : query.atoms) text += atomText(signature, atom, local);
    }
  }
  return text;
}

}  // namespace rtmcc::ir
