#pragma once

#include <mutex>
#include <vector>

#include "runtime/observer/observer.h"

namespace rtmcc::rt {

/// What a `?` stands for in one run: ages below `value` count as within it, and so does `value` unless `strict`.
/// It also records the ages that came closest on either side, as every threshold between them gives the same run.
class Threshold {
 public:
  /// A threshold that no formula uses.
  Threshold() = default;
  Threshold(Value value, bool strict) : value_(value), strict_(strict) {}

  bool admits(Context& context, Value age);

  /// `nothing` if there was none.
  Value largestAdmitted = nothing;
  Value smallestRefused = nothing;

 private:
  Value value_ = nothing;
  bool strict_ = false;
  std::mutex mutex_;
};

/// A future subformula that is still open and how long ago it was opened; or a past one and how long ago its operand
/// last decided it.
struct Obligation {
  /// The age no longer matters: it is past the lower bound, and there is no upper one.
  static constexpr Value ageless = fromInteger(-1);

  std::uint32_t formula = 0;
  /// An interned number.
  Value age = fromInteger(0);

  auto operator<=>(const Obligation&) const = default;
};

using Obligations = std::vector<Obligation>;

/// Relates the ages of obligations to the intervals of their subformulas.
class Windows {
 public:
  Windows(const std::vector<FormulaInfo>& formulas, Threshold& threshold)
      : formulas_(formulas), threshold_(threshold) {}

  [[nodiscard]] const FormulaInfo& operator[](const Obligation& obligation) const {
    return formulas_[obligation.formula];
  }
  [[nodiscard]] bool isPast(const Obligation& obligation) const {
    return (*this)[obligation].modality >= Modality::Once;
  }
  bool isEarly(Context& context, const Obligation& obligation) const;
  bool isLate(Context& context, const Obligation& obligation) const;

  /// The obligation with its age forgotten if that no longer matters.
  Obligation settled(Context& context, Obligation obligation) const;
  /// Drops each obligation that another one implies, and puts the rest in a canonical order.
  void merge(Context& context, Obligations& obligations) const;

  static Value pack(Context& context, const Obligations& obligations);
  static Obligations unpack(const Algebra& algebra, Value state);

 private:
  bool isWithin(Context& context, Value age, const BoundInfo& bound, bool inclusive) const;

  const std::vector<FormulaInfo>& formulas_;
  Threshold& threshold_;
};

}  // namespace rtmcc::rt
