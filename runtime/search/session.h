#pragma once

#include <deque>
#include <vector>

#include "runtime/report/options.h"
#include "runtime/report/result.h"
#include "runtime/search/explorer.h"
#include "runtime/system/team.h"

namespace rtmcc::rt {

/// What the work on one query has: its terms, and a context for each thread.
struct Session {
  Session(const UnitInfo& unit, const QueryInfo& asked, const Function* functions, const Options& chosen, Team& threads,
          Watchdog& watcher)
      : query(asked),
        options(chosen),
        team(threads),
        watchdog(watcher),
        algebra(unit, functions, watcher, chosen.maxRewrites) {
    for (unsigned member = 0; member < team.size(); ++member) contexts.emplace_back(algebra);
  }

  const QueryInfo& query;
  const Options& options;
  Team& team;
  Watchdog& watchdog;
  Algebra algebra;
  std::deque<Context> contexts;
  /// Of the last search: its figures under `--stats`, and what kept growing if it was stopped.
  std::optional<Statistics> statistics;
  std::string growth;
};

/// The states of one search, with an explorer for each thread.
struct Space {
  Space(Session& session, Observer* observer) : keys(countSlots(session.algebra, session.query)) {
    for (Context& context : session.contexts) explorers.emplace_back(context, keys, session.query, observer);
    initial = explorers.front().start();
  }

  [[nodiscard]] Notices notices() const {
    Notices all;
    for (const Explorer& explorer : explorers) all.add(explorer.notices);
    return all;
  }

  StateKeys keys;
  std::deque<Explorer> explorers;
  Key initial = 0;
};

class Journal;

/// Each of these answers the queries of one kind. They throw Stopped if they cannot finish.
void answerCheck(Session& session, Journal& journal, Result& result);
void answerTightest(Session& session, Journal& journal, Result& result);
void answerSearch(Session& session, Journal& journal, Result& result);
void answerEarliest(Session& session, Journal& journal, Result& result);
void answerRewrite(Session& session, Result& result);

}  // namespace rtmcc::rt
