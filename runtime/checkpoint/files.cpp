#include "runtime/checkpoint/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/digest.h"

namespace rtmcc::rt {
namespace {

namespace fs = std::filesystem;

/// Checksums are chained over blocks of this size, so it is part of the format.
constexpr std::size_t blockWords = 1 << 15;

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags)
    : path_(path), number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) fail();
}

Descriptor::~Descriptor() { close(number_); }

void Descriptor::fail() const { throw std::system_error(errno, std::generic_category(), path_.string()); }

void Descriptor::write(const Words& words) const {
  for (auto rest = std::as_bytes(std::span(words)); !rest.empty();) {
    const ssize_t count = ::write(number_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) rest = rest.subspan(static_cast<std::size_t>(count));
  }
}

bool Descriptor::read(Words& block) const {
  block.resize(blockWords);
  const auto bytes = std::as_writable_bytes(std::span(block));
  std::size_t filled = 0;
  for (ssize_t count = 1; count != 0 && filled < bytes.size();) {
    count = ::read(number_, bytes.data() + filled, bytes.size() - filled);
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  block.resize(filled / 8);
  return filled % 8 == 0;
}

void Descriptor::sync() const {
  // Some file systems cannot sync a folder.
  if (fsync(number_) != 0 && errno != EINVAL) fail();
}

// A file system without locks gives another error, and is used unlocked.
bool Descriptor::lock() const { return flock(number_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

void Seal::add(std::span<const std::uint64_t> block) {
  if (block.empty()) return;
  Digest digest{checksum};
  digest.addBytes(block.data(), block.size_bytes());
  checksum = digest.value;
  words += block.size();
}

Seal writeWords(const fs::path& path, const std::function<void(Sink&)>& write) {
  // The name may be left over from a crash, and linked into another checkpoint.
  fs::remove(path);
  const Descriptor file(path, O_WRONLY | O_CREAT | O_EXCL);
  Seal seal;
  const auto drain = [&](const Words& block) {
    seal.add(block);
    file.write(block);
  };
  Sink sink(blockWords, drain);
  write(sink);
  drain(sink.words);
  file.sync();
  return seal;
}

Source readWords(const fs::path& path) {
  return Source({}, [file = std::make_shared<Descriptor>(path, O_RDONLY), block = std::make_shared<Words>()] {
    file->read(*block);
    return std::span<const std::uint64_t>(*block);
  });
}

Seal sealOf(const fs::path& path) {
  const Descriptor file(path, O_RDONLY);
  Seal seal;
  for (Words block{0}; !block.empty(); seal.add(block)) {
    if (!file.read(block)) return {};
  }
  return seal;
}

}  // namespace rtmcc::rt
