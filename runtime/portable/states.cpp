#include "runtime/portable/states.h"

#include <algorithm>

namespace rtmcc::rt {
namespace {

// A word with the top bit set is no key. Either the code of each slot follows, or it is a slot and a code, and the
// slot's bits in the writer's keys and the term follow.
constexpr std::uint64_t wideState = ~std::uint64_t{0};
constexpr std::uint32_t definitionBit = 1U << 31;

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
