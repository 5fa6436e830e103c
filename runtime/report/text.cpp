#include <fmt/format.h>

#include <array>

#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

std::string counted(std::uint64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string sizeText(std::uint64_t bytes) {
  static constexpr std::array units = {"KiB", "MiB", "GiB", "TiB"};
  if (bytes < 1024) return fmt::format("{} B", bytes);
  std::size_t unit = 0;
  auto size = static_cast<double>(bytes) / 1024;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit) size /= 1024;
  return fmt::format("{:.1f} {}", size, units[unit]);
}

std::string statisticsText(const Statistics& statistics) {
  std::string fired;
  std::string idle;
  std::string memory;
  for (const auto& [rule, count] : statistics.firings)
    count > 0 ? fired += fmt::format("  {:>14}  {}\n", count, rule) : idle += fmt::format("  {:>14}  {}\n", 0, rule);
  for (const auto& [part, bytes] : statistics.memory) memory += fmt::format("  {:>14}  {}\n", sizeText(bytes), part);
  const auto titled = [](const char* title, const std::string& lines) { return lines.empty() ? "" : title + lines; };
  return titled("  firings:\n", fired) + titled("  never fired:\n", idle) + titled("  memory:\n", memory);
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

std::string traceText(const std::vector<TraceStep>& trace, std::optional<std::size_t> loop, std::size_t first) {
  std::string text;
  for (std::size_t index = first; index < trace.size(); ++index) {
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

std::string resultText(const Result& result) {
  std::vector<std::string> facts;
  if (!result.sampling.empty()) facts.push_back("tick " + result.sampling);
  if (!result.timeBound.empty()) facts.push_back("time " + result.timeBound);
  if (!result.paths.empty()) facts.push_back("paths " + result.paths);
  if (!result.seed.empty()) facts.push_back("seed " + result.seed);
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
  if (result.statistics) text += statisticsText(*result.statistics);
  for (std::size_t index = 0; index < result.solutions.size(); ++index) text += solutionText(result, index);
  return text + traceText(result.trace, result.loop);
}

std::string colouredText(const Result& result) {
  // Green, red, yellow and cyan, in the order of the verdicts.
  static constexpr std::array colours = {32, 31, 33, 36};
  const std::string plain = headline(result);
  return resultText(result).replace(
      result.name.size() + 2, plain.size(),
      fmt::format("\033[1;{}m{}\033[0m", colours[static_cast<std::size_t>(result.verdict)], plain));
}

}  // namespace rtmcc::rt
