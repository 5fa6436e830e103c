#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>

#include "runtime/search/trace.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

/// One match of the goal. Its terms are interned.
struct Hit {
  BreadthFirst::Target where;
  Value state = nothing;
  Value time = nothing;
  Value bindings = nothing;
};

/// Adds the distinct matches of the goal in the current state; returns whether there are any.
bool matchGoal(const QueryInfo& query, Explorer& explorer, BreadthFirst::Target where, std::vector<Hit>& hits) {
  Context& context = explorer.context;
  const Value time = explorer.time();
  if (query.reached != 0 && !context.test(context.algebra.function(query.reached), {time})) return false;
  context.call(context.algebra.function(query.goal), {explorer.term(), time});
  const std::size_t first = hits.size();
  for (const Emitted& match : std::exchange(context.emitted, {})) {
    const Value bindings = context.intern(match.term);
    if (std::ranges::count(std::span(hits).subspan(first), bindings, &Hit::bindings) == 0)
      hits.push_back({where, context.intern(explorer.term()), time, bindings});
  }
  return hits.size() > first;
}

bool precedes(Session& session, Value time, Value other) {
  return time != other &&
         session.contexts.front().test(session.algebra.function(session.query.precedes), {time, other});
}

Solution solutionOf(const Session& session, const Hit& hit) {
  Solution solution;
  solution.state = toText(session.algebra, hit.state);
  if (hit.time != nothing) solution.time = toText(session.algebra, hit.time);
  for (std::size_t index = 0; index < session.query.shown.size(); ++index) {
    solution.bindings.emplace_back(session.query.shown[index],
                                   toText(session.algebra, session.algebra.arguments(hit.bindings)[index]));
  }
  return solution;
}

/// `tsearch`, `utsearch`, `search` and `find latest`.
class GoalSearch {
 public:
  GoalSearch(Session& session, Result& result)
      : session_(session),
        query_(session.query),
        result_(result),
        space_(session, nullptr),
        search_(session, space_),
        found_(session.team.size()) {}

  void run() {
    const std::uint64_t depthLimit =
        query_.arrow == Arrow::One ? std::min<std::uint64_t>(1, query_.depthLimit) : query_.depthLimit;
    const BreadthFirst::Visit visit = [&](unsigned member, Key state, std::vector<Edge>& edges) {
      const std::size_t first = edges.size();
      const bool goOn = query_.kind == QueryKind::Latest ? visitForLatest(member, state, edges)
                                                         : visitForSearch(member, state, edges);
      if (search_.depth() == depthLimit) edges.resize(first);
      if (std::ranges::count(std::span(edges).subspan(first), space_.initial, &Edge::target) > 0) returns_ = state + 1;
      return goOn;
    };
    try {
      while (!search_.finished() && hits_.size() < query_.solutionLimit && search_.advance(visit)) finishLevel();
    } catch (const Stopped&) {
      if (query_.kind == QueryKind::Search) list(false);
      throw;
    }
    session_.watchdog.excuse();
    result_.verdict = Verdict::Answered;
    if (query_.kind == QueryKind::Latest) keepLatest();
    list(session_.options.showPaths);
    warnAboutSampling(session_, space_, result_);
  }

 private:
  bool visitForSearch(unsigned member, Key state, std::vector<Edge>& edges) {
    Explorer& explorer = space_.explorers[member];
    explorer.load(state);
    const bool deadlocked = explorer.expand(edges).deadlocked;
    const bool reportable =
        query_.arrow == Arrow::Terminal ? deadlocked : query_.arrow == Arrow::Any || search_.depth() > 0;
    if (reportable) matchGoal(query_, explorer, {state, search_.depth()}, found_[member]);
    return true;
  }

  bool visitForLatest(unsigned member, Key state, std::vector<Edge>& edges) {
    Explorer& explorer = space_.explorers[member];
    explorer.load(state);
    if (matchGoal(query_, explorer, {state, search_.depth()}, found_[member])) return true;
    const Explorer::Expansion expansion = explorer.expand(edges);
    if (expansion.deadlocked || expansion.cut) escape_ = state + 1;
    return !expansion.deadlocked && !expansion.cut;
  }

  /// Orders a level's hits, so that the answer does not depend on the threads.
  void finishLevel() {
    Explorer& explorer = space_.explorers.front();
    // With `=>1` and `=>+`, the initial state counts once a step leads back to it.
    if (returns_ != 0 && !returned_ && (query_.arrow == Arrow::One || query_.arrow == Arrow::Some)) {
      returned_ = BreadthFirst::Target{returns_ - 1, search_.depth() - 1};
      explorer.load(space_.initial);
      matchGoal(query_, explorer, {space_.initial, 0}, found_.front());
    }
    const auto first = static_cast<std::ptrdiff_t>(hits_.size());
    for (std::vector<Hit>& some : found_) {
      hits_.insert(hits_.end(), some.begin(), some.end());
      some.clear();
    }
    std::sort(hits_.begin() + first, hits_.end(), [&](const Hit& left, const Hit& right) {
      for (const auto part : {&Hit::time, &Hit::state, &Hit::bindings}) {
        if (const int order = explorer.context.compare(left.*part, right.*part); order != 0) return order < 0;
      }
      return false;
    });
    if (hits_.size() > query_.solutionLimit) hits_.resize(query_.solutionLimit);
  }

