#pragma once

#include <optional>
#include <vector>

#include "runtime/portable/slot_sums.h"
#include "runtime/portable/terms.h"

// States by their content. A stream gives the term behind each of the writer's codes before its first use, so a state
// itself takes one word, the writer's key. Code 0 of every slot is the same in all runs. These classes must not be used
// while other threads add codes.
namespace rtmcc::rt {

class StateWriter {
 public:
  StateWriter(const Algebra& algebra, StateKeys& keys, Sink& into)
      : sink(into),
        terms(algebra, into),
        keys_(keys),
        cursor_(keys),
        defined_(keys.slots(), {true}),
        definedBelow_(keys.slots(), 1) {}

  void put(Key key) {
    if (!StateKeys::isPacked(key)) return putWide(key);
    for (const StateKeys::Field& field : keys_.fields()) define(field.slot, field.of(key));
    sink.put(key);
  }

  /// The same for each, but faster.
  void putAll(std::span<const Key> states);

  Sink& sink;
  TermWriter terms;

 private:
  void define(std::uint32_t slot, Code code) {
    if (code >= defined_[slot].size() || !defined_[slot][code]) [[unlikely]]
      defineNew(slot, code);
  }
  void defineNew(std::uint32_t slot, Code code);
  void putWide(Key key);

  StateKeys& keys_;
  StateKeys::Cursor cursor_;
  std::vector<std::vector<bool>> defined_;
  std::vector<Code> definedBelow_;
};

class StateReader {
 public:
  StateReader(Context& context, StateKeys& keys, Source& from);

  /// The context's transient terms may be gone afterwards.
  Key get();
  /// Where nothing but states is left: adds at least one of them to `states`, and at most `most`.
  void getSome(std::vector<Key>& states, std::size_t most);
  Value getTerm() { return terms_.get(source); }

  Source& source;

 private:
  /// What the writer's codes for one slot mean. A rank hears only some of another's, so the large ones are hashed.
  struct Translation {
    static constexpr Code mostDense = 1 << 16;

    std::uint32_t slot = 0;
    std::uint64_t writersMask = 0;
    std::uint64_t ourMask = 0;
    std::vector<Code> dense{0};
    FlatMap sparse{};

    [[nodiscard]] Code operator[](Code code) const { return code < dense.size() ? dense[code] : sparse.find(code); }
  };

  void readDefinition(std::uint64_t word);
  /// The key of the state that has these of the writer's codes.
  template <class CodeOf>
  Key encode(const CodeOf& codeOf);

  StateKeys& keys_;
  TermReader terms_;
  StateKeys::Cursor cursor_;
  std::vector<Translation> slots_;
  /// Those of which the writer's keys have bits.
  std::vector<const Translation*> packed_;
  /// Our key for the writer's, as long as every code is dense and fits our keys.
  std::optional<SlotSums> ourKeys_;
  std::vector<Change> changes_;
};

/// Hashes states alike on every rank and in every run.
class StateHasher {
 public:
  StateHasher(const Algebra& algebra, StateKeys& keys)
      : keys_(keys), terms_(algebra), cursor_(keys), hashes_(keys.slots()) {}

  std::uint64_t operator()(Key key) {
    if (!StateKeys::isPacked(key)) return ofWide(key);
    std::uint64_t sum = 0;
    for (const StateKeys::Field& field : keys_.fields()) sum += ofCode(field.slot, field.of(key));
    return mix(sum);
  }

  /// The same for each, but faster.
  void hashAll(std::span<const Key> states, Words& hashes);

 private:
  std::uint64_t ofCode(std::uint32_t slot, Code code) {
    if (code >= hashes_.countOf(slot)) [[unlikely]]
      catchUp(slot, code);
    return hashes_.wordOf(slot, code);
  }
  void catchUp(std::uint32_t slot, Code code);
  std::uint64_t ofWide(Key key);

  StateKeys& keys_;
  TermHasher terms_;
  StateKeys::Cursor cursor_;
  SlotSums hashes_;
};

}  // namespace rtmcc::rt
