#include "runtime/report/options.h"

#include <fmt/core.h>

#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <vector>

#include "common/checker_flags.h"

namespace rtmcc::rt {
namespace {

/// A non-negative number at the start of a flag's value, and what follows it.
std::pair<double, std::string> leadingNumber(const std::string& flag, const std::string& text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number) || number < 0)
    throw UsageError(fmt::format("{} needs a number, not `{}`", flag, text));
  return {number, end};
}

std::uint64_t count(const std::string& flag, const std::string& text, double most) {
  const auto [number, rest] = leadingNumber(flag, text);
  if (!rest.empty() || number < 1 || number > most || number != std::floor(number)) {
    throw UsageError(fmt::format("{} needs a whole number from 1 to {}, not `{}`", flag, most, text));
  }
  return static_cast<std::uint64_t>(number);
}

std::uint64_t size(const std::string& flag, const std::string& text) {
  auto [number, unit] = leadingNumber(flag, text);
  std::erase(unit, ' ');
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  const std::size_t power = unit.empty() ? 0 : std::string_view("BKMGT").find(unit[0]);
  const std::string suffix = unit.empty() ? "" : unit.substr(1);
  const double bytes = power == std::string_view::npos ? 0 : std::ldexp(number, 10 * static_cast<int>(power));
  if (bytes < 1 || bytes > 1e18 || (!suffix.empty() && suffix != "B" && suffix != "IB")) {
    throw UsageError(fmt::format("{} needs a size such as 512M or 8G, not `{}`", flag, text));
  }
  return static_cast<std::uint64_t>(bytes);
}

double duration(const std::string& flag, const std::string& text) {
  const auto [number, rest] = leadingNumber(flag, text);
  if (!rest.empty()) throw UsageError(fmt::format("{} needs a number of seconds, not `{}`", flag, text));
  return number;
}

std::uint64_t seed(const std::string& text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size())
    throw UsageError(fmt::format("--seed needs a whole number from 0 to 2^64 - 1, not `{}`", text));
  return number;
}

/// A flag that asks for a file or a mode that will not come is refused.
void requireAgreement(const Options& options) {
  using Flags = std::vector<std::pair<const char*, bool>>;
  const auto exclude = [](const char* mode, const Flags& others) {
    for (const auto& [flag, given] : others) {
      if (given) throw UsageError(fmt::format("{} cannot go with {}", flag, mode));
    }
  };
  const Flags files = {{"--report", options.report.has_value()},
                       {"--vcd", options.vcd.has_value()},
                       {"--junit", options.junit.has_value()},
                       {"--simulate", options.simulate},
                       {"--step", options.step}};
  const Flags searching = {{"--stats", options.stats},
                           {"--checkpoint", options.checkpoint.has_value()},
                           {"--resume", options.resume.has_value()},
                           {"--quotient", options.quotient.has_value()}};
  if (options.quotient) exclude("--quotient", files);
  if (options.quotient && (options.checkpoint || options.resume)) throw UsageError("--quotient keeps no checkpoints");
  if (options.dot) exclude("--dot", files);
  if (options.dot) exclude("--dot", {{"--json", options.json}});
  if (options.dot) exclude("--dot", searching);
  if (options.simulate || options.step) exclude(options.step ? "--step" : "--simulate", searching);
  if (options.step) exclude("--step", {{"--simulate", options.simulate}});
  if (options.steps && !options.simulate) throw UsageError("--steps goes with --simulate");
  if (options.seed && !options.simulate && !options.step) throw UsageError("--seed goes with --simulate or --step");
}

}  // namespace

std::string usage() {
  std::string text =
      "usage: check [options]\n\nChecks the properties, or answers the commands, that rtmcc compiled into this "
      "program.\n\n";
  for (const Flag& flag : checkerFlags)
    text += fmt::format("  {:30} {}\n", fmt::format("{} {}", flag.name, flag.value), flag.help);
  return text + "  --help, --version\n" +
         "\nexit code: 0 all hold or are answered, 1 violated, 2 bad usage, 3 inconclusive, 4 the model or the system "
         "failed\n";
}

Options parseOptions(std::span<const char* const> arguments) {
  Options options;
  const std::map<std::string, bool*> switches = {{"--json", &options.json},   {"--show-paths", &options.showPaths},
                                                 {"--stats", &options.stats}, {"--simulate", &options.simulate},
                                                 {"--step", &options.step},   {"--help", &options.help},
                                                 {"-h", &options.help},       {"--version", &options.version}};
  const std::map<std::string, std::optional<std::string>*> texts = {{"--only", &options.only},
                                                                    {"--report", &options.report},
                                                                    {"--vcd", &options.vcd},
                                                                    {"--junit", &options.junit},
                                                                    {"--dot", &options.dot},
                                                                    {"--quotient", &options.quotient},
                                                                    {"--checkpoint", &options.checkpoint},
                                                                    {"--resume", &options.resume}};
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    const std::string word = arguments[at];
    const std::size_t equals = word.find('=');
    const std::string flag = word.substr(0, equals);
    const auto value = [&]() -> std::string {
      if (equals != std::string::npos) return word.substr(equals + 1);
      if (++at == arguments.size()) throw UsageError(flag + " needs a value");
      return arguments[at];
    };
    if (switches.contains(word)) {
      *switches.at(word) = true;
    } else if (texts.contains(flag)) {
      *texts.at(flag) = value();
    } else if (flag == "--threads") {
      options.threads = static_cast<unsigned>(count(flag, value(), 1024));
    } else if (flag == "--memory") {
      options.memory = size(flag, value());
    } else if (flag == "--time-limit") {
      options.seconds = duration(flag, value());
    } else if (flag == "--max-rewrites") {
      options.maxRewrites = count(flag, value(), 1e18);
    } else if (flag == "--checkpoint-interval") {
      options.checkpointInterval = duration(flag, value());
    } else if (flag == "--seed") {
      options.seed = seed(value());
    } else if (flag == "--steps") {
      options.steps = count(flag, value(), 1e6);
    } else {
      throw UsageError(fmt::format("unknown option `{}`", word));
    }
  }
  requireAgreement(options);
  return options;
}

}  // namespace rtmcc::rt
