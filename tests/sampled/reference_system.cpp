#include "tests/sampled/reference_system.h"

#include <set>
#include <utility>

namespace rtmcc::test {

ReferenceSystem::ReferenceSystem(const ir::Unit& unit, const ir::Query& asked)
    : query(asked),
      signature(unit.theory.signature),
      evaluator(unit.theory, 50'000'000),
      truth_(ir::Vocabulary(signature).truth(true)) {
  indexOf(evaluator.normalise(query.initial),
          query.timed ? evaluator.normalise(ir::required(query.clock).start) : nullptr);
}

ir::Term ReferenceSystem::call(ir::SymbolId function, std::vector<ir::Term> arguments) {
  return evaluator.normalise(signature.apply(function, std::move(arguments)));
}

std::vector<ir::Term> ReferenceSystem::parameters(const State& state) const {
  return query.timed ? std::vector{state.term, state.time} : std::vector{state.term};
}

std::size_t ReferenceSystem::indexOf(const ir::Term& term, const ir::Term& time) {
  const auto [entry, isNew] = indices_[time ? time : truth_].try_emplace(term, states_.size());
  if (isNew) states_.push_back({term, time, 0, {}, false, false, false});
  return entry->second;
}

const ReferenceSystem::State& ReferenceSystem::operator[](std::size_t index) {
  State& state = states_[index];
  if (std::exchange(state.expanded, true)) return state;
  for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
    state.atoms |= static_cast<std::uint64_t>(isTrue(call(query.atoms[atom].function, parameters(state)))) << atom;
  }
  const std::vector<ir::Transition> transitions = evaluator.successors(state.term);
  state.deadlocked = transitions.empty();
  for (const ir::Transition& transition : transitions) {
    const bool advances = query.timed && transition.duration;
    const ir::Term time = advances ? call(query.clock->advance, {state.time, transition.duration}) : state.time;
    if (advances && query.clock->within && !isTrue(call(*query.clock->within, {time}))) {
      state.cut = true;
    } else {
      state.steps.push_back({indexOf(transition.target, time), transition.rule, transition.duration});
    }
  }
  return state;
}

std::size_t ReferenceSystem::explore() {
  std::size_t count = 0;
  while (count < states_.size()) (*this)[count++];
  return count;
}

std::size_t ReferenceSystem::matches(std::size_t index) {
  const State& state = states_[index];
  if (query.clock && query.clock->reached && !isTrue(call(*query.clock->reached, {state.time}))) return 0;
  const ir::Statement& goal = ir::required(query.goalRule);
  const std::vector<ir::Term> found = evaluator.instances(goal, signature.apply(goal.left->symbol, parameters(state)));
  return std::set<ir::Term, ir::TermLess>(found.begin(), found.end()).size();
}

}  // namespace rtmcc::test
