#include <algorithm>

#include "runtime/search/goal.h"
#include "runtime/search/trace.h"

namespace rtmcc::rt {
namespace {

/// `tsearch`, `utsearch`, `search` and `find latest`.
class GoalSearch final : BreadthFirst {
 public:
  GoalSearch(Session& session, Journal& journal)
      : BreadthFirst(session, journal, nullptr),
        query_(session.query),
        depthLimit_(query_.arrow == Arrow::One ? std::min<std::uint64_t>(1, query_.depthLimit) : query_.depthLimit),
        found_(session.team.size()) {}

  void answer(Result& result) {
    try {
      conduct();
    } catch (const Stopped&) {
      if (query_.kind == QueryKind::Search) list(result);
      throw;
    }
    session_.watchdog.excuse();
    result.verdict = Verdict::Answered;
    if (!escapePath_.empty()) {
      result.explanation.emplace_back("This path ends, or would pass the time bound, without reaching the goal.");
      result.trace = describe(session_, stationsOf(session_, space_, escapePath_));
    }
    list(result);
    warnAboutSampling(result);
  }

 private:
  /// One thread's hits in the order of their levels: how many there were at the last mark, and how many are settled.
  struct Found {
    std::vector<Hit> hits;
    std::size_t marked = 0;
    std::size_t settled = 0;
  };

  void explore() override {
    bool escaped = false;
    for (settle(); !escaped && !finished() && hits_.size() < query_.solutionLimit; settle()) escaped = !advance();
    session_.watchdog.excuse();
    const auto expands = [&](Explorer& explorer) {
      std::vector<Hit> ignored;
      return query_.kind != QueryKind::Latest || !matchGoal(query_, explorer, {}, ignored);
    };
    if (escaped) {
      hits_.clear();
      const Key escape = courier_.agreeOn(escape_ != 0 ? std::optional(escape_ - 1) : std::nullopt);
      escapePath_ = pathsTo(std::array{Target{escape, depth()}}, expands).front();
      return rewindFigures();
    }
    const auto earlier = [&](Value time, Value other) { return precedes(session_, time, other); };
    if (query_.kind == QueryKind::Latest && !hits_.empty()) hits_ = {std::ranges::max(hits_, earlier, &Hit::time)};
    if (!session_.options.showPaths) return;
    std::vector<Target> targets;
    targets.reserve(hits_.size());
    for (const Hit& hit : hits_) targets.push_back(hit.where);
    std::vector<std::vector<Key>> paths = pathsTo(targets, expands);
    for (std::size_t index = 0; index < paths.size(); ++index) {
      if (hits_[index].returns) paths[index].push_back(space_.initial);
      hits_[index].path = std::move(paths[index]);
    }
  }

  bool visit(unsigned member, Key state, std::vector<Edge>& edges) override {
    Explorer& explorer = space_.explorers[member];
    std::vector<Hit>& hits = found_[member].hits;
    const Target where{state, depth()};
    const std::size_t first = edges.size();
    explorer.load(state);
    if (query_.kind == QueryKind::Latest && matchGoal(query_, explorer, where, hits)) return true;
    const Explorer::Expansion expansion = explorer.expand(edges);
    if (depth() == depthLimit_) edges.resize(first);
    if (query_.kind == QueryKind::Latest) {
      if (expansion.deadlocked || expansion.cut) escape_ = state + 1;
      return !expansion.deadlocked && !expansion.cut;
    }
    if (query_.arrow == Arrow::Terminal ? expansion.deadlocked : query_.arrow == Arrow::Any || depth() > 0)
      matchGoal(query_, explorer, where, hits);
    // With `=>1` and `=>+`, the initial state counts once a step leads back to it.
    if ((query_.arrow == Arrow::One || query_.arrow == Arrow::Some) &&
        std::ranges::count(std::span(edges).subspan(first), space_.initial, &Edge::target) > 0 &&
        !returned_.exchange(true)) {
      const std::size_t before = hits.size();
      explorer.load(space_.initial);
      matchGoal(query_, explorer, where, hits);
      for (Hit& hit : std::span(hits).subspan(before)) hit.returns = true;
    }
    return true;
  }

  /// Lists the hits of the levels that are done, in an order that depends on neither threads nor ranks.
  void settle() {
    std::vector<Hit> news;
    for (Found& found : found_) {
      for (; found.settled < found.hits.size() && found.hits[found.settled].where.depth < depth(); ++found.settled)
        news.push_back(found.hits[found.settled]);
    }
    if (!cluster().any(!news.empty())) return;
    if (cluster().distributed()) {
      const std::vector<Hit> own = std::exchange(news, {});
      courier_.share([&](StateWriter& writer) { saveHits(writer, own); },
                     [&](StateReader& reader) { loadHits(reader, news); });
    }
    std::ranges::stable_sort(news, [&](const Hit& left, const Hit& right) {
      if (left.where.depth != right.where.depth) return left.where.depth < right.where.depth;
      for (const auto part : {&Hit::time, &Hit::state, &Hit::bindings}) {
        if (const int order = session_.contexts.front().compare(left.*part, right.*part); order != 0) return order < 0;
      }
      return false;
    });
    for (const Hit& hit : news) {
      // Each rank and each run may have seen a return, and only the first counts.
      if (hit.returns && !firstReturn_) firstReturn_ = hit.where.state;
      if (hits_.size() < query_.solutionLimit && (!hit.returns || hit.where.state == firstReturn_))
        hits_.push_back(hit);
    }
  }

  void list(Result& result) {
    for (const Hit& hit : hits_) result.solutions.push_back(solutionOf(session_, space_, hit));
  }

  static void saveHits(StateWriter& writer, std::span<const Hit> hits) {
    writer.sink.put(hits.size());
    for (const Hit& hit : hits) hit.save(writer);
  }
  static void loadHits(StateReader& reader, std::vector<Hit>& hits) {
    for (std::uint64_t count = reader.source.get(); count > 0; --count) hits.push_back(Hit::load(reader));
  }

  void markFindings() noexcept override {
    for (Found& found : found_) found.marked = found.hits.size();
  }
  void saveFindings(StateWriter& writer) override {
    writer.sink.put(found_.size());
    for (const Found& found : found_) saveHits(writer, std::span(found.hits).first(found.marked));
  }
  void loadFindings(StateReader& reader, const std::function<bool(Key)>& keeps) override {
    std::vector<Hit>& hits = found_.front().hits;
    for (std::uint64_t lists = reader.source.get(); lists > 0; --lists) loadHits(reader, hits);
    std::erase_if(hits, [&](const Hit& hit) { return !keeps(hit.where.state); });
    std::ranges::stable_sort(hits, {}, [](const Hit& hit) { return hit.where.depth; });
  }
  void saveConclusion(StateWriter& writer) override {
    saveHits(writer, hits_);
    savePath(writer, escapePath_);
  }
  void loadConclusion(StateReader& reader) override {
    loadHits(reader, hits_);
    escapePath_ = loadPath(reader);
  }

  const QueryInfo& query_;
  std::uint64_t depthLimit_;
  std::vector<Found> found_;
  /// The same on all ranks.
  std::vector<Hit> hits_;
  std::atomic<bool> returned_ = false;
  std::optional<Key> firstReturn_;
  /// A key plus one, or zero: a state at which a path escapes the goal of `find latest`.
  std::atomic<Key> escape_ = 0;
  std::vector<Key> escapePath_;
};

}  // namespace

void answerSearch(Session& session, Journal& journal, Result& result) { GoalSearch(session, journal).answer(result); }

}  // namespace rtmcc::rt
