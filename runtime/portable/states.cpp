#include "runtime/portable/states.h"

#include <algorithm>

namespace rtmcc::rt {
namespace {

// A word with the top bit set is no key. Either the code of each slot follows, or it is a slot and a code, and the
// slot's bits in the writer's keys and the term follow.
constexpr std::uint64_t wideState = ~std::uint64_t{0};
constexpr std::uint32_t definitionBit = 1U << 31;
/// How many slots one pass over a batch of keys deals with.
constexpr std::size_t lanes = 4;

}  // namespace

void StateWriter::defineNew(std::uint32_t slot, Code code) {
  if (code >= defined_[slot].size()) defined_[slot].resize(code + 1);
  defined_[slot][code] = true;
  sink.put(pairOf(slot | definitionBit, code));
  sink.put(keys_.maskOf(slot));
  terms.put(keys_.value(slot, code));
}

void StateWriter::putWide(Key key) {
  cursor_.load(key);
  for (std::uint32_t slot = 0; slot < keys_.slots(); ++slot) define(slot, cursor_.codes()[slot]);
  sink.put(wideState);
  sink.putBytes(cursor_.codes().data(), cursor_.codes().size_bytes());
}

void StateWriter::putAll(std::span<const Key> states) {
  // A slot with few values has them all defined, and then needs no look at each state.
  constexpr std::uint64_t fewValues = 1024;
  if (!std::ranges::all_of(states, StateKeys::isPacked)) {
    for (const Key state : states) put(state);
    return;
  }
  for (const StateKeys::Field& field : keys_.fields()) {
    const std::uint64_t values = keys_.valueCount(field.slot);
    for (Code& code = definedBelow_[field.slot]; code < std::min(values, fewValues); ++code) define(field.slot, code);
    for (const Key state : values > fewValues ? states : std::span<const Key>()) define(field.slot, field.of(state));
  }
  sink.putAll(states);
}

StateReader::StateReader(Context& context, StateKeys& keys, Source& from)
    : source(from), keys_(keys), terms_(context), cursor_(keys), slots_(keys.slots()), changes_(keys.slots()) {
  for (std::uint32_t slot = 0; slot < keys.slots(); ++slot) slots_[slot].slot = slot;
  cursor_.load(0);
}

void StateReader::readDefinition(std::uint64_t word) {
  Translation& translation = slots_.at(word >> 32 & ~definitionBit);
  const auto theirs = static_cast<Code>(word);
  const std::uint64_t mask = source.get();
  if (translation.writersMask == 0 && mask != 0) packed_.push_back(&translation);
  const Code ours = keys_.code(translation.slot, getTerm());
  translation.writersMask = mask;
  translation.ourMask = keys_.maskOf(translation.slot);
  translation.plain = translation.plain && theirs < Translation::mostDense &&
                      std::uint64_t{ours} >> std::popcount(translation.ourMask) == 0;
  if (theirs >= Translation::mostDense) return translation.sparse.add(theirs, ours);
  translation.dense.resize(std::max<std::size_t>(translation.dense.size(), theirs + 1));
  translation.dense[theirs] = ours;
}

// Neighbours in a stream are alike, so each is encoded as a change to the one before.
template <class CodeOf>
Key StateReader::encode(const CodeOf& codeOf) {
  for (const Translation& translation : slots_)
    changes_[translation.slot] = {translation.slot, translation[codeOf(translation)]};
  const Key key = cursor_.with(changes_);
  cursor_.load(key);
  return key;
}

Key StateReader::get() {
  std::uint64_t word = source.get();
  for (; !StateKeys::isPacked(word) && word != wideState; word = source.get()) readDefinition(word);
  if (word == wideState) {
    std::vector<Code> codes(slots_.size());
    source.getBytes(codes.data(), codes.size() * sizeof(Code));
    return encode([&](const Translation& translation) { return codes[translation.slot]; });
  }
  const auto codeOf = [word](const Translation& translation) {
    return static_cast<Code>(extractBits(word, translation.writersMask));
  };
  Key key = 0;
  std::uint64_t lost = 0;
  for (const Translation* translation : packed_) {
    const Code code = (*translation)[codeOf(*translation)];
    const std::uint64_t bits = depositBits(code, translation->ourMask);
    lost |= extractBits(bits, translation->ourMask) ^ code;
    key |= bits;
  }
  return lost == 0 ? key : encode(codeOf);
}

// A slot at a time, which makes tight loops.
void StateReader::getSome(std::vector<Key>& states, std::size_t most) {
  states.push_back(get());
  const std::span<const std::uint64_t> ahead = source.atHand().first(std::min(most - 1, source.atHand().size()));
  const std::span<const Key> theirs(ahead.begin(), std::ranges::find_if_not(ahead, StateKeys::isPacked));
  if (!std::ranges::all_of(packed_, &Translation::plain)) {
    for (std::size_t count = theirs.size(); count > 0; --count) states.push_back(get());
    return;
  }
  states.resize(states.size() + theirs.size());
  Key* const ours = states.data() + states.size() - theirs.size();
  for (const Translation* translation : packed_) {
    const Code* const codes = translation->dense.data();
    const std::uint64_t from = translation->writersMask;
    const std::uint64_t to = translation->ourMask;
    for (std::size_t index = 0; index < theirs.size(); ++index)
      ours[index] |= depositBits(codes[extractBits(theirs[index], from)], to);
  }
  source.skip(theirs.size());
}

void StateHasher::hashAll(std::span<const Key> states, Words& hashes) {
  hashes.assign(states.size(), 0);
  std::uint64_t* const sums = hashes.data();
  if (!std::ranges::all_of(states, StateKeys::isPacked)) {
    std::ranges::transform(states, sums, std::ref(*this));
    return;
  }
  const std::span<const StateKeys::Field> fields = keys_.fields();
  for (const StateKeys::Field& field : fields) catchUp(field.slot, static_cast<Code>(keys_.valueCount(field.slot) - 1));
  for (std::size_t first = 0; first < fields.size(); first += lanes) {
    // A lane without a field has no bits, and code 0 adds nothing.
    std::array<StateKeys::Field, lanes> some{};
    std::ranges::copy(fields.subspan(first, std::min(lanes, fields.size() - first)), some.begin());
    std::array<const std::uint32_t*, lanes> tables{};
    for (std::size_t lane = 0; lane < lanes; ++lane) tables[lane] = hashes_[some[lane].slot].data();
    for (std::size_t index = 0; index < states.size(); ++index) {
      const Key state = states[index];
      std::uint64_t sum = sums[index];
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < lanes; ++lane) sum += tables[lane][some[lane].of(state)];
      sums[index] = sum;
    }
  }
  for (std::uint64_t& sum : hashes) sum = mix(sum);
}

void StateHasher::catchUp(std::uint32_t slot, Code code) {
  std::vector<std::uint32_t>& hashes = hashes_[slot];
  while (hashes.size() <= code) {
    const std::uint32_t ofTerm = terms_(keys_.value(slot, static_cast<Code>(hashes.size())));
    hashes.push_back(static_cast<std::uint32_t>(mix(pairOf(slot, ofTerm)) >> 32));
  }
}

std::uint64_t StateHasher::ofWide(Key key) {
  cursor_.load(key);
  std::uint64_t sum = 0;
  for (std::uint32_t slot = 0; slot < keys_.slots(); ++slot) sum += ofCode(slot, cursor_.codes()[slot]);
  return mix(sum);
}

}  // namespace rtmcc::rt
