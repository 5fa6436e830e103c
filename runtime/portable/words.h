#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// Streams of 64-bit words, which carry states to other ranks and into checkpoints.
namespace rtmcc::rt {

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

using Words = std::vector<std::uint64_t>;

/// Words that no checker of this model wrote.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Sink {
 public:
  /// Keeps all its words.
  Sink() = default;
  /// Hands its words over each time that it has exactly `blockWords`.
  Sink(std::size_t blockWords, std::function<void(const Words&)> drain)
      : blockWords_(blockWords), drain_(std::move(drain)) {}

  void put(std::uint64_t word) {
    words.push_back(word);
    if (words.size() == blockWords_) [[unlikely]] {
      drain_(words);
      words.clear();
    }
  }
  /// Without their number.
  void putAll(std::span<const std::uint64_t> some) {
    if (!drain_) return static_cast<void>(words.insert(words.end(), some.begin(), some.end()));
    for (const std::uint64_t word : some) put(word);
  }
  void putList(std::span<const std::uint64_t> some) {
    put(some.size());
    putAll(some);
  }
  /// Without their number, and padded to whole words.
  void putBytes(const void* bytes, std::size_t size) {
    for (std::size_t at = 0; at < size; at += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, static_cast<const char*>(bytes) + at, std::min<std::size_t>(8, size - at));
      put(word);
    }
  }
  void putText(const std::string& text) {
    put(text.size());
    putBytes(text.data(), text.size());
  }

  Words words;

 private:
  std::size_t blockWords_ = 0;
  std::function<void(const Words&)> drain_;
};

class Source {
 public:
  using Refill = std::function<std::span<const std::uint64_t>()>;

  Source() = default;
  /// `refill` gives the next stretch when these words are used up.
  explicit Source(std::span<const std::uint64_t> words, Refill refill = {})
      : rest_(words), refill_(std::move(refill)) {}

  /// Only for a source without a refill.
  [[nodiscard]] bool empty() const { return rest_.empty(); }

  /// The words that are at hand without a refill.
  [[nodiscard]] std::span<const std::uint64_t> atHand() const { return rest_; }
  void skip(std::size_t count) { rest_ = rest_.subspan(count); }

  std::uint64_t get() {
    if (rest_.empty()) [[unlikely]] {
      if (refill_) rest_ = refill_();
      if (rest_.empty()) throw Malformed("it ends too early");
    }
    const std::uint64_t word = rest_.front();
    rest_ = rest_.subspan(1);
    return word;
  }
  Words getList() {
    Words some;
    for (std::uint64_t count = get(); count > 0; --count) some.push_back(get());
    return some;
  }
  void getBytes(void* bytes, std::size_t size) {
    for (std::size_t at = 0; at < size; at += 8) {
      const std::uint64_t word = get();
      std::memcpy(static_cast<char*>(bytes) + at, &word, std::min<std::size_t>(8, size - at));
    }
  }
  std::string getText() {
    std::string text(get(), '\0');
    getBytes(text.data(), text.size());
    return text;
  }

 private:
  std::span<const std::uint64_t> rest_;
  Refill refill_;
};

}  // namespace rtmcc::rt
