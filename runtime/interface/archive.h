#pragma once

#include <cstdint>

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "common/fields.h"

// Carries plain structs from the compiler into a checker. Both come from one build, so there is no format to keep.
namespace rtmcc::rt {

class ArchiveWriter {
 public:
  template <class... Fields>
  void operator()(Fields&... fields) {
    (write(fields), ...);
  }

  std::string bytes;

 private:
  template <class T>
  void write(T& value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.size(); }) {
      auto size = static_cast<std::uint32_t>(value.size());
      write(size);
      for (auto& item : value) write(item);
    } else {
      value.archive(*this);
    }
  }
};

class ArchiveReader {
 public:
  explicit ArchiveReader(std::string_view bytes) : rest_(bytes) {}

  template <class... Fields>
  void operator()(Fields&... fields) {
    (read(fields), ...);
  }

 private:
  template <class T>
  void read(T& value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      rest_.copy(reinterpret_cast<char*>(&value), sizeof value);
      rest_.remove_prefix(sizeof value);
    } else if constexpr (requires { value.size(); }) {
      std::uint32_t size = 0;
      read(size);
      value.resize(size);
      for (auto& item : value) read(item);
    } else {
      value.archive(*this);
    }
  }

  std::string_view rest_;
};

}  // namespace rtmcc::rt