  [[nodiscard]] std::function<bool(Explorer&)> expands() const {
    if (query_.kind != QueryKind::Latest) return {};
    return [&](Explorer& explorer) {
      std::vector<Hit> ignored;
      return !matchGoal(query_, explorer, {}, ignored);
    };
  }

  void keepLatest() {
    if (escape_ != 0) {
      hits_.clear();
      result_.explanation.emplace_back("This path ends, or would pass the time bound, without reaching the goal.");
      const std::vector<Key> path =
          search_.pathsTo(std::array{BreadthFirst::Target{escape_ - 1, search_.depth()}}, expands()).front();
      result_.trace = describe(session_, stationsOf(session_, space_, path));
    }
    if (!hits_.empty())
      hits_ = {std::ranges::max(
          hits_, [&](Value time, Value other) { return precedes(session_, time, other); }, &Hit::time)};
  }

  void list(bool withPaths) {
    std::vector<BreadthFirst::Target> targets;
    for (const Hit& hit : hits_) {
      result_.solutions.push_back(solutionOf(session_, hit));
      targets.push_back(returned_ && hit.where.depth == 0 ? *returned_ : hit.where);
    }
    if (!withPaths) return;
    std::vector<std::vector<Key>> paths = search_.pathsTo(targets, expands());
    for (std::size_t index = 0; index < paths.size(); ++index) {
      if (returned_ && hits_[index].where.depth == 0) paths[index].push_back(space_.initial);
      result_.solutions[index].trace = describe(session_, stationsOf(session_, space_, paths[index]));
    }
  }

  Session& session_;
  const QueryInfo& query_;
  Result& result_;
  Space space_;
  BreadthFirst search_;
  std::vector<std::vector<Hit>> found_;
  std::vector<Hit> hits_;
  /// Keys plus one, or zero: a state with a step to the initial one, and a state at which a path escapes the goal.
  std::atomic<Key> returns_ = 0;
  std::atomic<Key> escape_ = 0;
  std::optional<BreadthFirst::Target> returned_;
};

}  // namespace

void answerSearch(Session& session, Result& result) { GoalSearch(session, result).run(); }

// Dijkstra's algorithm. Unless the goal reads the time, only the earliest arrival at a state matters, so the search
// ends on a finite model even when the goal is out of reach.
void answerEarliest(Session& session, Result& result) {
  Space space(session, nullptr);
  Explorer& explorer = space.explorers.front();
  struct Arrival {
    Key state = 0;
    Key parent = 0;
  };
  const auto earlier = [&](Value time, Value other) { return precedes(session, time, other); };
  std::map<Value, std::deque<Arrival>, decltype(earlier)> agenda(earlier);
  agenda[startTime(session)].push_back({space.initial, space.initial});
  std::unordered_map<Key, Key> parents;
  std::unordered_set<Key> settled;
  std::vector<Hit> hits;
  std::vector<Edge> edges;
  while (!agenda.empty()) {
    session.watchdog.check();
    const Arrival arrival = agenda.begin()->second.front();
    agenda.begin()->second.pop_front();
    if (agenda.begin()->second.empty()) agenda.erase(agenda.begin());
    explorer.load(arrival.state);
    if (!settled.insert(session.query.goalReadsTime ? arrival.state : explorer.modelKey()).second) continue;
    parents[arrival.state] = arrival.parent;
    ++session.watchdog.states;
    if (matchGoal(session.query, explorer, {arrival.state, 0}, hits)) break;
    edges.clear();
    explorer.expand(edges);
    session.watchdog.transitions += edges.size();
    for (const Edge& edge : edges) {
      explorer.load(edge.target);
      agenda[explorer.time()].push_back({edge.target, arrival.state});
    }
  }
  result.verdict = Verdict::Answered;
  warnAboutSampling(session, space, result);
  if (hits.empty()) return;
  result.solutions.push_back(solutionOf(session, hits.front()));
  if (!session.options.showPaths) return;
  std::vector<Key> path{hits.front().where.state};
  while (path.back() != space.initial) path.push_back(parents.at(path.back()));
  std::ranges::reverse(path);
  result.solutions.back().trace = describe(session, stationsOf(session, space, path));
}

}  // namespace rtmcc::rt
