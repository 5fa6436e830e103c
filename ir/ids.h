#pragma once

#include <cstdint>
#include <vector>

namespace rtmcc::ir {

enum class SortId : std::uint32_t {};
enum class SymbolId : std::uint32_t {};

template <class Id>
constexpr std::uint32_t indexOf(Id id) {
  return static_cast<std::uint32_t>(id);
}

/// A vector that only its own kind of id can index.
template <class Id, class T>
class IdVector {
 public:
  Id add(T item) {
    items_.push_back(std::move(item));
    return static_cast<Id>(items_.size() - 1);
  }
  T& operator[](Id id) { return items_[indexOf(id)]; }
  const T& operator[](Id id) const { return items_[indexOf(id)]; }
  [[nodiscard]] std::size_t size() const { return items_.size(); }

  /// The ids that exist now.
  [[nodiscard]] std::vector<Id> ids() const {
    std::vector<Id> result(items_.size());
    for (std::size_t index = 0; index < result.size(); ++index) result[index] = static_cast<Id>(index);
    return result;
  }

 private:
  std::vector<T> items_;
};

}  // namespace rtmcc::ir
