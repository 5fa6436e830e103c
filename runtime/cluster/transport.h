#pragma once

#include <memory>
#include <span>

#include "runtime/portable/words.h"

namespace rtmcc::rt {

/// What a cluster needs of MPI. Every rank must make the same calls in the same order.
class Transport {
 public:
  virtual ~Transport() = default;

  /// Gives each rank an equal share of `outgoing`, and fills `incoming` with a share from each.
  virtual void swapEqual(std::span<const std::uint64_t> outgoing, std::span<std::uint64_t> incoming) = 0;
  /// Sends each rank its words. The incoming ones must have their sizes already.
  virtual void swap(std::span<const Sink> outgoing, std::span<Words> incoming) = 0;

  unsigned rank = 0;
  unsigned size = 1;
  /// How many ranks share this machine.
  unsigned neighbours = 1;
};

/// Joins the job. It is null in a checker that is built without MPI.
std::unique_ptr<Transport> makeTransport();

}  // namespace rtmcc::rt
