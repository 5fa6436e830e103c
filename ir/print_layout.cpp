#include <fmt/format.h>

#include "ir/printer.h"

namespace rtmcc::ir {
namespace {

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
    const auto name = [&](std::size_t fold) { return signature[unit.theory.folds[fold].function].name; };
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
