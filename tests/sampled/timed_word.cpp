#include "tests/sampled/timed_word.h"

#include <algorithm>

namespace rtmcc::test {
namespace {

/// The loop is written out until no operator can tell one copy from the next; later positions wrap into the last copy.
class Evaluation {
 public:
  Evaluation(const TimedWord& word, const ir::Formula& formula, mpq_class parameter)
      : parameter_(std::move(parameter)), width_(word.letters.size() - word.loop) {
    letters_ = word.letters;
    for (std::size_t copies = copiesFor(formula, word.period()); copies > 0; --copies) {
      letters_.insert(letters_.end(), word.letters.begin() + static_cast<std::ptrdiff_t>(word.loop),
                      word.letters.end());
    }
    stops_ = word.period() == 0;
  }

  std::vector<bool> truths(const ir::Formula& formula) {
    std::vector<std::vector<bool>> operands;
    for (const ir::Formula& operand : formula->operands) operands.push_back(truths(operand));
    std::vector<bool> result(letters_.size());
    for (std::size_t at = 0; at < result.size(); ++at) result[at] = truthAt(*formula, operands, at);
    return result;
  }

 private:
  using Operands = std::vector<std::vector<bool>>;

  [[nodiscard]] const mpq_class& valueOf(const ir::Bound& bound) const {
    return bound.kind == BoundKind::Parameter ? parameter_ : bound.value;
  }

  /// Only looking into the past tells copies apart.
  [[nodiscard]] std::size_t copiesFor(const ir::Formula& formula, const mpq_class& period) const {
    std::size_t copies = 0;
    for (const ir::Formula& operand : formula->operands) copies = std::max(copies, copiesFor(operand, period));
    if (formula->modality < Modality::Once) return copies;
    const mpq_class reach = std::max(valueOf(formula->interval.lower), valueOf(formula->interval.upper));
    return copies + 2 + (period == 0 ? 0 : static_cast<std::size_t>(mpq_class(reach / period).get_d()));
  }

  [[nodiscard]] std::size_t after(std::size_t at) const {
    return at + 1 < letters_.size() ? at + 1 : letters_.size() - width_;
  }
  [[nodiscard]] bool isEarly(const ir::Interval& interval, const mpq_class& age) const {
    return interval.lower.open ? age <= valueOf(interval.lower) : age < valueOf(interval.lower);
  }
  [[nodiscard]] bool isLate(const ir::Interval& interval, const mpq_class& age) const {
    return interval.upper.kind != BoundKind::Infinite &&
           (interval.upper.open ? age >= valueOf(interval.upper) : age > valueOf(interval.upper));
  }

  /// With `wanted` false, both operands are negated.
  [[nodiscard]] bool until(const ir::Interval& interval, const Operands& operands, std::size_t at, bool wanted) const {
    mpq_class age = 0;
    // Inside the window, or once time has stopped, one more walk over all the letters shows all there is.
    for (std::size_t budget = 2 * letters_.size(); budget > 0 && !isLate(interval, age); at = after(at)) {
      if (!isEarly(interval, age) && operands[1][at] == wanted) return true;
      if (operands[0][at] != wanted) return false;
      if (stops_ || !isEarly(interval, age)) --budget;
      age += letters_[at].duration;
    }
    return false;
  }

  [[nodiscard]] bool once(const ir::Interval& interval, const std::vector<bool>& operand, std::size_t at,
                          bool wanted) const {
    for (mpq_class age = 0; !isLate(interval, age); age += letters_[--at].duration) {
      if (!isEarly(interval, age) && operand[at] == wanted) return true;
      if (at == 0) break;
    }
    return false;
  }

  [[nodiscard]] bool truthAt(const ir::FormulaNode& formula, const Operands& operands, std::size_t at) const {
    const auto holds = [&](const std::vector<bool>& operand) -> bool { return operand[at]; };
    switch (formula.modality) {
      case Modality::True: return true;
      case Modality::False: return false;
      case Modality::Atom: return (letters_[at].atoms >> formula.atom & 1) != 0;
      case Modality::NotAtom: return (letters_[at].atoms >> formula.atom & 1) == 0;
      case Modality::And: return std::ranges::all_of(operands, holds);
      case Modality::Or: return std::ranges::any_of(operands, holds);
      case Modality::Next: return operands[0][after(at)];
      case Modality::Until: return until(formula.interval, operands, at, true);
      case Modality::Release: return !until(formula.interval, operands, at, false);
      case Modality::Once: return once(formula.interval, operands[0], at, true);
      case Modality::Historically: break;
    }
    return !once(formula.interval, operands[0], at, false);
  }

  mpq_class parameter_;
  std::size_t width_;
  std::vector<TimedWord::Letter> letters_;
  bool stops_ = false;
};

}  // namespace

mpq_class TimedWord::period() const {
  mpq_class sum = 0;
  for (std::size_t at = loop; at < letters.size(); ++at) sum += letters[at].duration;
  return sum;
}

bool satisfies(const TimedWord& word, const ir::Formula& formula, const mpq_class& parameter) {
  return Evaluation(word, formula, parameter).truths(formula).front();
}

}  // namespace rtmcc::test
