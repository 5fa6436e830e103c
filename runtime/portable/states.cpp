#include "runtime/portable/states.h"

#include <algorithm>
#include <numeric>

namespace rtmcc::rt {
namespace {

// A word with the top bit set is no key. Either the code of each slot follows, or it is a slot and a code, and the
// slot's bits in the writer's keys and the term follow.
constexpr std::uint64_t wideState = ~std::uint64_t{0};
constexpr std::uint32_t definitionBit = 1U << 31;

bool areAllPacked(std::span<const Key> states) {
  return StateKeys::isPacked(std::reduce(states.begin(), states.end(), Key{0}, std::bit_or()));
}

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
  if (!areAllPacked(states)) {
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
    : source(from),
      keys_(keys),
      terms_(context),
      cursor_(keys),
      slots_(keys.slots()),
      ourKeys_(keys.slots()),
      changes_(keys.slots()) {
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
  if (theirs >= Translation::mostDense || std::uint64_t{ours} >> std::popcount(translation.ourMask) != 0)
    ourKeys_.reset();
  if (ourKeys_) ourKeys_->set(translation.slot, mask, theirs, depositBits(ours, translation.ourMask));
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

void StateReader::getSome(std::vector<Key>& states, std::size_t most) {
  states.push_back(get());
  const std::span<const std::uint64_t> ahead = source.atHand().first(std::min(most - 1, source.atHand().size()));
  const std::span<const Key> theirs(
      ahead.begin(), areAllPacked(ahead) ? ahead.end() : std::ranges::find_if_not(ahead, StateKeys::isPacked));
  if (!ourKeys_) {
    for (std::size_t count = theirs.size(); count > 0; --count) states.push_back(get());
    return;
  }
  states.resize(states.size() + theirs.size());
  ourKeys_->addAll(theirs, states.data() + states.size() - theirs.size());
  source.skip(theirs.size());
}

void StateHasher::hashAll(std::span<const Key> states, Words& hashes) {
  hashes.assign(states.size(), 0);
  std::uint64_t* const sums = hashes.data();
  if (!areAllPacked(states)) {
    std::ranges::transform(states, sums, std::ref(*this));
    return;
  }
  for (const StateKeys::Field& field : keys_.fields())
    catchUp(field.slot, static_cast<Code>(keys_.valueCount(field.slot) - 1));
  hashes_.addAll(states, sums);
  for (std::uint64_t& sum : hashes) sum = mix(sum);
}

void StateHasher::catchUp(std::uint32_t slot, Code code) {
  for (auto next = static_cast<Code>(hashes_.countOf(slot)); next <= code; ++next)
    hashes_.set(slot, keys_.maskOf(slot), next, mix(pairOf(slot, terms_(keys_.value(slot, next)))) >> 32);
}

std::uint64_t StateHasher::ofWide(Key key) {
  cursor_.load(key);
  std::uint64_t sum = 0;
  for (std::uint32_t slot = 0; slot < keys_.slots(); ++slot) sum += ofCode(slot, cursor_.codes()[slot]);
  return mix(sum);
}

}  // namespace rtmcc::rt
