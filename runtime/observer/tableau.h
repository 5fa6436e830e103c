#pragma once

#include "runtime/observer/obligations.h"

namespace rtmcc::rt {

/// The observer for any formula: a nondeterministic automaton for its negation, built as the search meets its states.
///
/// A state is a set of obligations, so its size follows the steps taken and not the constants. With none left, the path
/// is a violation. On a cycle, each until must be met again and again: one mark says that its ageless obligation was
/// not put off, another that no ageing one was. Any tick earns the second, as an ageing obligation cannot then recur.
class Tableau final : public Observer {
 public:
  Tableau(const std::vector<FormulaInfo>& formulas, Paths paths, Threshold& threshold);

  Value initial(Context& context) override;
  bool read(Context& context, Value state, Valuation valuation, std::vector<Move>& moves) override;
  Value wait(Context& context, Value state, Value duration) override;
  [[nodiscard]] Marks marksOfTick(Marks marks) const override {
    return (marks & postponedMark) != 0 ? 0 : marks | ageingMarks_ | timeMark;
  }
  [[nodiscard]] Marks requiredMarks() const override { return required_; }
  std::vector<Finding> explain(Context& context, const std::vector<Position>& path,
                               std::optional<std::size_t> loop) override;

  /// A state with the ages of the obligations that have the `?` forgotten.
  Value withoutParameter(Context& context, Value state) const;

 private:
  class Reader;

  /// A tick with this move lies on no cycle that counts.
  static constexpr Marks postponedMark = timeMark >> 1;

  struct Traits {
    Marks agelessMark = 0;
    Marks ageingMark = 0;
    /// Whether a path can open the subformula more than a bounded number of times.
    bool recurs = false;
  };

  /// A record whose lower bound is infinite comes into force at a time of the observer's choosing, but it must choose.
  [[nodiscard]] bool isPostponed(const Obligation& record) const;
  /// One reader for each way to bring the records of the past operators up to date.
  std::vector<Reader> recordPast(Context& context, Valuation valuation, Obligations history) const;

  const std::vector<FormulaInfo>& formulas_;
  Windows windows_;
  std::vector<Traits> traits_;
  Marks ageingMarks_ = 0;
  Marks required_ = 0;
};

/// A query's one-clock automaton if it has one, and else its tableau.
inline std::unique_ptr<Observer> makeObserver(const QueryInfo& query, Threshold& threshold) {
  return query.clockObserver.step != 0 ? makeClockObserver(query)
                                       : std::make_unique<Tableau>(query.tableau, query.paths, threshold);
}

}  // namespace rtmcc::rt
