#include "runtime/observer/obligations.h"

#include <algorithm>

namespace rtmcc::rt {

bool Threshold::admits(Context& context, Value age) {
  const bool admitted = context.compare(age, value_) < (strict_ ? 0 : 1);
  const std::lock_guard lock(mutex_);
  Value& closest = admitted ? largestAdmitted : smallestRefused;
  if (closest == nothing || (context.compare(age, closest) > 0) == admitted) closest = age;
  return admitted;
}

bool Windows::isWithin(Context& context, Value age, const BoundInfo& bound, bool inclusive) const {
  if (bound.kind == BoundKind::Parameter) return threshold_.admits(context, age);
  return bound.kind == BoundKind::Infinite ||
         context.compare(age, context.algebra.constant(bound.value)) < (inclusive ? 1 : 0);
}

bool Windows::isEarly(Context& context, const Obligation& obligation) const {
  const BoundInfo& lower = (*this)[obligation].lower;
  return obligation.age != Obligation::ageless && isWithin(context, obligation.age, lower, lower.open);
}

bool Windows::isLate(Context& context, const Obligation& obligation) const {
  const BoundInfo& upper = (*this)[obligation].upper;
  return !isWithin(context, obligation.age, upper, !upper.open);
}

Obligation Windows::settled(Context& context, Obligation obligation) const {
  if ((*this)[obligation].upper.kind == BoundKind::Infinite && !isEarly(context, obligation))
    obligation.age = Obligation::ageless;
  return obligation;
}

// Of the obligations inside their window, an until needs only the oldest, whose window closes first, and the others
// only the youngest, whose window closes last. Before a window that never closes, a release needs only the oldest. An
// until is implied by the youngest there, but keeps the oldest too, or it could be put off for ever.
void Windows::merge(Context& context, Obligations& obligations) const {
  const auto older = [&](const Obligation& left, const Obligation& right) {
    if (left.formula != right.formula) return left.formula < right.formula;
    if (left.age == Obligation::ageless || right.age == Obligation::ageless) return right.age != Obligation::ageless;
    return context.compare(left.age, right.age) > 0;
  };
  std::ranges::sort(obligations, older);
  obligations.erase(std::unique(obligations.begin(), obligations.end()), obligations.end());
  Obligations kept;
  for (auto first = obligations.begin(); first != obligations.end();) {
    const auto last = std::find_if(first, obligations.end(),
                                   [&](const Obligation& other) { return other.formula != first->formula; });
    const auto early = last - first == 1
                           ? last
                           : std::find_if(first, last, [&](const Obligation& one) { return isEarly(context, one); });
    const bool until = (*this)[*first].modality == Modality::Until;
    if (early != first) kept.push_back(until ? *first : *(early - 1));
    if ((*this)[*first].upper.kind != BoundKind::Infinite) {
      kept.insert(kept.end(), early, last);
    } else if (early != last) {
      if (until || early == first) kept.push_back(*early);
      if (until && last - early > 1) kept.push_back(*(last - 1));
    }
    first = last;
  }
  obligations = std::move(kept);
}

Value Windows::pack(Context& context, const Obligations& obligations) {
  std::vector<Value> words;
  for (const Obligation& obligation : obligations)
    words.insert(words.end(), {fromInteger(obligation.formula), obligation.age});
  return context.intern(context.make(Tuple, 0, words));
}

Obligations Windows::unpack(const Algebra& algebra, Value state) {
  Obligations obligations;
  const Values words = algebra.arguments(state);
  for (std::size_t at = 0; at < words.size(); at += 2)
    obligations.push_back({static_cast<std::uint32_t>(toInteger(words[at])), words[at + 1]});
  return obligations;
}

}  // namespace rtmcc::rt
