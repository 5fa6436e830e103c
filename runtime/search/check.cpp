#include "runtime/search/check.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/observer/tableau.h"

namespace rtmcc::rt {
namespace {

/// Cycles are sought each time the space has grown by this factor, so all the attempts cost little more than the last.
constexpr std::uint64_t growthBetweenAttempts = 8;
/// A large space whose levels no longer widen is usually near its end, and the last attempt would repeat this one. So
/// there an attempt waits, until the space has grown by this factor more.
constexpr std::uint64_t longestWait = 4;
constexpr std::uint64_t largeSpace = 1 << 20;

}  // namespace

Check::Check(Session& session, Journal& journal, Observer& observer, Threshold& threshold)
    : BreadthFirst(session, journal, &observer),
      threshold_(threshold),
      cycles_(session, courier_, observer.requiredMarks()) {}

bool Check::holds(const std::string& variant, const std::function<void()>& violated) {
  violated_ = violated;
  conduct(variant);
  if (!prefix_.empty()) violated();
  return prefix_.empty();
}

bool Check::visit(unsigned member, Key state, std::vector<Edge>& edges) {
  const std::size_t first = edges.size();
  if (space_.explorers[member].expand(state, edges)) {
    violation_ = state + 1;
    return false;
  }
  cycles_.record(member, state, std::span(edges).subspan(first));
  return true;
}

bool Check::isAttemptDue() {
  const std::uint64_t states = statesToDepth();
  return states >= nextAttempt_ && (states < largeSpace || states >= longestWait * nextAttempt_ || isWidening());
}

// An attempt counts as made only once it has ended without a cycle, so one that a stop cut short is made again.
void Check::explore() {
  std::optional<Lasso> witness;
  while (!witness) {
    if (finished() || isAttemptDue()) {
      witness = cycles_.find(*this);
      if (witness) break;
      if (finished()) return;
      nextAttempt_ = statesToDepth() * growthBetweenAttempts;
    }
    if (!advance())
      witness = {{courier_.agreeOn(violation_ != 0 ? std::optional(violation_ - 1) : std::nullopt), depth()}, {}};
  }
  violated_();
  prefix_ = pathsTo(std::array{witness->entry}).front();
  cycle_ = witness->cycle;
  rewindFigures();
}

void Check::saveFindings(StateWriter& writer) {
  writer.sink.put(nextAttempt_);
  cycles_.save(writer);
}

void Check::loadFindings(StateReader& reader, const std::function<bool(Key)>& keeps) {
  nextAttempt_ = reader.source.get();
  cycles_.load(reader, keeps);
}

void Check::saveConclusion(StateWriter& writer) {
  savePath(writer, prefix_);
  writer.sink.put(cycle_.size());
  for (const Hop& hop : cycle_) {
    writer.put(hop.target);
    writer.sink.put(hop.marks);
  }
}

void Check::loadConclusion(StateReader& reader) {
  prefix_ = loadPath(reader);
  for (std::uint64_t count = reader.source.get(); count > 0; --count)
    cycle_.push_back({reader.get(), reader.source.get()});
}

void Check::saveRemarks(StateWriter& writer) {
  BreadthFirst::saveRemarks(writer);
  for (const Value age : {threshold_.largestAdmitted, threshold_.smallestRefused}) writer.terms.put(age);
}

void Check::loadRemarks(StateReader& reader) {
  BreadthFirst::loadRemarks(reader);
  for (const Value age : {reader.getTerm(), reader.getTerm()}) {
    if (age != nothing) threshold_.admits(session_.contexts.front(), age);
  }
}

void Check::countMemory(std::vector<Statistics::Count>& memory) const {
  BreadthFirst::countMemory(memory);
  cycles_.countMemory(memory);
}

Check::Counterexample Check::counterexample() {
  Counterexample found{stationsOf(session_, space_, prefix_, cycle_),
                       cycle_.empty() ? std::nullopt : std::optional(prefix_.size() - 1)};
  if (!session_.query.reductions.empty()) restoreRealStates(session_, space_.explorers.front(), found);
  return found;
}

void Check::warn(Result& result) const {
  const std::uint64_t reached = space_.notices().triggers;
  const std::vector<TriggerInfo>& triggers = session_.query.triggers;
  for (std::size_t index = 0; index < std::min<std::size_t>(triggers.size(), 64); ++index) {
    if ((reached >> index & 1) == 0) {
      result.warnings.push_back(
          fmt::format("the trigger `{}` was never reached, so the property holds vacuously", triggers[index].text));
    }
  }
  warnAboutSampling(result);
}

void answerCheck(Session& session, Journal& journal, Result& result) {
  Threshold unused;
  const std::unique_ptr<Observer> observer = makeObserver(session.query, unused);
  Check check(session, journal, *observer, unused);
  const bool holds = check.holds("", [&] {
    result.verdict = Verdict::Violated;
    session.watchdog.excuse();
  });
  if (holds) {
    result.verdict = Verdict::Holds;
    return check.warn(result);
  }
  reportCounterexample(session, *observer, check.counterexample(), result);
}

}  // namespace rtmcc::rt
