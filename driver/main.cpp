#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "codegen/codegen.h"
#include "common/checker_flags.h"
#include "common/deep_stack.h"
#include "common/failure.h"
#include "common/input_names.h"
#include "common/process.h"
#include "driver/options.h"
#include "frontend/frontend.h"
#include "ir/machine/machine.h"
#include "ir/passes/passes.h"
#include "ir/printer.h"

namespace rtmcc::driver {
namespace {

namespace fs = std::filesystem;

frontend::Request requestOf(const Options& options) {
  frontend::Request request;
  request.reduce = options.reduce;
  request.mutation = {options.mutants, options.generateTests, {}};
  for (const std::string& model : options.models) request.models.push_back(frontend::readSource(model));
  if (options.propertyFile) request.propertyFile = frontend::readSource(*options.propertyFile);
  for (const std::string& formula : options.formulas) request.formulas.push_back(frontend::decodeSource("-f", formula));
  for (const auto& [flag, value] : options.overrides)
    request.overrides[flag == "--time-bound" ? "time" : flag.substr(2)] = frontend::decodeSource(flag, value);
  return request;
}

std::string emit(ir::Program& program, const Options& options) {
  if (program.machine && (options.emit == "maude" || !options.after.empty()))
    throw ir::InputError({}, "--emit=maude and --after apply to Real-Time Maude models, not to automata");
  program.machine ? runPasses(*program.machine) : runPasses(program, options.emit == "maude" ? "atoms" : options.after);
  if (options.emit == "ir") return program.machine ? toText(*program.machine) : toText(program);
  if (options.emit == "layout") return program.machine ? layoutText(*program.machine) : layoutText(program);
  if (options.emit == "maude") return maudeText(program);
  return generate(program, options.emit == "llvm" ? codegen::Output::LlvmIr : codegen::Output::Assembly, options.cpu);
}

/// The checker replaces what is at its path, so that must not be a source, a folder or a device.
void checkOutput(const fs::path& output, const Options& options) {
  const auto refuse = [&](const char* why) {
    throw ir::InputError({}, fmt::format("cannot write the checker to `{}`: {}", output.string(), why));
  };
  std::error_code ignored;
  if (output.empty() || !fs::is_directory(fs::absolute(output).parent_path(), ignored))
    refuse("its folder does not exist");
  if (!fs::exists(output, ignored)) return;
  if (!fs::is_regular_file(output, ignored)) refuse("it is not a regular file");
  std::vector<std::string> inputs = options.models;
  if (options.propertyFile) inputs.push_back(*options.propertyFile);
  for (const std::string& input : inputs) {
    if (fs::equivalent(input, output, ignored)) refuse("it is one of the inputs");
  }
  if (isNamedAsInput(output)) refuse("it is a model or a property file");
}

int runChecker(const fs::path& checker, const Options& options) {
  std::vector<std::string> command = options.checkerFlags;
  command.insert(command.begin(), fs::absolute(checker));
  const int code = runProgram(command);
  // A reader that has seen enough, or a user who has, needs no message; the code is what a shell would give.
  const int signal = code - 128;
  if (signal <= 0 || signal == SIGPIPE || signal == SIGINT || signal == SIGTERM) return code;
  throw std::runtime_error(fmt::format("the checker was killed by signal {}", signal));
}

int run(const Options& options) {
  if (options.help || options.version) {
    printOutput(options.help ? usage() : "rtmcc " RTMCC_VERSION "\n");
    return 0;
  }
  const frontend::Request request = requestOf(options);
  ir::Program program = frontend::read(request);
  if (!options.emit.empty()) {
    printOutput(emit(program, options));
    return 0;
  }
  // A checker of automata without properties can still show the model.
  const auto needsNoProperty = [](const std::string& flag) {
    const auto* known = std::ranges::find(checkerFlags, flag, &Flag::name);
    return known != checkerFlags.end() && known->needsNoProperty;
  };
  const bool onlyCompiles = !options.run || std::ranges::any_of(options.checkerFlags, needsNoProperty);
  if (program.machine ? program.machine->questions.empty() && !onlyCompiles : program.units.front().queries.empty())
    throw ir::InputError({request.models.back()},
                         "there is nothing to check: the model has no commands, and neither -p nor -f is given");
  const bool isKept = !options.run || options.output;
  if (isKept) checkOutput(options.output.value_or("check"), options);
  program.machine ? runPasses(*program.machine) : runPasses(program);
  const std::string object = generate(program, codegen::Output::Object, options.cpu);
  // Made only now, so that an interrupted compilation leaves nothing behind.
  std::optional<TemporaryFolder> scratch;
  const fs::path checker = isKept ? fs::path(options.output.value_or("check")) : scratch.emplace().path() / "check";
  codegen::link(object, checker, options.mpi);
  return options.run ? runChecker(checker, options) : 0;
}

void report(const ir::InputError& error) {
  for (const ir::Diagnostic& diagnostic : error.diagnostics())
    std::fputs(render(diagnostic, wantsColours(STDERR_FILENO)).c_str(), stderr);
}

}  // namespace
}  // namespace rtmcc::driver

int main(int count, char** arguments) {
  using namespace rtmcc;
  // The work is on one thread, whose own heap would grow and shrink by a system call for every few pages.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_TOP_PAD, 32 << 20);
  auto code = static_cast<int>(ExitCode::Failure);
  try {
    DeepThread([&] { code = driver::run(driver::parseOptions({arguments + 1, arguments + count})); }).join();
  } catch (const ir::InputError& error) {
    driver::report(error);
    code = static_cast<int>(ExitCode::BadInput);
  } catch (const ModelFailure& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
  } catch (const std::bad_alloc&) {
    std::fputs("rtmcc: error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    driver::report({{}, error.what()});
  }
  return code;
}
