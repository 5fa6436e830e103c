#pragma once

#include "runtime/checkpoint/manifest.h"
#include "runtime/report/options.h"

namespace rtmcc::rt {

/// The checkpoint that a run reads and writes. All ranks see the same folder, and call each of these together.
class CheckpointFolder {
 public:
  /// Throws UsageError, with the reason, for a checkpoint that is damaged, foreign or in use.
  CheckpointFolder(const Options& options, const Origin& origin);

  [[nodiscard]] bool isWritable() const { return writable_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Commits the manifest that `prepare` makes of a copy of the current one. If anything fails, the last checkpoint
  /// stands, and the result says why.
  std::string update(const std::function<void(Manifest&)>& prepare);

  /// It may be ahead of the one on the disk by some outcomes.
  Manifest manifest;

 private:
  void claim();
  void resume(const std::filesystem::path& from);
  void protectExisting() const;
  /// Says how another manifest's checker differs from this one; empty if it does not.
  [[nodiscard]] std::string difference(const Manifest& other) const;
  void takeOverParts(const std::filesystem::path& from) const;

  std::filesystem::path path_;
  bool writable_ = false;
  std::uint64_t lastGeneration_ = 0;
  std::optional<Descriptor> lock_;
};

/// Throws UsageError.
[[noreturn]] void refuseCheckpoint(const std::filesystem::path& folder, const std::string& reason);

}  // namespace rtmcc::rt
