#include <fmt/format.h>

#include <array>

#include "runtime/report/result.h"

namespace rtmcc::rt {
namespace {

std::string counted(std::uint64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string traceText(const std::vector<TraceStep>& trace, std::optional<std::size_t> loop) {
  std::string text;
  for (std::size_t index = 0; index < trace.size(); ++index) {
    const TraceStep& step = trace[index];
    text += fmt::format("  {:4}  time {}  {}\n", index, step.time, index == 0 ? "start" : "[" + step.rule + "]");
    if (index == 0) text += fmt::format("          {}\n", step.state);
    for (const std::string& change : step.changes) text += fmt::format("          {}\n", change);
    if (index == loop)
      text += index + 1 == trace.size() ? "        -- this state repeats for ever --\n"
                                        : "        -- the loop begins here --\n";
  }
  return text;
}

std::string headline(const Result& result) {
  if (result.verdict == Verdict::Inconclusive) return "inconclusive: " + result.reason;
  if (result.verdict != Verdict::Answered) return std::string(nameOf(result.verdict));
  if (result.kind == QueryKind::Tightest) return result.unknown + " = " + result.value;
  if (result.kind < QueryKind::Search) return "answered";
  return result.solutions.empty() ? "no solution" : counted(result.solutions.size(), "solution");
}

std::string solutionText(const Result& result, std::size_t index) {
  const Solution& solution = result.solutions[index];
  const std::string title = result.kind == QueryKind::Search ? fmt::format("solution {}", index + 1) : "result";
  std::string text =
      fmt::format("  {}: {}{}\n", title, solution.state, solution.time.empty() ? "" : " in time " + solution.time);
  for (const auto& [variable, value] : solution.bindings) text += fmt::format("    {} = {}\n", variable, value);
  return text + traceText(solution.trace, std::nullopt);
}

}  // namespace

std::string_view nameOf(Verdict verdict) {
  static constexpr std::array<std::string_view, 4> names = {"holds", "violated", "inconclusive", "answered"};
  return names[static_cast<std::size_t>(verdict)];
}

std::string resultText(const Result& result) {
  std::vector<std::string> facts;
  if (!result.sampling.empty()) facts.push_back("tick " + result.sampling);
  if (!result.timeBound.empty()) facts.push_back("time " + result.timeBound);
  if (!result.paths.empty()) facts.push_back("paths " + result.paths);
  if (result.kind >= QueryKind::Search) facts.push_back(counted(result.states, "state"));
  if (result.kind != QueryKind::Reduce) facts.push_back(counted(result.transitions, "transition"));
  facts.push_back(fmt::format("{:.2f} s", result.seconds));
  std::string text =
      fmt::format("{}: {}\n  {}\n  {}\n", result.name, headline(result), result.text, fmt::join(facts, ", "));
  for (const std::string& reduction : result.reductions) text += fmt::format("  reduced: {}\n", reduction);
  for (const std::string& warning : result.warnings) text += fmt::format("  warning: {}\n", warning);
  for (const std::string& sentence : result.explanation) text += fmt::format("  {}\n", sentence);
  for (const MutantResult& mutant : result.mutants)
    text += fmt::format("  mutant {}: {}\n", mutant.name, mutant.sentence);
  for (std::size_t index = 0; index < result.solutions.size(); ++index) text += solutionText(result, index);
  return text + traceText(result.trace, result.loop);
}

}  // namespace rtmcc::rt
