#include <fmt/core.h>

#include "common/failure.h"
#include "runtime/observer/observer.h"
#include "runtime/report/wording.h"
#include "runtime/terms/numbers.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

/// Its state is the pair of a location and the clock.
class ClockObserver final : public Observer {
 public:
  explicit ClockObserver(const QueryInfo& query)
      : info_(query.clockObserver), watchesStops_(query.paths == Paths::All && info_.waiting != 0) {}

  Value initial(Context& context) override { return stateOf(context, 0, fromInteger(0)); }

  bool read(Context& context, Value state, Valuation valuation, std::vector<Move>& moves) override {
    const Value edge = step(context, state, valuation);
    if (edge == observerViolation) return true;
    const Value clock = resetsClock(edge) ? fromInteger(0) : context.algebra.arguments(state)[1];
    moves.push_back(
        {stateOf(context, targetOf(edge), clock), watchesStops_ && targetOf(edge) == info_.waiting ? cyclicMark : 0});
    return false;
  }

  Value wait(Context& context, Value state, Value duration) override {
    const Values parts = context.algebra.arguments(state);
    return toInteger(parts[0]) == 0
               ? state
               : stateOf(context, static_cast<Value>(toInteger(parts[0])), addDuration(context, parts[1], duration));
  }

  /// A tick advances the waiting clock, so it lies on no cycle.
  [[nodiscard]] Marks marksOfTick(Marks /*marks*/) const override { return 0; }
  [[nodiscard]] Marks requiredMarks() const override { return 0; }

  std::vector<Finding> explain(Context& context, const std::vector<Position>& path,
                               std::optional<std::size_t> loop) override {
    const Position& last = path.back();
    std::size_t opened = path.size() - 1;
    const auto resets = [&](const Position& position) {
      const Value edge = step(context, position.before, position.valuation);
      return edge != observerViolation ? resetsClock(edge)
                                       : toInteger(context.algebra.arguments(position.before)[0]) == 0;
    };
    while (opened > 0 && !resets(path[opened])) --opened;
    const auto finding = [&](const std::string& sentence, Breach::Kind kind, Value bound) {
      return std::vector<Finding>{{sentence, info_.obligation, kind, opened, path.size() - 1, bound}};
    };
    if (info_.shape == "invariant")
      return finding(fmt::format("`{}` is false at {}.", info_.obligation, last.name), Breach::Kind::Broken, nothing);
    const Value bound = context.algebra.constant(info_.bound);
    const Breach::Kind broken = info_.waiting != 0 ? Breach::Kind::RanOut : Breach::Kind::Broken;
    const Breach::Kind kind = loop ? Breach::Kind::NeverMet : broken;
    const std::string sentence = breachSentence(kind, info_.obligation, path[opened].name, last.name);
    if (loop) return finding(sentence + ".", kind, bound);
    const std::string clock = toText(context.algebra, context.algebra.arguments(last.before)[1]);
    return finding(fmt::format("{}, after {} time units.", sentence, clock), kind, bound);
  }

 private:
  static Value stateOf(Context& context, Value location, Value clock) {
    return context.intern(context.make(Tuple, 0, std::array{fromInteger(static_cast<std::int64_t>(location)), clock}));
  }

  Value step(Context& context, Value state, Valuation valuation) const {
    const Values parts = context.algebra.arguments(state);
    return context.call(context.algebra.function(info_.step),
                        {static_cast<Value>(toInteger(parts[0])), parts[1], valuation});
  }

  const ClockObserverInfo& info_;
  bool watchesStops_;
};

}  // namespace

std::unique_ptr<Observer> makeClockObserver(const QueryInfo& query) { return std::make_unique<ClockObserver>(query); }

Value addDuration(Context& context, Value age, Value duration) {
  if (!isNumber(duration) || context.compare(duration, fromInteger(0)) < 0) {
    throw ModelFailure(
        fmt::format("error: a tick takes `{}`, but a formula with time bounds needs natural or rational durations",
                    toText(context.algebra, duration)));
  }
  return addNumbers(context, age, duration);
}

}  // namespace rtmcc::rt
