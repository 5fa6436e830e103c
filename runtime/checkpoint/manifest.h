#pragma once

#include <map>
#include <optional>

#include "common/digest.h"
#include "runtime/checkpoint/files.h"

namespace rtmcc::rt {

/// The one file that says what a checkpoint is. docs/checkpoints.md gives the format.
struct Manifest {
  static constexpr std::uint64_t version = 1;

  /// A search that is finished and has an outcome, or else is under way and has a part from each rank.
  struct Entry {
    /// A digest of what its states' slots and bits mean.
    std::uint64_t encoding = 0;
    Words outcome;
    std::uint64_t generation = 0;
    std::vector<Seal> parts;
  };

  Origin origin;
  bool showsPaths = false;
  /// Every search of the run is finished.
  bool complete = false;
  /// The number of the last save, which names its parts.
  std::uint64_t generation = 0;
  /// By what the search is for.
  std::map<std::string, Entry> searches;

  static bool exists(const std::filesystem::path& folder);
  /// Nothing if the folder has no manifest. Throws Malformed.
  static std::optional<Manifest> read(const std::filesystem::path& folder);
  /// Makes this the folder's checkpoint by one rename.
  void commit(const std::filesystem::path& folder) const;
  /// Removes the parts in a folder that neither this nor the manifest there lists.
  void sweep(const std::filesystem::path& folder) const;
};

std::string partName(std::uint64_t generation, std::size_t rank);

}  // namespace rtmcc::rt
