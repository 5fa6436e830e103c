#include "runtime/zones/store.h"

#include <algorithm>
#include <cstring>
#include <thread>
#include <utility>

#include "runtime/store/hash.h"

namespace rtmcc::rt::zones {
namespace {

std::uint64_t hashOf(std::uint64_t seed, const void* data, std::size_t words) {
  for (std::size_t at = 0; at < words; ++at) {
    std::uint64_t word = 0;
    std::memcpy(&word, static_cast<const char*>(data) + 8 * at, 8);
    seed = mix((seed >> 29) ^ seed ^ word);
  }
  return seed;
}

struct Order {
  bool included;
  bool includes;
};

/// How the first of two packed zones relates to the second.
template <class Narrow>
[[gnu::always_inline]] inline Order compare(const std::uint8_t* left, const std::uint8_t* right, std::size_t size) {
  using Vector [[gnu::vector_size(PackedZone::chunk)]] = Narrow;
  const auto any = [](auto lanes) {
    std::array<std::uint64_t, 2> halves{};
    std::memcpy(halves.data(), &lanes, sizeof lanes);
    return (halves[0] | halves[1]) != 0;
  };
  // Testing after every chunk would mispredict more often than it saved work.
  constexpr std::size_t stretch = 4 * PackedZone::chunk;
  Vector above{};
  Vector below{};
  for (std::size_t at = 0; at < size; at += PackedZone::chunk) {
    Vector one;
    Vector other;
    std::memcpy(&one, left + at, sizeof one);
    std::memcpy(&other, right + at, sizeof other);
    above |= one > other;
    below |= one < other;
    if (at % stretch == stretch - PackedZone::chunk && any(above) && any(below)) return {false, false};
  }
  return {!any(above), !any(below)};
}

class Holding {
 public:
  explicit Holding(std::atomic_flag& flag) : flag_(flag) {
    while (flag_.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
  }
  Holding(const Holding&) = delete;
  Holding& operator=(const Holding&) = delete;
  ~Holding() { flag_.clear(std::memory_order_release); }

 private:
  std::atomic_flag& flag_;
};

}  // namespace

Ref Store::allocate(std::size_t bytes, Cursor& cursor) {
  if (cursor.next + bytes / 8 > cursor.end) {
    const std::lock_guard lock(growing_);
    if (used_ == blocks_.size()) throw Stopped("the zones fill the 32 GB that their store can address");
    blocks_[used_] = Pages(std::size_t{8} << blockBits);
    cursor.next = (used_ << blockBits) + 1;
    cursor.end = ++used_ << blockBits;
  }
  return static_cast<Ref>(std::exchange(cursor.next, cursor.next + bytes / 8));
}

Ref Store::add(const Move& move, Ref discrete, Cursor& cursor) {
  const Ref ref = allocate(sizeof(Entry) + move.packed.bytes.size(), cursor);
  new (address(ref)) Entry{0, discrete, static_cast<std::uint32_t>(move.packed.bytes.size()) + move.packed.width};
  std::ranges::copy(move.packed.bytes, zoneOf(ref));
  ++cursor.kept;
  return ref;
}

void Store::retire(Ref ref, Cursor& cursor) const {
  entry(ref).tag.store(retired, std::memory_order_relaxed);
  --cursor.kept;
}

void Store::enlist(Discrete& discrete, Ref ref, std::size_t size) {
  entry(ref).next = std::exchange(discrete.first, ref);
  if (discrete.crowd == nullptr) {
    std::size_t length = 0;
    for (Ref link = ref; link != 0; link = entry(link).next) ++length;
    if (length <= longestList) return;
    const std::lock_guard lock(growing_);
    discrete.crowd = &crowds_.emplace_back();
  }
  for (; discrete.first != 0; discrete.first = entry(discrete.first).next) {
    discrete.crowd->states.push_back(discrete.first);
    discrete.crowd->zones.insert(discrete.crowd->zones.end(), zoneOf(discrete.first), zoneOf(discrete.first) + size);
  }
}

template <class Narrow>
Ref Store::findCover(Crowd& crowd, const PackedZone& zone, Cursor& cursor) {
  const std::size_t size = zone.bytes.size();
  for (std::size_t at = crowd.states.size(); at-- > 0;) {
    const Order order = compare<Narrow>(zone.bytes.data(), &crowd.zones[at * size], size);
    if (order.included) return crowd.states[at];
    if (!order.includes || subsumption_ != Subsumption::Both) continue;
    retire(std::exchange(crowd.states[at], crowd.states.back()), cursor);
    crowd.states.pop_back();
    std::memmove(&crowd.zones[at * size], &crowd.zones[crowd.states.size() * size], size);
    crowd.zones.resize(crowd.states.size() * size);
  }
  return 0;
}

template <class Narrow>
Ref Store::findCover(Discrete& discrete, const PackedZone& zone, Cursor& cursor) {
  if (discrete.crowd != nullptr) return findCover<Narrow>(*discrete.crowd, zone, cursor);
  for (Ref* link = &discrete.first; *link != 0;) {
    Entry& stored = entry(*link);
    const Order order = compare<Narrow>(zone.bytes.data(), zoneOf(*link), zone.bytes.size());
    if (order.included) return *link;
    if (order.includes && subsumption_ == Subsumption::Both) {
      retire(std::exchange(*link, stored.next), cursor);
    } else {
      link = &stored.next;
    }
  }
  return 0;
}

std::pair<Ref, bool> Store::insert(const Move& move, Cursor& cursor) {
  const std::vector<std::uint64_t>& key = move.target.key;
  const std::uint64_t hash = hashOf(1, key.data(), words_);
  const Ref home = discretes_.findOrAdd(
      hash, [&](Ref other) { return std::ranges::equal(key, std::span(keyOf(other), words_), std::equal_to()); },
      [&] {
        const Ref ref = allocate(sizeof(Discrete) + 8 * words_, cursor);
        new (address(ref)) Discrete;
        std::ranges::copy(key, keyOf(ref));
        return ref;
      });
  const PackedZone& zone = move.packed;
  Ref added = 0;
  if (subsumption_ == Subsumption::None) {
    const Ref found = exact_.findOrAdd(
        hashOf(hash, zone.bytes.data(), zone.bytes.size() / 8), [&](Ref other) { return isTarget(other, move); },
        [&] { return added = add(move, home, cursor); });
    return {found, added != 0};
  }
  Discrete& discrete = *reinterpret_cast<Discrete*>(address(home));
  const Holding lock(discrete.busy);
  const Ref cover = zone.width == 1   ? findCover<std::int8_t>(discrete, zone, cursor)
                    : zone.width == 2 ? findCover<std::int16_t>(discrete, zone, cursor)
                                      : findCover<std::int32_t>(discrete, zone, cursor);
  if (cover != 0) return {cover, false};
  added = add(move, home, cursor);
  enlist(discrete, added, zone.bytes.size());
  return {added, true};
}

std::uint64_t Store::bytes() const {
  std::uint64_t total = (used_ << blockBits) * sizeof(std::uint64_t) + discretes_.bytes() + exact_.bytes();
  for (const Crowd& crowd : crowds_) total += crowd.zones.capacity() + crowd.states.capacity() * sizeof(Ref);
  return total;
}

void Store::prefetch(std::span<const Move> moves) const {
  const auto hashOfKey = [&](const Move& move) { return hashOf(1, move.target.key.data(), words_); };
  for (const Move& move : moves) discretes_.prefetch(hashOfKey(move));
  for (const Move& move : moves) {
    const auto discrete = static_cast<Ref>(discretes_.guess(hashOfKey(move)));
    // Its first zone was stored right behind it.
    for (std::size_t word = 0; discrete != 0 && word < 24; word += 8) __builtin_prefetch(address(discrete) + word, 1);
  }
  // Without an effect, the compiler would drop all of this.
  std::atomic_signal_fence(std::memory_order_seq_cst);
}

bool Store::isTarget(Ref ref, const Move& move) const {
  return std::equal(move.target.key.begin(), move.target.key.end(), keyOf(entry(ref).discrete)) &&
         std::equal(move.packed.bytes.begin(), move.packed.bytes.end(), zoneOf(ref));
}

}  // namespace rtmcc::rt::zones
