// `rtmcc --mpi` links cluster/mpi first, and this file then stays in its archive.
#include <cstdlib>

#include "runtime/cluster/transport.h"
#include "runtime/system/failures.h"

namespace rtmcc::rt {

std::unique_ptr<Transport> makeTransport() {
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (ranks != nullptr && std::atoi(ranks) > 1)
    throw UsageError("each rank would do all the work: compile this checker with `rtmcc --mpi`");
  return nullptr;
}

}  // namespace rtmcc::rt
