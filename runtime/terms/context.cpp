#include "runtime/terms/context.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "common/deep_stack.h"
#include "common/failure.h"
#include "runtime/store/hash.h"
#include "runtime/terms/numbers.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

constexpr std::uint64_t chunkWords = 1 << 15;
/// Two gigabytes of terms for one state means equations that do not end.
constexpr std::uint64_t largestArena = 1 << 28;
constexpr Value headerMask = ((Value{1} << addressShift) - 1) & ~transientBit;

}  // namespace

Context::Context(Algebra& shared) : algebra(shared), chunks_{{shared.reserve(chunkWords), chunkWords}} {
  heap = shared.heap();
  constants = shared.constants();
  attach();
  rewind();
  reset();
}

void Context::attach() { stackLimit = rtmcc::stackLimit(); }

void Context::rewind() {
  chunk_ = 0;
  arenaEnd = chunks_.front().address + chunks_.front().words;
  reaches.clear();
}

void Context::nextChunk(std::uint64_t words) {
  do {
    // Chunks double, so that their number stays small and the last one says how large the arena is.
    if (++chunk_ == chunks_.size()) {
      const std::uint64_t size = std::max(words, 2 * chunks_.back().words);
      chunks_.push_back({algebra.reserve(size), size});
    }
  } while (chunks_[chunk_].words < words);
  arenaNext = chunks_[chunk_].address;
  arenaEnd = arenaNext + chunks_[chunk_].words;
  fuel = 0;
}

Value Context::make(std::uint32_t symbol, std::uint32_t sort, Values arguments) {
  const bool counted = algebra[symbol].arity == Algebra::variadic;
  if (arguments.empty() && !counted) return makeValue(symbol, sort);
  const std::uint64_t address = allocate(arguments.size() + (counted ? 1 : 0));
  if (counted) heap[address] = fromInteger(static_cast<std::int64_t>(arguments.size()));
  std::ranges::copy(arguments, heap + address + (counted ? 1 : 0));
  return makeValue(symbol, sort, address) | transientBit;
}

// Each transient argument is replaced in place by its interned equal, so a shared part is walked only once.
Value Context::internTransient(Value term) {
  const std::size_t base = visits.size();
  std::size_t next = 0;
  while (true) {
    const Values words = algebra.words(term);
    while (next < words.size() && !isTransient(words[next])) ++next;
    if (next < words.size()) {
      visits.push_back({term, next, 0});
      term = words[next];
      next = 0;
      continue;
    }
    const Value interned = internShallow(term, words);
    if (visits.size() == base) return interned;
    term = visits.back().term;
    next = visits.back().next;
    visits.pop_back();
    heap[(term >> addressShift) + next] = interned;
  }
}

// Only the words are stored: the symbol and sort stay in the value. The length is part of the table's tag, and a tuple
// too long for that is preceded by its length.
Value Context::internShallow(Value term, Values words) {
  constexpr std::uint64_t longTuple = 15;
  const std::uint64_t length = words.size();
  std::uint64_t hash = 0;
  for (const Value word : words) hash = (std::rotl(hash, 23) ^ word) * firstMultiplier;
  hash = (mix(hash) & ~(longTuple << InternTable::referenceBits)) | std::min(length, longTuple)
                                                                        << InternTable::referenceBits;
  const auto same = [&](std::uint64_t address) {
    if (length >= longTuple && heap[address - 1] != length) return false;
    Value difference = 0;
    for (std::size_t index = 0; index < length; ++index) difference |= heap[address + index] ^ words[index];
    return difference == 0;
  };
  const std::uint64_t address = algebra.tuples.findOrAdd(hash, same, [&] {
    if (permanent_.words <= length) permanent_ = {algebra.reserve(chunkWords + length), chunkWords + length};
    const std::uint64_t start = permanent_.address + (length >= longTuple ? 1 : 0);
    heap[permanent_.address] = length;
    std::ranges::copy(words, heap + start);
    permanent_.words -= start + length - permanent_.address;
    permanent_.address = start + length;
    return start;
  });
  return (term & headerMask) | address << addressShift;
}

int Context::compare(Value left, Value right) {
  const std::size_t base = comparisons_.size();
  Comparison rest;
  while (true) {
    if (left != right) {
      const std::uint32_t symbol = symbolOf(left);
      const std::uint32_t other = symbolOf(right);
      int order = 0;
      if (std::max(symbol, other) <= QuotedId) {
        order = isInteger(left & right) ? (toInteger(left) < toInteger(right) ? -1 : 1)
                                        : compareLiteralValues(algebra, left, right);
      } else if (symbol != other) {
        order = symbol < other ? -1 : 1;
      } else {
        if (rest.count > 0) comparisons_.push_back(rest);
        // Unequal counts differ at the first word, before either side runs out.
        rest = {heap + (left >> addressShift), heap + (right >> addressShift), algebra.words(left).size()};
      }
      if (order != 0) {
        comparisons_.resize(base);
        return order;
      }
    }
    if (rest.count == 0) {
      if (comparisons_.size() == base) return 0;
      rest = comparisons_.back();
      comparisons_.pop_back();
    }
    left = *rest.left++;
    right = *rest.right++;
    --rest.count;
  }
}

std::uint32_t Context::sortOfLiteral(Value literal) {
  if (const Function refine = algebra.function(algebra.unit.refineLiteral))
    return static_cast<std::uint32_t>(call(refine, {literal}));
  if (!isInteger(literal)) return static_cast<std::uint32_t>((literal & sortMask) >> sortShift);
  const std::int64_t number = toInteger(literal);
  if (number == 0) return algebra.literalSort(LiteralSort::Zero);
  return algebra.literalSort(number > 0 ? LiteralSort::NzNat : LiteralSort::NzInt);
}

bool Context::test(Function function, std::initializer_list<Value> arguments) {
  const Value result = call(function, arguments);
  if (result == constants[algebra.unit.truth]) return true;
  if (result != constants[algebra.unit.falsity] && !hasTop(result, algebra.unit.satisfies)) noteStuck(result);
  return false;
}

void Context::noteStuck(Value term) {
  constexpr std::size_t longestShown = 400;
  if (!algebra.wantsStuck(symbolOf(term))) return;
  algebra.addStuck(symbolOf(term), shortText(algebra, term, longestShown));
}

void Context::poll(std::uint32_t symbol) {
  const auto fail = [&](const std::string& what) {
    const SymbolInfo& info = *algebra[symbol].info;
    throw ModelFailure(fmt::format("{}: error: the equations for `{}` {}", info.location, info.name, what));
  };
  if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stackLimit) fail("recurse too deeply");
  if (++polls_ > algebra.rewriteLimit / pollInterval + chunks_.size()) {
    fail(fmt::format("did not end within {} steps; if they do end, raise --max-rewrites", algebra.rewriteLimit));
  }
  if (chunks_[chunk_].words >= largestArena) fail("built 2 GiB of terms without ending");
  fuel = pollInterval;
  algebra.watchdog.check();
}

}  // namespace rtmcc::rt
