// Feeds libFuzzer's bytes to one reader and the passes: the program `fuzz_xml` reads them as an `.xml` file, and so on.
#include <cstdint>

#include "common/failure.h"
#include "frontend/frontend.h"
#include "ir/machine/machine.h"
#include "ir/passes/passes.h"

namespace {

std::string extension;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** arguments) {
  const std::string program = (*arguments)[0];
  extension = program.substr(program.rfind('_') + 1);
  return 0;
}

/// Anything but a program, a located error or a failure of the model's own equations is a finding.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace rtmcc;
  static const frontend::SourcePtr lamp = frontend::readSource(RTMCC_SOURCE "/examples/lamp/lamp.xml");
  try {
    const frontend::SourcePtr source =
        frontend::decodeSource("input." + extension, {reinterpret_cast<const char*>(data), size});
    const bool isModel = extension != "mtl" && extension != "q";
    frontend::Request request;
    request.models = {isModel ? source : lamp};
    if (!isModel) request.propertyFile = source;
    ir::Program program = frontend::read(request);
    program.machine ? runPasses(*program.machine) : runPasses(program);
  } catch (const ir::InputError& error) {
    if (std::string_view(error.what()).find(": error: ") == std::string_view::npos) throw;
  } catch (const ModelFailure&) {
    return 0;
  }
  return 0;
}
