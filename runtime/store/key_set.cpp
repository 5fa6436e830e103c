#include "runtime/store/key_set.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <utility>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace rtmcc::rt {
namespace {

/// An entry is the complement of its key, so that zero can mean a free place.
constexpr Key freePlace = 0;

/// A line that arrives shared would have to be asked for again. GCC uses this instruction only for a named processor.
[[gnu::always_inline]] inline void fetchForWriting(const Key* line) {
#ifdef __x86_64__
  asm volatile("prefetchw (%0)" : : "r"(line));
#else
  __builtin_prefetch(line, 1);
#endif
}

/// Bit 2i says whether place i of a bucket has the entry. Another thread may be filling a place meanwhile; each is read
/// whole, and the sanitizer is shown the form that says so.
[[gnu::always_inline]] inline unsigned placesWith(Key* bucket, Key entry) {
#if defined(__SSE2__) && !defined(__SANITIZE_THREAD__)
  const auto* quarters = reinterpret_cast<const __m128i*>(bucket);
  const auto halves = [&](int index) {
    return _mm_cmpeq_epi32(quarters[index], _mm_set1_epi64x(static_cast<long long>(entry)));
  };
  const auto equal = static_cast<unsigned>(
      _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(halves(0), halves(1)), _mm_packs_epi32(halves(2), halves(3)))));
  return equal & equal >> 1 & 0x5555;
#else
  unsigned places = 0;
  for (unsigned place = 0; place < 8; ++place)
    places |= static_cast<unsigned>(std::atomic_ref(bucket[place]).load(std::memory_order_relaxed) == entry)
              << 2 * place;
  return places;
#endif
}

}  // namespace

std::uint64_t KeySet::nextTotal() const {
  // Small tables grow fast to save time, large ones slowly to save memory.
  return total_ < 1 << 15 ? total_ * 4 : total_ / 2 * 3;
}

template <bool Shared>
std::size_t KeySet::insertAll(std::span<Key> keys) {
  constexpr std::size_t ahead = 24;
  const auto fetch = [&](std::size_t index) __attribute__((always_inline)) {
    if (index >= keys.size()) return;
    const Key* home = bucket(homeOf(keys[index]));
    fetchForWriting(home);
    fetchForWriting(home + bucketSize);
  };
  for (std::size_t index = 0; index < ahead; ++index) fetch(index);
  std::size_t fresh = 0;
  for (std::size_t index = 0; index < keys.size(); ++index) {
    fetch(index + ahead);
    const Key key = keys[fresh] = keys[index];
    for (std::uint64_t at = homeOf(key);;) {
      // Buckets fill from the front, so a free place that is read first cannot hide the key from the second reading.
      const unsigned free = placesWith(bucket(at), freePlace);
      std::atomic_signal_fence(std::memory_order_seq_cst);
      const unsigned known = placesWith(bucket(at), ~key);
      if ((known | free) == 0) [[unlikely]] {
        at = at + 1 == buckets_ ? 0 : at + 1;
        continue;
      }
      Key& place = bucket(at)[std::countr_zero(known | free) / 2];
      if (!Shared) {
        // Writing a key over itself spares a branch.
        place = ~key;
      } else if (Key expected = freePlace;
                 known == 0 && !std::atomic_ref(place).compare_exchange_strong(expected, ~key)) {
        continue;
      }
      fresh += known == 0 ? 1 : 0;
      break;
    }
  }
  return fresh;
}

std::size_t KeySet::insert(std::span<Key> keys, bool shared) {
  return shared ? insertAll<true>(keys) : insertAll<false>(keys);
}

void KeySet::refill(std::span<const Key> old, std::uint64_t begin, std::uint64_t end, std::vector<Key>& strays) const {
  // Counting what each bucket has is faster than reading back what was just written.
  std::vector<std::uint8_t> filled(end - begin + 1);
  std::array<Key, 512> taken{};
  for (std::size_t first = 0; first < old.size(); first += taken.size()) {
    std::size_t count = 0;
    for (const Key entry : old.subspan(first, std::min(taken.size(), old.size() - first))) {
      taken[count] = entry;
      count += entry != freePlace ? 1 : 0;
    }
    for (const Key entry : std::span(taken).first(count)) {
      std::uint64_t offset = std::min(homeOf(~entry) - begin, end - begin);
      while (filled[offset] == bucketSize) [[unlikely]]
        ++offset;
      if (offset == end - begin) [[unlikely]] {
        strays.push_back(~entry);
      } else {
        bucket(begin + offset)[filled[offset]++] = entry;
      }
    }
  }
}

void KeySet::grow(Team& team) {
  // One huge page.
  constexpr std::uint64_t stretch = 1 << 15;
  const std::uint64_t oldBuckets = buckets_;
  const Pages old = std::exchange(pages_, Pages(shareOf(nextTotal()) * bucketBytes, true));
  total_ = nextTotal();
  buckets_ = shareOf(total_);
  const auto moved = [&](std::uint64_t index) {
    return static_cast<std::uint64_t>(static_cast<UnsignedWide>(index) * buckets_ / oldBuckets);
  };
  std::vector<std::vector<Key>> strays(team.size());
  // Each thread takes one run of stretches, so that no two wait for the same new page.
  const std::uint64_t stretches = (oldBuckets + stretch - 1) / stretch;
  const unsigned workers = stretches > 1 ? team.size() : 1;
  const auto work = [&](unsigned member) {
    for (std::uint64_t index = stretches * member / workers; index < stretches * (member + 1) / workers; ++index) {
      const std::uint64_t begin = index * stretch;
      const std::uint64_t end = std::min(oldBuckets, begin + stretch);
      refill({old.as<Key>() + begin * bucketSize, (end - begin) * bucketSize}, moved(begin), moved(end),
             strays[member]);
      old.discard(begin * bucketBytes, (end - begin) * bucketBytes);
    }
  };
  workers > 1 ? team.run(work) : work(0);
  for (std::vector<Key>& some : strays) insert(some, false);
}

}  // namespace rtmcc::rt
