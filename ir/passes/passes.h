#pragma once

#include <span>
#include <string_view>

#include "ir/program.h"

namespace rtmcc::ir {

/// Gives every tick rule the one duration that the unit's sampling strategy chooses.
void sampleTime(Unit& unit);

/// Adds, for each timed query, the functions that advance the elapsed time and test it against the bounds.
void boundTime(Unit& unit);

/// Turns each atom into a Boolean function, and each search goal into a rule.
void defineAtoms(Unit& unit);

/// Turns each formula into an observer: one clock where that is enough, else a tableau.
void addClocks(Unit& unit);

/// Stores objects as records with a fixed place for each attribute, if no statement takes attribute sets apart.
void packObjects(Unit& unit);

/// Turns `rl P C => Q C` into `rl P => Q`. A rule applies to any part of a multiset anyway, so `C` only repeats each
/// step once for every subset of the rest.
void dropFrames(Unit& unit);

/// Evaluates initial states and the ground terms of right sides.
void foldConstants(Unit& unit);

/// Drops the statements that can never apply.
void prune(Unit& unit);

/// Finds the functions that distribute over a collection, which become loops.
void findFolds(Unit& unit);

/// Cuts each query's state into slots.
void layOutStates(Unit& unit);

/// Sorts the rules and atoms by the elements of the state's multiset that they touch.
void findComponents(Unit& unit);

/// Finds, for each property, the attributes that do not matter and the objects that differ only by name.
void findReductions(Unit& unit);

struct Pass {
  std::string_view name;
  void (*run)(Unit&);
};

/// The passes in the order in which they run.
std::span<const Pass> passes();

/// Runs the passes, verifying after each, up to and including the named one; all of them if the name is empty.
void runPasses(Program& program, std::string_view last = {});

/// The operators of which a run of the unit can build a term.
std::vector<SymbolId> constructibleSymbols(const Unit& unit);

}  // namespace rtmcc::ir
