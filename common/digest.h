#pragma once

#include <cstdint>
#include <string_view>
#include <type_traits>

#include "common/fields.h"

namespace rtmcc {

/// A 64-bit hash of a sequence of numbers, texts and lists of them. Checkpoints store these, so it must never change.
class Digest {
 public:
  template <class... Items>
  Digest& operator()(const Items&... items) {
    (add(items), ...);
    return *this;
  }
  void addBytes(const void* bytes, std::size_t size);

  std::uint64_t value = 0;

 private:
  template <class T>
  void add(const T& item) {
    if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      const auto word = static_cast<std::uint64_t>(item);
      addBytes(&word, sizeof word);
    } else if constexpr (std::is_convertible_v<T, std::string_view>) {
      addBytes(std::string_view(item).data(), std::string_view(item).size());
    } else {
      add(item.size());
      for (const auto& part : item) add(part);
    }
  }
};

/// Digests of what the user gave the compiler. They tie a checkpoint to its checker, whichever release built that.
struct Origin {
  std::uint64_t model = 0;
  std::uint64_t properties = 0;
  std::uint64_t options = 0;
  RTMCC_FIELDS(model, properties, options)
};

}  // namespace rtmcc
