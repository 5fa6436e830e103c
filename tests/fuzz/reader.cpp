// Feeds libFuzzer's bytes to one reader and the passes: the program `fuzz_xml` reads them as an `.xml` file, and so on.
#include <algorithm>
#include <cstdint>
#include <random>

#include "common/failure.h"
#include "frontend/frontend.h"
#include "ir/machine/machine.h"
#include "ir/passes/passes.h"

namespace {

std::string extension;

/// The word around a byte, with words ending at one of these characters.
std::string_view wordAt(std::string_view text, std::size_t at, std::string_view ends) {
  const std::size_t begin = text.find_last_of(ends, at) + 1;
  return text.substr(begin, text.find_first_of(ends, begin) - begin);
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** arguments) {
  const std::string program = (*arguments)[0];
  extension = program.substr(program.rfind('_') + 1);
  return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

/// Changed bytes seldom get past a parser, so most mutations put one word or line of the input in place of another.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  std::minstd_rand dice(seed);
  if (size == 0 || dice() % 4 == 0) return LLVMFuzzerMutate(data, size, room);
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::string_view ends = dice() % 4 == 0 ? "\n" : " \n()[]{},;";
  const std::string_view old = wordAt(text, dice() % size, ends);
  const std::string changed =
      std::string(text).replace(old.data() - text.data(), old.size(), wordAt(text, dice() % size, ends));
  return std::copy_n(changed.begin(), std::min(changed.size(), room), data) - data;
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
