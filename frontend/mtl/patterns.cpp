#include "frontend/mtl/patterns.h"

namespace rtmcc::frontend {
namespace {

constexpr const char* smallest = "The smallest bound that holds is";
constexpr const char* largest = "The largest bound that holds is";
constexpr const char* noBound = "No bound makes it hold.";

void substitute(FormulaSyntax& syntax, const PatternUse& use) {
  const ir::Location location = locate(use.bound);
  if (syntax.op.text.empty()) {
    if (use.operands.contains(syntax.atom[0].text)) syntax = use.operands.at(std::string(syntax.atom[0].text));
    return;
  }
  syntax.op.location = location;
  for (FormulaSyntax& operand : syntax.operands) substitute(operand, use);
  if (!syntax.interval) return;
  syntax.interval->location = location;
  for (std::vector<Token>* end : {&syntax.interval->lower, &syntax.interval->upper}) {
    for (Token& token : *end) token.location = location;
    if (spell(*end) == "k") *end = use.bound;
  }
}

}  // namespace

std::span<const Pattern> patterns() {
  static const std::vector<Pattern> all = {
      {{"P", "must", "be", "followed", "by", "Q", "within", "k"},
       "[] (P -> <>(0,k] Q)",
       {{"tightest", "[] (P -> <>(0,?] Q)", smallest, noBound},
        {"never-in-time", "[] ~ (P /\\ <>(0,k] Q)", "No run is in time.", "Some run is in time."},
        {"never-at-once", "[] (P -> [][0,0] ~ Q)", "The trigger and the response never hold at the same time.",
         "The trigger and the response can hold at the same time."},
        {"never", "[] (P -> [] ~ Q)", "The response never comes.", "The response comes on some run."},
        {"no-deadline", "[] (P -> <> Q)", "The response always comes in the end.", "The response may never come."},
        {"fastest", "[] (P -> [][0,?) ~ Q)", "The fastest response takes", "There is no fastest response."}}},
      {{"P", "enables", "Q", "for", "k"},
       "[] (Q -> once[0,k] P)",
       {{"tightest", "[] (Q -> once[0,?] P)", smallest, noBound},
        {"never-in-time", "[] ~ (Q /\\ once[0,k] P)", "It never happens while it is enabled.",
         "On some run it happens while it is enabled."},
        {"never-at-once", "[] ~ (P /\\ Q)", "The two never hold together.", "The two can hold together."},
        {"never", "[] ~ Q", "What is enabled never happens.", "What is enabled happens on some run."},
        {"no-deadline", "[] (Q -> once P)", "It never happens before it has been enabled.",
         "It can happen without ever having been enabled."}}},
      {{"if", "P", "then", "Q", "holds", "for", "k"},
       "[] (P -> [][0,k] Q)",
       {{"tightest", "[] (P -> [][0,?] Q)", largest, "No largest bound exists: it holds for none, or for all."},
        {"never-long-enough", "[] ~ (P /\\ [][0,k] Q)", "On no run does it last long enough.",
         "On some run it lasts long enough."},
        {"at-once", "[] (P -> Q)", "The condition always holds when the trigger does.",
         "The condition can be false already when the trigger holds."},
        {"for-ever", "[] (P -> [] Q)", "Once triggered, the condition holds for ever.",
         "The condition can be false after the trigger."}}},
      // Each time that P becomes true starts the delay again.
      {{"P", "enables", "Q", "after", "k"},
       "(~ Q W P) /\\ (P -> [][0,k) ~ Q) /\\ [] (~ P -> O (P -> [][0,k) ~ Q))",
       {{"tightest", "(~ Q W P) /\\ (P -> [][0,?) ~ Q) /\\ [] (~ P -> O (P -> [][0,?) ~ Q))", largest,
         "No largest bound exists: it holds for none, or for all."},
        {"always-early", "[] (Q -> once[0,k) P)", "It never happens the whole delay after the enabler last held.",
         "On some run it happens with no enabler during the delay before it."},
        {"never-at-once", "[] ~ (P /\\ Q)", "The two never hold together.", "The two can hold together."},
        {"never", "[] ~ Q", "What is enabled never happens.", "What is enabled happens on some run."},
        {"no-delay", "~ Q W P", "It never happens before it has been enabled.",
         "It can happen without ever having been enabled."}}},
      {{"P", "occurs", "frequently", "before", "k"},
       "[] <>[0,k] P",
       {{"tightest", "[] <>[0,?] P", smallest, noBound},
        {"never-in-time", "[] (P -> O (~ P -> [][0,k] ~ P))", "It never comes back in time.",
         "On some run it comes back in time."},
        {"never", "[] ~ P", "It never occurs.", "It occurs on some run."},
        {"no-deadline", "[] <> P", "It always occurs again.", "It may stop occurring."}}},
      {{"P", "occurs", "every", "k"},
       "<> P /\\ [] (P -> ([](0,k) ~ P /\\ <>(0,k] P))",
       {{"longest", "[] (P -> <>(0,?] P)", "The longest gap is", "The gaps have no bound."},
        {"shortest", "[] (P -> [](0,?) ~ P)", "The shortest gap is", "There is no shortest gap."},
        {"never-on-time", "[] ~ (P /\\ [](0,k) ~ P /\\ <>(0,k] P)", "No gap has the right length.",
         "Some gap has the right length."},
        {"never", "[] ~ P", "It never occurs.", "It occurs on some run."},
        {"no-deadline", "[] <> P", "It always occurs again.", "It may stop occurring."}},
       false},
      {{"Q", "disables", "P", "within", "k"},
       "[] (P -> (P /\\ ~ Q) U[0,k] (Q /\\ ~ P))",
       {{"tightest", "[] (P -> (P /\\ ~ Q) U[0,?] (Q /\\ ~ P))", smallest, noBound},
        {"never-disabled", "[] ~ (P /\\ (P /\\ ~ Q) U[0,k] (Q /\\ ~ P))", "It is never disabled.",
         "On some run it is disabled."},
        {"never-at-once", "[] ~ (P /\\ Q)", "The two never hold together.", "The two can hold together."},
        {"never", "[] (P -> [] ~ Q)", "The disabler never comes.", "The disabler comes on some run."},
        {"no-deadline", "[] (P -> (P /\\ ~ Q) U (Q /\\ ~ P))", "It always lasts until it is disabled.",
         "It may end by itself, overlap the disabler, or last for ever."}}},
  };
  return all;
}

FormulaSyntax instantiate(const char* formula, const PatternUse& use) {
  FormulaSyntax syntax = parseProperty(decodeSource("a pattern", formula)).formula;
  substitute(syntax, use);
  return syntax;
}

std::vector<PropertySyntax> mutantsOf(const PropertySyntax& property, const std::string& name, Mutation& mutation) {
  if (!property.pattern || spell(property.pattern->bound) == "?" || !(mutation.diagnoses || mutation.generatesTests))
    return {};
  std::vector<PropertySyntax> mutants;
  for (const Pattern::Variant& variant : patterns()[property.pattern->index].mutants) {
    const ir::Location location = locate(property.text);
    mutants.push_back({{name + "/" + variant.name, location},
                       {{variant.formula, location}},
                       instantiate(variant.formula, *property.pattern),
                       std::nullopt});
    mutation.mutants.push_back({name, mutants.back().name.text, variant.ifHolds, variant.ifViolated});
  }
  return mutants;
}

}  // namespace rtmcc::frontend
