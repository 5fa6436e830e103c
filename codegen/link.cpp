#include <fmt/core.h>

#include <fstream>

#include "codegen/codegen.h"
#include "common/process.h"

namespace rtmcc::codegen {
namespace {

namespace fs = std::filesystem;

/// The runtime lies beside rtmcc in a build folder, and under `lib` once installed.
fs::path findRuntime() {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& place : {folder, folder / "../lib/rtmcc"}) {
    if (fs::exists(place / "librtmcc_runtime.a")) return place / "librtmcc_runtime.a";
  }
  throw std::runtime_error(fmt::format("cannot find librtmcc_runtime.a in {0} or {0}/../lib/rtmcc", folder.string()));
}

fs::path findLinker() {
  for (const char* name : {"g++", "c++", "clang++"}) {
    if (const auto found = findProgram(name)) return *found;
  }
  throw std::runtime_error("a checker is linked by g++, c++ or clang++, and none is on PATH; install the package g++");
}

fs::path findMpiLinker() {
  if (const auto found = findProgram("mpicxx")) return *found;
  throw std::runtime_error("--mpi links with mpicxx, which is not on PATH; install the package libopenmpi-dev");
}

fs::path findTransport(const fs::path& runtime) {
  fs::path archive = runtime.parent_path() / "librtmcc_mpi.a";
  if (!fs::exists(archive))
    throw std::runtime_error("--mpi needs an rtmcc that was built with the package libopenmpi-dev installed");
  return archive;
}

}  // namespace

void link(const std::string& object, const fs::path& checker, bool mpi) {
  const TemporaryFolder scratch;
  std::ofstream file(scratch.path() / "model.o", std::ios::binary);
  if (!file.write(object.data(), static_cast<std::streamsize>(object.size())).flush())
    throw std::runtime_error("cannot write to " + scratch.path().string());

  std::vector<std::string> command{mpi ? findMpiLinker() : findLinker(), scratch.path() / "model.o"};
  const fs::path runtime = findRuntime();
  if (mpi) command.insert(command.end(), {"-Wl,--whole-archive", findTransport(runtime), "-Wl,--no-whole-archive"});
  command.insert(command.end(), {runtime, "-lgmpxx", "-lgmp", "-pthread", "-Wl,--gc-sections"});
  if (findProgram("ld.gold")) command.emplace_back("-fuse-ld=gold");
  if (sizeof(RTMCC_SANITIZE) > 1) command.emplace_back("-fsanitize=" RTMCC_SANITIZE);
  // The new file is made on the target's own file system, so that one rename puts it in place.
  const TemporaryFolder staging(fs::absolute(checker).parent_path());
  command.insert(command.end(), {"-o", staging.path() / "check"});
  if (runProgram(command) != 0)
    throw std::runtime_error("the linker failed; a checker needs the packages g++ and libgmp-dev");
  fs::rename(staging.path() / "check", checker);
}

}  // namespace rtmcc::codegen
