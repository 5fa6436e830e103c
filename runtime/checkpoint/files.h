#pragma once

#include <filesystem>
#include <memory>

#include "runtime/portable/words.h"

namespace rtmcc::rt {

/// An open file or folder. Failures throw std::system_error, with the path.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  void write(const Words& words) const;
  /// Reads the next block, which is short or empty at the end. Returns false if a stray part of a word follows.
  bool read(Words& block) const;
  /// Waits until the disk has it.
  void sync() const;
  /// False if another process holds the lock. It is let go when this closes.
  [[nodiscard]] bool lock() const;

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  int number_;
};

/// What tells a whole file from a damaged one.
struct Seal {
  std::uint64_t words = 0;
  std::uint64_t checksum = 0;

  bool operator==(const Seal&) const = default;
  void add(std::span<const std::uint64_t> block);
};

/// Writes a new file through to the disk.
Seal writeWords(const std::filesystem::path& path, const std::function<void(Sink&)>& write);

/// Reads a file a block at a time.
Source readWords(const std::filesystem::path& path);

Seal sealOf(const std::filesystem::path& path);

}  // namespace rtmcc::rt
