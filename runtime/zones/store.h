#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>

#include "runtime/store/intern_table.h"
#include "runtime/zones/space.h"

namespace rtmcc::rt::zones {

/// A stored symbolic state; never 0.
using Ref = std::uint32_t;

/// The symbolic states of one search, shared by its threads. Each discrete state is kept once, with a list of its
/// packed zones and a lock.
class Store {
 public:
  enum class Subsumption : std::uint8_t {
    /// Only equal zones are merged.
    None,
    /// A new zone is dropped in favour of one that includes it.
    Forward,
    /// Besides, a new zone retires those that it includes.
    Both,
  };

  struct Entry {
    Ref next = 0;
    Ref discrete = 0;
    /// The size of its packed zone, plus the width of the zone's integers.
    std::uint32_t form = 0;
    /// The search's own number for it, or `retired`.
    std::atomic<std::uint32_t> tag = 0;
  };
  static constexpr std::uint32_t retired = ~std::uint32_t{0};

  /// The part of a block that one thread fills.
  struct Cursor {
    std::uint64_t next = 0;
    std::uint64_t end = 0;
    /// The zones that this thread added, less those that it retired.
    std::int64_t kept = 0;
  };

  Store(std::uint32_t words, Subsumption subsumption) : words_(words), subsumption_(subsumption) {}

  /// The state that stands for the move's target, and whether it is new.
  std::pair<Ref, bool> insert(const Move& move, Cursor& cursor);

  /// Starts to fetch what inserting these moves will read.
  void prefetch(std::span<const Move> moves) const;

  [[nodiscard]] Entry& entry(Ref ref) const { return *reinterpret_cast<Entry*>(address(ref)); }
  void unpack(Ref ref, Space& space, State& state) const {
    space.unpack(keyOf(entry(ref).discrete), zoneOf(ref), state);
  }
  [[nodiscard]] bool isTarget(Ref ref, const Move& move) const;
  [[nodiscard]] bool isRetired(Ref ref) const { return entry(ref).tag.load(std::memory_order_relaxed) == retired; }
  void save(Ref ref, const Space& space, Sink& sink) const {
    const std::uint32_t width = entry(ref).form % PackedZone::chunk;
    space.save(keyOf(entry(ref).discrete), {zoneOf(ref), entry(ref).form - width}, width, sink);
  }
  [[nodiscard]] std::uint64_t bytes() const;

 private:
  /// Takes the place of a list that has grown long: copies of its zones side by side, which are much faster to scan.
  struct Crowd {
    std::vector<Ref> states;
    std::vector<std::uint8_t> zones;
  };
  static constexpr std::size_t longestList = 8;

  struct Discrete {
    Ref first = 0;
    std::atomic_flag busy;
    Crowd* crowd = nullptr;
  };

  static constexpr unsigned blockBits = 19;

  [[nodiscard]] std::uint64_t* address(Ref ref) const {
    return blocks_[ref >> blockBits].as<std::uint64_t>() + (ref & ((1U << blockBits) - 1));
  }
  [[nodiscard]] std::uint64_t* keyOf(Ref discrete) const { return address(discrete) + sizeof(Discrete) / 8; }
  [[nodiscard]] std::uint8_t* zoneOf(Ref ref) const { return reinterpret_cast<std::uint8_t*>(&entry(ref) + 1); }
  Ref allocate(std::size_t bytes, Cursor& cursor);
  Ref add(const Move& move, Ref discrete, Cursor& cursor);
  /// A zone of the list that includes the new one, or 0.
  template <class Narrow>
  Ref findCover(Discrete& discrete, const PackedZone& zone, Cursor& cursor);

  template <class Narrow>
  Ref findCover(Crowd& crowd, const PackedZone& zone, Cursor& cursor);
  void retire(Ref ref, Cursor& cursor) const;
  void enlist(Discrete& discrete, Ref ref, std::size_t size);

  std::uint32_t words_;
  Subsumption subsumption_;
  InternTable discretes_{6};
  InternTable exact_{6};
  std::mutex growing_;
  std::vector<Pages> blocks_ = std::vector<Pages>(std::size_t{1} << (32 - blockBits));
  std::size_t used_ = 0;
  std::deque<Crowd> crowds_;
};

}  // namespace rtmcc::rt::zones
