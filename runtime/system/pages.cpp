#include "runtime/system/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <new>
#include <utility>

namespace rtmcc::rt {
namespace {

constexpr std::size_t hugePage = std::size_t{2} << 20;

}  // namespace

Pages::Pages(std::size_t bytes, bool fills) : size_(bytes) {
  const bool huge = bytes >= (fills ? 1 : 2) * hugePage;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (huge) size_ = (bytes + page - 1) / page * page;
  const std::size_t slack = huge ? hugePage : 0;
  void* mapped =
      mmap(nullptr, size_ + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  start_ = mapped;
  if (!huge) return;
  const std::size_t before = -reinterpret_cast<std::uintptr_t>(mapped) % hugePage;
  start_ = static_cast<char*>(mapped) + before;
  if (before > 0) munmap(mapped, before);
  munmap(as<char>() + size_, slack - before);
  madvise(start_, size_, MADV_HUGEPAGE);
}

Pages::Pages(Pages&& other) noexcept
    : start_(std::exchange(other.start_, nullptr)), size_(std::exchange(other.size_, 0)) {}

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(start_, other.start_);
  std::swap(size_, other.size_);
  return *this;
}

Pages::~Pages() {
  if (start_ != nullptr) munmap(start_, size_);
}

void Pages::discard(std::size_t offset, std::size_t bytes) const { madvise(as<char>() + offset, bytes, MADV_DONTNEED); }

}  // namespace rtmcc::rt
