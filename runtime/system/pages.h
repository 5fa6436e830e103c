#pragma once

#include <cstddef>

namespace rtmcc::rt {

/// Zeroed memory straight from the kernel. A page costs nothing until it is touched.
class Pages {
 public:
  Pages() = default;
  /// Throws std::bad_alloc. Large ranges ask for huge pages, which spare most address translations. A huge page that is
  /// only partly used would waste much of a small range, so one that `fills` them all gets them sooner.
  explicit Pages(std::size_t bytes, bool fills = false);
  Pages(Pages&& other) noexcept;
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(start_);
  }
  [[nodiscard]] std::size_t size() const { return size_; }
  /// Gives some pages back to the kernel. They stay readable, as zeros.
  void discard(std::size_t offset, std::size_t bytes) const;

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace rtmcc::rt
