#include "runtime/report/mutants.h"

namespace rtmcc::rt {
namespace {

std::string sentenceFor(const Mutant& mutant, const Result& result) {
  if (result.verdict == Verdict::Inconclusive) return "Not decided: " + result.reason + ".";
  if (result.verdict != Verdict::Answered) return result.verdict == Verdict::Holds ? mutant.ifHolds : mutant.ifViolated;
  if (result.value == "inf") return mutant.ifViolated;
  return mutant.ifHolds + " " + result.value + (result.attained ? "." : ", though not at that very value.");
}

}  // namespace

void addMutants(const Mutation& mutation, Result& pattern,
                const std::function<Result(const std::string& name)>& answer) {
  const bool tests = mutation.generatesTests && pattern.verdict == Verdict::Holds;
  if (!tests && (!mutation.diagnoses || pattern.verdict != Verdict::Violated)) return;
  for (const Mutant& mutant : mutation.mutants) {
    if (mutant.pattern != pattern.name) continue;
    const Result result = answer(mutant.name);
    pattern.mutants.push_back({mutant.name.substr(mutant.pattern.size() + 1), result.text, result.verdict, result.value,
                               sentenceFor(mutant, result), tests ? result.word : std::nullopt});
    pattern.hasTests = tests;
    if (!result.isIncomplete()) continue;
    pattern.warnings.push_back("the mutant " + mutant.name + " is not decided: " + result.reason);
    pattern.warnings.insert(pattern.warnings.end(), result.warnings.begin(), result.warnings.end());
  }
}

}  // namespace rtmcc::rt
