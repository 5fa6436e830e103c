#include "runtime/model/stepper.h"

#include <algorithm>

#include "runtime/model/multiset_stepper.h"
#include "runtime/terms/collections.h"
#include "runtime/terms/rewriting.h"

namespace rtmcc::rt {
namespace {

std::size_t countVariables(const Algebra& algebra, Value skeleton) {
  std::size_t count = hasTop(skeleton, Variable) ? 1 : 0;
  for (const Value argument : algebra.arguments(skeleton)) count += countVariables(algebra, argument);
  return count;
}

/// States that are a fixed frame of constructors with one slot for each hole. The frame is a few levels deep.
class RecordStepper final : public Stepper {
 public:
  RecordStepper(Context& context, StateKeys& keys, Value skeleton) : Stepper(context, keys), skeleton_(skeleton) {}

  Value termOf(std::span<const Code> codes) override {
    return codes[WholeSlot] != 0 ? keys_.value(WholeSlot, codes[WholeSlot]) : fill(skeleton_, codes);
  }

  void encode(Value term, std::span<const Code> codes, std::vector<Change>& changes) override {
    if (!fits(skeleton_, term)) return encodeWhole(term, codes, changes);
    assign(WholeSlot, nothing, codes, changes);
    cut(skeleton_, term, codes, changes);
  }

 private:
  static std::uint32_t slotOf(Value variable) {
    return FirstModelSlot + static_cast<std::uint32_t>(variable >> addressShift);
  }

  Value fill(Value frame, std::span<const Code> codes) {
    if (hasTop(frame, Variable)) return keys_.value(slotOf(frame), codes[slotOf(frame)]);
    const Values holes = context_.algebra.arguments(frame);
    Value* const arguments = scratch(context_, holes.size());
    for (std::size_t index = 0; index < holes.size(); ++index) arguments[index] = fill(holes[index], codes);
    return applyOperator(context_, symbolOf(frame), {arguments, holes.size()});
  }

  [[nodiscard]] bool fits(Value frame, Value term) const {
    if (hasTop(frame, Variable)) return true;
    return hasTop(term, symbolOf(frame)) &&
           std::ranges::equal(context_.algebra.arguments(frame), context_.algebra.arguments(term),
                              [&](Value hole, Value part) { return fits(hole, part); });
  }

  void cut(Value frame, Value term, std::span<const Code> codes, std::vector<Change>& changes) {
    if (hasTop(frame, Variable)) return assign(slotOf(frame), term, codes, changes);
    const Values holes = context_.algebra.arguments(frame);
    for (std::size_t index = 0; index < holes.size(); ++index)
      cut(holes[index], context_.algebra.arguments(term)[index], codes, changes);
  }

  Value skeleton_;
};

}  // namespace

void Stepper::addSteps(std::span<const Code> codes, Value term, Steps& steps) {
  rewriteEverywhere(context_, term != nothing ? term : termOf(codes));
  takeEmitted(codes, steps);
}

void Stepper::takeEmitted(std::span<const Code> codes, Steps& steps) {
  // Encoding may run rules of its own, which use the top of the same stack.
  for (std::size_t index = 0; index < context_.emitted.size(); ++index) {
    const Emitted result = context_.emitted[index];
    encode(result.term, codes, steps.changes);
    steps.close(result.rule, context_.intern(result.duration));
  }
  context_.emitted.clear();
}

void Stepper::assign(std::uint32_t slot, Value term, std::span<const Code> codes, std::vector<Change>& changes) {
  const Value interned = context_.intern(term);
  if (interned != keys_.value(slot, codes[slot])) changes.push_back({slot, keys_.code(slot, interned)});
}

void Stepper::encodeWhole(Value term, std::span<const Code> codes, std::vector<Change>& changes) {
  for (std::uint32_t slot = WholeSlot; slot < codes.size(); ++slot)
    assign(slot, slot == WholeSlot ? term : nothing, codes, changes);
}

std::size_t countSlots(const Algebra& algebra, const QueryInfo& query) {
  return FirstModelSlot + (query.collection != 0 ? query.residents.size() + Inventory::pools
                                                 : countVariables(algebra, algebra.constant(query.skeleton)));
}

std::unique_ptr<Stepper> makeStepper(Context& context, StateKeys& keys, const QueryInfo& query) {
  if (query.collection != 0) return std::make_unique<MultisetStepper>(context, keys, query);
  return std::make_unique<RecordStepper>(context, keys, context.algebra.constant(query.skeleton));
}

}  // namespace rtmcc::rt
