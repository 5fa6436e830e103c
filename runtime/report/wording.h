#pragma once

#include <string>

#include "runtime/report/result.h"

// The sentences that searches of sampled time and of automata have in common.
namespace rtmcc::rt {

/// A result explains this many, the latest ones.
inline constexpr std::size_t mostBreaches = 4;

/// `opened` and `failed` are moments, such as "time 3". The sentence has no period, so that more may follow.
inline std::string breachSentence(Breach::Kind kind, const std::string& demand, const std::string& opened,
                                  const std::string& failed) {
  const std::string start = "The obligation `" + demand + "` opened at " + opened;
  if (kind == Breach::Kind::NeverMet) return start + " and is never met";
  return start + (kind == Breach::Kind::RanOut ? " and ran out at " : " and was broken at ") + failed;
}

/// The answers to `?`. `weakens` says whether larger values make the property easier to satisfy.
class BoundAnswer {
 public:
  BoundAnswer(Result& result, bool weakens) : result_(result), weakens_(weakens) {}

  void noValue() const { conclude("inf", false, "The property holds for no value."); }
  void everyValue() const { conclude(weakens_ ? "0" : "inf", weakens_, "The property holds for every value."); }
  /// No value has the verdict that larger ones tend to.
  void unbounded() const { weakens_ ? noValue() : everyValue(); }
  /// The formula has lost its `?` to simplification.
  void regardless(bool holds) const {
    conclude(holds ? "0" : "inf", holds, "The verdict does not depend on the value.");
  }

  /// The verdict flips at this value. `remark` follows the sentence that says so.
  void flipsAt(const std::string& value, bool attained, const std::string& remark) const {
    if (!weakens_ && !attained && value == "0") return noValue();
    const std::string relation = std::string(weakens_ ? ">" : "<") + (attained ? "= " : " ");
    conclude(value, attained, "The property holds exactly when ? " + relation + value + "." + remark);
  }

 private:
  void conclude(const std::string& value, bool attained, const std::string& sentence) const {
    result_.verdict = Verdict::Answered;
    result_.value = value;
    result_.attained = attained;
    result_.explanation.insert(result_.explanation.begin(), sentence);
  }

  Result& result_;
  bool weakens_;
};

}  // namespace rtmcc::rt
