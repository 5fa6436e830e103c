#include "driver/options.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "driver/flags.h"
#include "frontend/token.h"
#include "ir/passes/passes.h"

namespace rtmcc::driver {
namespace {

const std::set<std::string> overrideFlags = {"--module",     "--init",  "--tick",
                                             "--time-bound", "--paths", "--environment"};
const std::vector<std::string> forms = {"ir", "layout", "llvm", "asm", "maude"};

[[noreturn]] void fail(const std::string& message) { throw ir::InputError({}, message); }

std::vector<std::string> passNames() {
  std::vector<std::string> names;
  for (const ir::Pass& pass : ir::passes()) names.emplace_back(pass.name);
  return names;
}

/// One line for each flag, wrapped under its own start. packaging/ reads this layout.
std::string describe(std::span<const Flag> flags) {
  constexpr std::size_t indent = 24;
  constexpr std::size_t width = 100;
  const std::map<std::string_view, std::vector<std::string>> choices = {{"--emit", forms}, {"--after", passNames()}};
  std::string text;
  for (const Flag& flag : flags) {
    std::string help(flag.help);
    if (choices.contains(flag.name)) help += fmt::format(" one of: {}", fmt::join(choices.at(flag.name), ", "));
    std::string line = fmt::format("  {:{}} ", fmt::format("{} {}", flag.name, flag.value), indent - 4);
    std::istringstream words(help);
    for (std::string word; words >> word; line += " " + word) {
      if (line.size() + word.size() >= width) text += std::exchange(line, std::string(indent - 1, ' ')) + "\n";
    }
    text += line + "\n";
  }
  return text;
}

void validate(const Options& options) {
  if (options.models.empty()) fail("no model given; see rtmcc --help");
  if (!options.emit.empty() && std::ranges::count(forms, options.emit) == 0)
    fail(fmt::format("--emit takes one of {}", fmt::join(forms, ", ")));
  if (!options.after.empty() && options.emit != "ir") fail("--after goes with --emit=ir");
  if (!options.after.empty() && std::ranges::count(passNames(), options.after) == 0)
    fail(fmt::format("--after takes one of {}", fmt::join(passNames(), ", ")));
  if (options.run && !options.emit.empty()) fail("--emit prints and stops, so it cannot go with --run");
  if (!options.run && !options.checkerFlags.empty())
    fail(fmt::format("`{}` is a flag of the checker; give it to the checker, or add --run", options.checkerFlags[0]));
}

class OptionReader {
 public:
  explicit OptionReader(std::span<const char* const> arguments) : rest_(arguments) {}

  Options run() {
    for (bool flags = true; !rest_.empty();) {
      const std::string word = take();
      if (flags && word == "--") {
        flags = false;
      } else if (flags && word.size() > 1 && word[0] == '-') {
        readFlag(word);
      } else if (flags && (word.starts_with("\u2013") || word.starts_with("\u2014"))) {
        fail(fmt::format("`{}` begins with a typographic dash; write - or --, or ./ before a file's name", word));
      } else {
        options_.models.push_back(word);
      }
    }
    if (!options_.help && !options_.version) validate(options_);
    return options_;
  }

 private:
  std::string take() {
    std::string word = rest_.front();
    rest_ = rest_.subspan(1);
    return word;
  }

  void readFlag(const std::string& word) {
    const std::map<std::string, bool*> switches = {
        {"--run", &options_.run},        {"--mutants", &options_.mutants}, {"--gen-tests", &options_.generateTests},
        {"--mpi", &options_.mpi},        {"--help", &options_.help},       {"-h", &options_.help},
        {"--version", &options_.version}};
    const std::map<std::string, std::string*> texts = {
        {"--emit", &options_.emit}, {"--after", &options_.after}, {"--cpu", &options_.cpu}};
    const std::size_t equals = word.starts_with("--") ? word.find('=') : std::string::npos;
    const std::string flag = word.substr(0, equals);
    const auto value = [&] {
      if (equals == std::string::npos && rest_.empty()) fail(flag + " needs a value");
      return equals == std::string::npos ? take() : word.substr(equals + 1);
    };
    const auto* passed = std::ranges::find(checkerFlags, flag, &Flag::name);
    if (switches.contains(word)) {
      *switches.at(word) = true;
    } else if (word == "--no-reduce") {
      options_.reduce = false;
    } else if (texts.contains(flag)) {
      *texts.at(flag) = value();
    } else if (overrideFlags.contains(flag)) {
      options_.overrides[flag] = value();
    } else if (flag == "-f") {
      options_.formulas.push_back(value());
    } else if (flag == "-p" || flag == "-o") {
      std::optional<std::string>& file = flag == "-p" ? options_.propertyFile : options_.output;
      if (file) fail(flag + " can be given only once");
      file = value();
    } else if (passed != checkerFlags.end() && passed->value.empty()) {
      options_.checkerFlags.push_back(word);
    } else if (passed != checkerFlags.end()) {
      options_.checkerFlags.insert(options_.checkerFlags.end(), {flag, value()});
    } else {
      std::vector<std::string> known;
      known.reserve(compilerFlags.size() + checkerFlags.size());
      for (const Flag& other : compilerFlags) known.emplace_back(other.name);
      for (const Flag& other : checkerFlags) known.emplace_back(other.name);
      if (std::ranges::count(known, flag) > 0) fail(flag + " takes no value");
      fail(fmt::format("unknown option `{}`{}", word, flag.size() > 2 ? frontend::suggestion(flag, known) : ""));
    }
  }

  std::span<const char* const> rest_;
  Options options_;
};

}  // namespace

Options parseOptions(std::span<const char* const> arguments) { return OptionReader(arguments).run(); }

std::string usage() {
  return fmt::format(R"(usage: rtmcc MODEL... [-p FILE] [-f FORMULA]... [-o CHECKER] [options]

Compiles a model and its properties into a native checker. The model is Real-Time Maude
(.rtm, .maude, .rtmaude), timed automata (.ta, UPPAAL's .xml, TChecker's .tck) or RT-DEVS (.devs).
Without -p or -f, the checker answers the commands or queries in the model.

options:
{}
flags of the checker, and of --run:
{}
exit code: 0 compiled, 2 bad input or usage, 4 a failure; with --run, the checker's
)",
                     describe(compilerFlags), describe(checkerFlags));
}

}  // namespace rtmcc::driver
