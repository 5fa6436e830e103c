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
  RecordStepper(Context& context, StateKeys& keys, const QueryInfo& query)
      : Stepper(context, keys, query), skeleton_(context.algebra.constant(query.skeleton)) {}

  Change* encode(Value state, Change* changes) override {
    return fits(skeleton_, state) ? cut(skeleton_, state, assign(WholeSlot, nothing, changes))
                                  : encodeWhole(state, changes);
  }

 private:
  static std::uint32_t slotOf(Value variable) {
    return FirstModelSlot + static_cast<std::uint32_t>(variable >> addressShift);
  }

  Value buildTerm() override { return fill(skeleton_); }

  Value fill(Value frame) {
    if (hasTop(frame, Variable)) return keys_.value(slotOf(frame), codes_[slotOf(frame)]);
    const Values holes = context_.algebra.arguments(frame);
    Value* const arguments = scratch(context_, holes.size());
    for (std::size_t index = 0; index < holes.size(); ++index) arguments[index] = fill(holes[index]);
    return applyOperator(context_, symbolOf(frame), {arguments, holes.size()});
  }

  [[nodiscard]] bool fits(Value frame, Value term) const {
    if (hasTop(frame, Variable)) return true;
    return hasTop(term, symbolOf(frame)) &&
           std::ranges::equal(context_.algebra.arguments(frame), context_.algebra.arguments(term),
                              [&](Value hole, Value part) { return fits(hole, part); });
  }

  Change* cut(Value frame, Value part, Change* changes) {
    if (hasTop(frame, Variable)) return assign(slotOf(frame), part, changes);
    const Values holes = context_.algebra.arguments(frame);
    for (std::size_t index = 0; index < holes.size(); ++index)
      changes = cut(holes[index], context_.algebra.arguments(part)[index], changes);
    return changes;
  }

  Value skeleton_;
};

}  // namespace

Valuation Stepper::valuation() {
  Valuation valuation = 0;
  for (std::size_t atom = 0; atom < query_.atoms.size(); ++atom)
    valuation |= static_cast<Valuation>(holds(atom)) << atom;
  return valuation;
}

void Stepper::addSteps(Steps& steps) {
  rewriteEverywhere(context_, term());
  takeEmitted(steps);
}

void Stepper::takeEmitted(Steps& steps) {
  for (const Emitted& result : context_.emitted) {
    steps.close(encode(result.term, steps.reserve(codes_.size())), result.rule, context_.intern(result.duration));
  }
  context_.emitted.clear();
}

Change* Stepper::assign(std::uint32_t slot, Value value, Change* changes) {
  const Value interned = context_.intern(value);
  if (interned != keys_.value(slot, codes_[slot])) *changes++ = {slot, keys_.code(slot, interned)};
  return changes;
}

Change* Stepper::encodeWhole(Value state, Change* changes) {
  for (std::uint32_t slot = WholeSlot; slot < codes_.size(); ++slot)
    changes = assign(slot, slot == WholeSlot ? state : nothing, changes);
  return changes;
}

std::size_t countSlots(const Algebra& algebra, const QueryInfo& query) {
  return FirstModelSlot + (query.collection != 0 ? query.residents.size() + Inventory::pools
                                                 : countVariables(algebra, algebra.constant(query.skeleton)));
}

std::unique_ptr<Stepper> makeStepper(Context& context, StateKeys& keys, const QueryInfo& query) {
  if (query.collection != 0) return std::make_unique<MultisetStepper>(context, keys, query);
  return std::make_unique<RecordStepper>(context, keys, query);
}

}  // namespace rtmcc::rt
