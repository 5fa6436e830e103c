// The tightest value of `?`. The verdict is monotone in it, so thresholds are bisected. Between the whole values n - 1
// and n lie two of them: `below n`, which is the bound with its bracket turned, and `n` itself. If the verdict flips
// between those two, n is the answer. If it flips between n - 1 and `below n`, the answer is whole only where the
// formula measures a single stretch of time, and a threshold at n - 1/2 then tells which end it is.
#include <fmt/core.h>

#include <algorithm>

#include "runtime/report/wording.h"
#include "runtime/zones/answers.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt::zones {
namespace {

bool hasParameter(const Node& node) {
  return node.lower.kind == BoundKind::Parameter || node.upper.kind == BoundKind::Parameter;
}

class BoundSearch {
 public:
  BoundSearch(const Model& model, const Query& query, const Means& means, Result& result)
      : model_(model), query_(query), means_(means), result_(result) {
    const auto found = std::ranges::find_if(query.nodes, hasParameter);
    if (found == query.nodes.end()) return;
    node_ = &*found;
    inLower_ = node_->lower.kind == BoundKind::Parameter;
    // What is sought is the negation, which is harder to find as the property gets weaker.
    weakens_ = node_->isExistential() == inLower_;
    admitsEqual_ = inLower_ ? node_->lower.open : !node_->upper.open;
  }

  void run() {
    if (node_ == nullptr) return conclusion().regardless(holds(query_));
    for (const Node& node : query_.nodes) {
      if (hasParameter(node) && node.modality != node_->modality)
        throw Stopped("`?` stands both under a negation and outside one, so the verdict need not be monotone in it");
    }
    // Threshold 2n refuses an age of n, and threshold 2n + 1 admits it.
    std::int64_t low = -1;
    const std::int64_t largest = largestConstant(model_.network) * query_.scale;
    std::int64_t high = 2 * std::min<std::int64_t>(8 * largest, 4096) + 1;
    gauge_.clock = node_->clock;
    for (; !isHigh(high / 2, 1, true); high = 2 * high + 1) {
      if (low < 0 && !inLower_ && holds(withoutUpperBound()) != weakens_) return conclusion().unbounded();
      low = high;
      if (high / 2 > 1024 * std::max<std::int64_t>(largest, 64))
        throw Stopped(fmt::format("no value up to {} changes the verdict", text(high / 2)));
    }
    // The oldest that the obligation grew in that search is often the answer, so it is tried first.
    const std::int64_t guess = 2 * gauge_.largest;
    for (const std::int64_t threshold : {guess + 1, guess, guess - 1}) {
      if (weakens_ && threshold > low && threshold < high)
        (isHigh(threshold / 2, 1, threshold % 2 == 1) ? high : low) = threshold;
    }
    while (high - low > 1) {
      const std::int64_t middle = (low + high) / 2;
      (isHigh(middle / 2, 1, middle % 2 == 1) ? high : low) = middle;
    }
    if (high == 0) return weakens_ ? conclusion().everyValue() : conclusion().noValue();
    if (high % 2 == 1) return answer(high / 2, admitsEqual_);
    settleGap(high / 2);
  }

 private:
  /// The verdict flips after n - 1 is admitted, and no later than where n is refused.
  void settleGap(std::int64_t n) {
    if (!measuresOnce(query_.nodes.size() - 1))
      throw Stopped(fmt::format("the tightest value lies from {} to {}, and need not be whole", text(n - 1), text(n)));
    isHigh(2 * n - 1, 2, true) ? answer(n - 1, false) : answer(n, true);
  }

  /// Whether a sought run needs just one instance of the operator with the `?`.
  [[nodiscard]] bool measuresOnce(std::uint32_t index) const {
    const Node& node = query_.nodes[index];
    const auto uses = std::ranges::count_if(node.operands, [&](auto part) { return contains(part); });
    if (node.modality == Modality::And && uses > 1) return false;
    if (node.modality <= Modality::Next)
      return std::ranges::all_of(node.operands, [&](auto part) { return measuresOnce(part); });
    if (uses == 0) return true;
    if (!node.isExistential() || !measuresOnce(node.operands.back())) return false;
    return node.modality == Modality::Once || !contains(node.operands.front());
  }

  [[nodiscard]] bool contains(std::uint32_t index) const {
    const Node& node = query_.nodes[index];
    return hasParameter(node) || std::ranges::any_of(node.operands, [&](auto part) { return contains(part); });
  }

  [[nodiscard]] Query withoutUpperBound() const {
    Query query = query_;
    for (Node& node : query.nodes) {
      if (!hasParameter(node)) continue;
      node.window = node.lower.value == 0 && !node.lower.open ? Window::Untimed : Window::Lower;
      if (node.window == Window::Untimed) node.clock = 0;
      node.upper = {BoundKind::Infinite, 0, true};
    }
    return query;
  }

  /// Whether the verdict at a threshold of `value / finer` is the one that large values have.
  bool isHigh(std::int64_t value, std::int64_t finer, bool admitsEqual) {
    Query query = query_;
    query.scale *= finer;
    query.tick *= finer;
    query.horizon.value *= finer;
    for (Node& node : query.nodes) {
      node.lower.value *= finer;
      node.upper.value *= finer;
      if (node.lower.kind == BoundKind::Parameter) node.lower = {BoundKind::Finite, value, admitsEqual};
      if (node.upper.kind == BoundKind::Parameter) node.upper = {BoundKind::Finite, value, !admitsEqual};
      if (node.window == Window::Lower && node.lower.value == 0 && !node.lower.open) {
        node.window = Window::Untimed;
        node.clock = 0;
      }
    }
    return holds(query) == weakens_;
  }

  /// Keeps the latest counterexample, which is the one nearest to the answer.
  bool holds(const Query& query) {
    const std::optional<Path> path = findSought(model_, query, means_, &gauge_);
    if (!path) return true;
    result_.explanation.clear();
    reportRun(*path, result_);
    return false;
  }

  [[nodiscard]] std::string text(std::int64_t units) const { return timeText(query_, units); }
  [[nodiscard]] BoundAnswer conclusion() const { return {result_, weakens_}; }

  /// `isHighThere` says whether the value itself has the verdict of larger ones.
  void answer(std::int64_t value, bool isHighThere) {
    conclusion().flipsAt(text(value), isHighThere == weakens_,
                         result_.trace.empty() ? "" : " The run shows it failing near that value.");
  }

  const Model& model_;
  const Query& query_;
  const Means& means_;
  Result& result_;
  Gauge gauge_;
  const Node* node_ = nullptr;
  bool inLower_ = false;
  bool weakens_ = false;
  /// Whether, as the user wrote the bracket, an age equal to the value counts as a small one.
  bool admitsEqual_ = false;
};

}  // namespace

void answerTightest(const Model& model, const Query& query, const Means& means, Result& result) {
  BoundSearch(model, query, means, result).run();
}

}  // namespace rtmcc::rt::zones
