#include "runtime/explore/monitor.h"

#include <set>

namespace rtmcc::rt::zones {
namespace {

using Kind = Position::Kind;

// Fewer guesses or cuts can hide a violation, but never invent one.
constexpr std::size_t mostGuesses = 256;
constexpr int mostCuts = 1000;

}  // namespace

Monitor::Monitor(const Problem& problem, Configuration& configuration)
    : query_(problem.query), configuration_(configuration), observer_(makeObserver(problem, configuration)) {}

Monitor::Knowledge Monitor::start(const Place& place) {
  Knowledge knowledge;
  if (query_.aim != Aim::Refute) return knowledge;
  Guess& blank = guesses_.emplace_back();
  blank.state.resize(observer_->words());
  blank.origins.resize(query_.dimension);
  knowledge.guesses = {&blank};
  read(knowledge, place, {Kind::Start}, false);
  return knowledge;
}

mpq_class Monitor::wait(Knowledge& knowledge, Place place, const mpq_class& until) {
  if (query_.reading == Reading::Steps) return until;
  for (int cuts = 0; place.time < until && !knowledge.guesses.empty(); ++cuts) {
    if (query_.reading == Reading::Segments) read(knowledge, place, {Kind::Stretch}, true);
    const bool isCut = query_.reading != Reading::Samples && cuts < mostCuts;
    const mpq_class end = isCut ? nextCut(knowledge, place, until) : until;
    if (query_.reading == Reading::States) {
      place.time = Span{{place.time, true}, Span::End{end, true}}.earliest();
      read(knowledge, place, {}, true);
    }
    if (knowledge.violation == nullptr) {
      place.time = end;
      read(knowledge, place, {query_.reading == Reading::Samples ? Kind::Sample : Kind::Instant}, true);
    }
    if (knowledge.violation != nullptr) return place.time;
  }
  return until;
}

void Monitor::arrive(Knowledge& knowledge, const Place& place, std::span<const Offer> step) {
  if (!step.empty() || query_.reading == Reading::States) read(knowledge, place, {Kind::Instant, step}, false);
}

void Monitor::read(Knowledge& knowledge, const Place& place, Position position, bool inDelay) {
  // A formula about one state is read afresh each time.
  const bool remembers = query_.reading != Reading::States;
  if (!remembers) position.kind = Kind::Start;
  if (place.deadlocked) position.deadlock[*place.deadlocked ? 1 : 0] = {{}};
  std::vector<const Guess*> next;
  std::set<std::pair<std::vector<std::uint64_t>, std::vector<mpq_class>>> seen;
  for (const Guess* guess : knowledge.guesses) {
    Origins origins = guess->origins;
    std::ranges::copy(place.origins, origins.begin());
    Constraints lasting;
    if (observer_->isInStretch(guess->state.data())) observer_->addInvariant(guess->state.data(), lasting);
    if (!holdAt(lasting, origins, place.time)) continue;
    observer_->read(guess->state.data(), position, [&](const Outcome& outcome) {
      if (knowledge.violation != nullptr || !holdAt(outcome.guard, origins, place.time)) return;
      Guess made{guess,      {outcome.state, outcome.state + guess->state.size()},
                 origins,    {outcome.resets.begin(), outcome.resets.end()},
                 place.time, place.move,
                 inDelay};
      applyResets(made.resets, made.origins, place.time);
      if (!remembers || observer_->isSatisfied(outcome.state)) {
        knowledge.violation = &guesses_.emplace_back(std::move(made));
      } else if (next.size() < mostGuesses && seen.emplace(made.state, agesOf(made)).second) {
        next.push_back(&guesses_.emplace_back(std::move(made)));
      }
    });
  }
  if (remembers) knowledge.guesses = std::move(next);
  if (knowledge.violation != nullptr) knowledge.guesses.clear();
}

mpq_class Monitor::nextCut(const Knowledge& knowledge, const Place& place, mpq_class until) const {
  const auto consider = [&](const mpq_class& time) {
    if (time > place.time && time < until) until = time;
  };
  for (const Atom& atom : query_.atoms) {
    if (atom.kind == AtomKind::Clock)
      consider(place.origins[atom.comparison.clock] + configuration_.value(atom.comparison.bound) * query_.scale);
  }
  for (const Guess* guess : knowledge.guesses) {
    for (std::uint32_t index = 0; index < query_.nodes.size(); ++index) {
      const Node& node = query_.nodes[index];
      if (node.clock == 0 || !observer_->isOpen(guess->state.data(), index)) continue;
      for (const End& end : {node.lower, node.upper}) consider(guess->origins[node.clock] + end.value);
    }
  }
  return until;
}

std::vector<mpq_class> Monitor::agesOf(const Guess& guess) const {
  std::vector<mpq_class> ages;
  for (std::uint32_t index = 0; index < query_.nodes.size(); ++index) {
    const Node& node = query_.nodes[index];
    if (node.clock == 0 || !observer_->isOpen(guess.state.data(), index)) continue;
    const mpq_class age = guess.time - guess.origins[node.clock];
    ages.push_back(age > std::max(node.lower.value, node.upper.value) ? mpq_class(-1) : age);
  }
  return ages;
}

}  // namespace rtmcc::rt::zones
