#include "runtime/model/sweeps.h"

#include <algorithm>
#include <utility>

#include "runtime/terms/collections.h"

namespace rtmcc::rt {

Sweep::Sweep(Context& context, StateKeys& keys, Inventory& inventory, const SweepInfo& info)
    : context_(context), keys_(keys), inventory_(inventory), info_(info), values_(info.summaries.size()) {
  const Algebra& algebra = context.algebra;
  for (const std::uint32_t index : info.summaries) {
    const FoldInfo& fold = algebra.unit.folds[index];
    summaries_.push_back({algebra[fold.function].apply, algebra[fold.combiner].apply,
                          std::vector<std::vector<Value>>(keys.slots()), Cache(1 << cacheBits)});
  }
}

Value Sweep::summarise(Summary& summary, std::span<const Code> codes) {
  Value total = nothing;
  for (std::uint32_t slot = FirstModelSlot; slot < codes.size(); ++slot) {
    const Code code = codes[slot];
    if (code == 0) continue;
    std::vector<Value>& known = summary.ofBags[slot];
    if (code >= known.size()) [[unlikely]]
      known.resize(code + 1);
    if (known[code] == nothing) [[unlikely]]
      known[code] = context_.intern(context_.call(summary.function, {keys_.value(slot, code)}));
    const Value part = known[code];
    total = total == nothing ? part : lookUp(summary.combined, total, part, [&] {
      return context_.intern(context_.call(summary.combiner, {total, part}));
    });
  }
  return total;
}

Value Sweep::choose() {
  context_.algebra.function(info_.choose)(&context_, values_.data());
  std::vector<Value> pairs;
  for (const Emitted& one : std::exchange(context_.emitted, {})) pairs.insert(pairs.end(), {one.term, one.duration});
  return context_.intern(context_.make(Tuple, 0, pairs));
}

Code Sweep::mapBag(std::uint32_t slot, Code code, Value argument) {
  const FoldInfo& fold = context_.algebra.unit.folds[info_.map];
  std::array<Value, 2> arguments{argument, argument};
  arguments[fold.argument] = keys_.value(slot, code);
  const Value result = context_.intern(context_.algebra[fold.function].apply(&context_, arguments.data()));
  const Values elements = elementsOf(context_, fold.combiner, result);
  const bool stays =
      std::ranges::all_of(elements, [&](Value element) { return inventory_[inventory_.idOf(element)].slot == slot; });
  return stays ? keys_.code(slot, elements.empty() ? nothing : result) : leavesSlot;
}

bool Sweep::addSteps(std::span<const Code> codes, Steps& steps) {
  for (std::size_t index = 0; index < values_.size(); ++index) values_[index] = summarise(summaries_[index], codes);
  const Value summary = values_.size() == 1 ? values_[0] : context_.intern(context_.make(Tuple, 0, values_));
  const Values choices = context_.algebra.arguments(lookUp(choices_, summary, nothing, [&] { return choose(); }));
  const Steps::Mark start = steps.mark();
  for (std::size_t at = 0; at < choices.size(); at += 2) {
    Change* change = steps.reserve(codes.size());
    for (std::uint32_t slot = FirstModelSlot; slot < codes.size(); ++slot) {
      const Code code = codes[slot];
      if (code == 0) continue;
      const auto next = static_cast<Code>(
          lookUp(mapped_, Value{slot} << 32 | code, choices[at], [&] { return mapBag(slot, code, choices[at]); }));
      if (next == leavesSlot) {
        steps.rewind(start);
        return false;
      }
      *change++ = {slot, next};
    }
    steps.close(change, info_.rule, choices[at + 1]);
    if (steps.wantsCauses) steps.causes.push_back({0, choices[at]});
  }
  return true;
}

}  // namespace rtmcc::rt
