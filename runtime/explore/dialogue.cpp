// The commands of --step.
#include <fmt/core.h>

#include <charconv>
#include <iostream>
#include <map>
#include <sstream>

#include "common/literal.h"
#include "runtime/explore/walk.h"
#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

constexpr const char* commands = R"(  N            take move N, as early as it can be
  N DELAY      for automata: take it after this delay, such as 3 or 7/2
  back [N]     undo the last move, or N of them
  random [N]   take a random move, or N of them
  state        show the whole state
  trace        show the run so far
  quit         end the run, as the end of the input does
)";

std::size_t countOf(const std::string& word) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), count);
  if (error != std::errc() || end != word.data() + word.size())
    throw UsageError(fmt::format("did not expect `{}`; `help` lists the commands", word));
  return count;
}

std::optional<mpq_class> delayOf(const std::string& word) {
  if (word.empty()) return std::nullopt;
  const std::optional<Literal> literal = parseLiteral(word);
  if (!literal || !std::holds_alternative<mpq_class>(*literal))
    throw UsageError(fmt::format("a delay is a whole number or a fraction, not `{}`", word));
  return std::get<mpq_class>(*literal);
}

class Dialogue {
 public:
  Dialogue(Walk& walk, Chance& chance, const std::function<void(const std::string&)>& say)
      : walk_(walk), chance_(chance), say_(say) {}

  void run() {
    show();
    for (std::string line; say_("> "), std::getline(std::cin, line);) {
      std::string command;
      std::string argument;
      std::string excess;
      std::istringstream(line) >> command >> argument >> excess;
      if (command.empty()) continue;
      if (abbreviates(command, "quit")) break;
      try {
        if (!excess.empty()) throw UsageError(fmt::format("did not expect `{}`", excess));
        obey(command, argument);
      } catch (const UsageError& error) {
        say_(fmt::format("{}\n", error.what()));
      }
    }
    say_("\n");
  }

 private:
  static bool abbreviates(const std::string& word, std::string_view command) { return command.starts_with(word); }

  void obey(const std::string& command, const std::string& argument) {
    if (abbreviates(command, "help") || command == "?") return say_(commands);
    if (abbreviates(command, "state")) return say_(fmt::format("  {}\n", shown_.trace.back().state));
    if (abbreviates(command, "trace")) return say_(traceText(shown_.trace, std::nullopt));
    if (abbreviates(command, "back")) {
      if (walk_.moves() == 0) throw UsageError("this is the start");
      for (std::size_t left = argument.empty() ? 1 : countOf(argument); left > 0 && walk_.moves() > 0; --left)
        walk_.back();
    } else if (abbreviates(command, "random")) {
      const bool wasViolated = walk_.isViolated();
      for (std::size_t left = argument.empty() ? 1 : countOf(argument); left > 0; --left) {
        if (!walk_.takeAny(chance_) || walk_.isViolated() != wasViolated) break;
      }
    } else {
      const std::size_t number = countOf(command);
      if (number < 1 || number > choices_) throw UsageError(fmt::format("there is no move {}", number));
      walk_.take(number - 1, delayOf(argument));
    }
    show();
  }

  /// The new steps, or the last one; what is true now; and the moves on offer.
  void show() {
    const std::size_t known = shown_.trace.size();
    shown_ = {};
    walk_.write(shown_);
    std::string text = traceText(shown_.trace, std::nullopt, std::min(known, shown_.trace.size() - 1));
    std::map<std::string, std::string> propositions;
    for (const TraceStep& step : shown_.trace) {
      for (const Sample& sample : step.samples) {
        if (sample.kind == Sample::Kind::Proposition) propositions[sample.name] = sample.value;
      }
    }
    for (const auto& [name, value] : propositions)
      text += value.empty() ? "" : fmt::format("  `{}` is {}\n", name, value);
    if (walk_.isViolated()) text += "The property is violated.\n";
    for (const std::string& sentence : shown_.explanation) text += fmt::format("  {}\n", sentence);
    const std::vector<std::string> choices = walk_.choices();
    choices_ = choices.size();
    text += choices.empty() ? "No move is possible; `back` undoes one.\n" : "Moves:\n";
    for (std::size_t index = 0; index < choices.size(); ++index) {
      text += fmt::format("  {:3}) ", index + 1);
      for (const char letter : choices[index]) text += letter == '\n' ? "\n          " : std::string(1, letter);
      text += '\n';
    }
    say_(text);
  }

  Walk& walk_;
  Chance& chance_;
  const std::function<void(const std::string&)>& say_;
  Result shown_;
  std::size_t choices_ = 0;
};

}  // namespace

void converse(Walk& walk, Chance& chance, const std::function<void(const std::string&)>& say) {
  Dialogue(walk, chance, say).run();
}

}  // namespace rtmcc::rt
