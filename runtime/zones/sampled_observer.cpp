// The observer for automata in sampled time. Ages are whole, so it keeps every open instance of every operator, and
// any interval may stand anywhere.
#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <set>

#include "runtime/zones/observer.h"

namespace rtmcc::rt::zones {

/// Nodes with ages: the open instances of future operators, and the marked positions of past ones.
using Instances = std::set<std::pair<std::uint32_t, std::int64_t>>;

struct SampledStates {
  std::mutex mutex;
  std::map<Instances, std::uint64_t> numbers{{{}, 0}};
  std::deque<const Instances*> states{&numbers.begin()->first};
};

namespace {

bool hasBegun(const Node& node, std::int64_t age) { return age >= node.lower.value + node.lower.open; }
bool hasEnded(const Node& node, std::int64_t age) {
  return node.upper.kind != BoundKind::Infinite && age > node.upper.value - node.upper.open;
}
bool isInside(const Node& node, std::int64_t age) { return hasBegun(node, age) && !hasEnded(node, age); }

class SampledObserver final : public Observer {
 public:
  SampledObserver(const Query& query, Configuration& configuration, SampledStates& states)
      : query_(query),
        nodes_(query.nodes),
        configuration_(configuration),
        states_(states),
        atoms_(query.atoms.size()) {}

  [[nodiscard]] std::uint32_t words() const override { return 1; }

  void read(const std::uint64_t* state, const Position& position, const Visitor& visit) override {
    position_ = &position;
    visit_ = &visit;
    previous_.clear();
    for (auto [index, age] : instances(state)) {
      const Node& node = nodes_[index];
      if (position.kind == Position::Kind::Sample) age += query_.tick;
      if (node.upper.kind == BoundKind::Infinite) age = std::min(age, node.lower.value + node.lower.open);
      previous_.emplace(index, age);
    }
    chooseAtoms(0);
  }

  [[nodiscard]] bool isSatisfied(const std::uint64_t* state) const override {
    return std::ranges::all_of(instances(state),
                               [&](const auto& open) { return nodes_[open.first].modality >= Modality::Once; });
  }

  [[nodiscard]] bool persists(const std::uint64_t* state) const override {
    return std::ranges::any_of(instances(state), [&](const auto& open) {
      const Node& node = nodes_[open.first];
      return node.modality == Modality::Release &&
             (query_.paths == Paths::All || node.upper.kind == BoundKind::Infinite);
    });
  }

  [[nodiscard]] bool isOpen(const std::uint64_t* state, std::uint32_t node) const override {
    return std::ranges::any_of(instances(state), [&](const auto& open) { return open.first == node; });
  }

  void save(const std::uint64_t* state, Sink& sink) const override {
    const Instances& open = instances(state);
    sink.put(open.size());
    for (const auto& [index, age] : open)
      sink.putAll(std::array<std::uint64_t, 2>{index, static_cast<std::uint64_t>(age)});
  }

  void load(Source& source, std::uint64_t* state) override {
    Instances open;
    for (std::uint64_t count = source.get(); count > 0; --count)
      open.insert({static_cast<std::uint32_t>(source.get()), static_cast<std::int64_t>(source.get())});
    *state = numberOf(std::move(open));
  }

 private:
  [[nodiscard]] const Instances& instances(const std::uint64_t* state) const {
    const std::lock_guard lock(states_.mutex);
    return *states_.states[*state];
  }

  std::uint64_t numberOf(Instances open) {
    const std::lock_guard lock(states_.mutex);
    const auto [found, isNew] = states_.numbers.try_emplace(std::move(open), states_.states.size());
    if (isNew) states_.states.push_back(&found->first);
    return found->second;
  }

  /// Comparisons of clocks are guessed, and the guess becomes the guard.
  void chooseAtoms(std::size_t index) {
    if (index == atoms_.size()) return start();
    const Atom& atom = query_.atoms[index];
    if (atom.kind != AtomKind::Clock) {
      atoms_[index] = isTrue(atom, *position_, configuration_);
      return chooseAtoms(index + 1);
    }
    for (const bool truth : {false, true}) {
      const Constraint constraint = configuration_.constraint(atom.comparison);
      atoms_[index] = truth;
      guard_.push_back(truth ? constraint : constraint.negated());
      chooseAtoms(index + 1);
      guard_.pop_back();
    }
  }

  /// Evaluates what looks only at the present and the past, and then meets the obligations.
  void start() {
    Instances memory;
    Instances due;
    known_.assign(nodes_.size(), std::nullopt);
    for (std::uint32_t index = 0; index < nodes_.size(); ++index) known_[index] = evaluate(index, memory);
    for (const auto& [index, age] : previous_) {
      const Node& node = nodes_[index];
      if (node.modality == Modality::Next) due.emplace(node.operands[0], 0);
      if (node.modality == Modality::Until || node.modality == Modality::Release) due.emplace(index, age);
    }
    if (position_->kind == Position::Kind::Start) due.emplace(nodes_.size() - 1, 0);
    meet(std::move(due), memory);
  }

  std::optional<bool> evaluate(std::uint32_t index, Instances& memory) {
    const Node& node = nodes_[index];
    switch (node.modality) {
      case Modality::True:
      case Modality::False: return node.modality == Modality::True;
      case Modality::Atom:
      case Modality::NotAtom: return atoms_[node.atom] == (node.modality == Modality::Atom);
      case Modality::And:
      case Modality::Or: {
        const bool settles = node.modality == Modality::Or;
        if (std::ranges::any_of(node.operands, [&](auto operand) { return known_[operand] == settles; }))
          return settles;
        if (std::ranges::all_of(node.operands, [&](auto operand) { return known_[operand].has_value(); }))
          return !settles;
        return std::nullopt;
      }
      case Modality::Once:
      case Modality::Historically: return remember(index, memory) == (node.modality == Modality::Once);
      default: return std::nullopt;
    }
  }

  /// Whether a position in the window has the operand true for `once`, or false for `historically`.
  bool remember(std::uint32_t index, Instances& memory) {
    const Node& node = nodes_[index];
    std::vector<std::int64_t> ages;
    if (known_[node.operands[0]] == (node.modality == Modality::Once)) ages.push_back(0);
    for (auto mark = previous_.lower_bound({index, 0}); mark != previous_.end() && mark->first == index; ++mark)
      ages.push_back(mark->second);
    for (const std::int64_t age : ages) {
      if (!hasEnded(node, age)) memory.emplace(index, age);
      // The youngest mark inside the window outlasts the others.
      if (isInside(node, age)) return true;
    }
    return false;
  }

  /// Takes the obligation of the highest node, so that each is met once.
  void meet(Instances due, const Instances& next) {
    if (due.empty()) return finish(next);
    const auto instance = due.extract(std::prev(due.end())).value();
    const Node& node = nodes_[instance.first];
    const auto choose = [&](const std::vector<std::uint32_t>& needed, bool carries) {
      if (std::ranges::any_of(needed, [&](std::uint32_t operand) { return known_[operand] == false; })) return;
      Instances rest = due;
      Instances later = next;
      for (const std::uint32_t operand : needed) rest.emplace(operand, 0);
      if (carries) later.insert(instance);
      meet(std::move(rest), later);
    };
    if (known_[instance.first] == false) return;
    if (known_[instance.first] == true) return choose({}, false);
    const std::uint32_t left = node.operands.front();
    const std::uint32_t right = node.operands.back();
    const bool inside = isInside(node, instance.second);
    if (node.modality == Modality::And) choose(node.operands, false);
    if (node.modality == Modality::Next) choose({}, true);
    if (node.modality == Modality::Or) {
      for (const std::uint32_t operand : node.operands) choose({operand}, false);
    } else if (node.modality == Modality::Until && !hasEnded(node, instance.second)) {
      if (inside) choose({right}, false);
      if (!inside || known_[right] != true) choose({left}, true);
    } else if (node.modality == Modality::Release) {
      if (hasEnded(node, instance.second)) return choose({}, false);
      choose(inside ? std::vector{left, right} : std::vector{left}, false);
      if (known_[left] != true) choose(inside ? std::vector{right} : std::vector<std::uint32_t>{}, true);
    }
  }

  void finish(const Instances& next) {
    Instances kept;
    std::uint64_t promises = 0;
    for (const auto& [index, age] : next) {
      const Node& node = nodes_[index];
      const bool isUntil = node.modality == Modality::Until;
      if (isUntil && node.upper.kind == BoundKind::Infinite && hasBegun(node, age)) {
        promises |= std::uint64_t{1} << node.slot;
      } else if (isUntil && position_->kind != Position::Kind::Sample) {
        // Time settles this one, unless time stops.
        promises |= std::uint64_t{1} << (mostSlots + node.slot);
      }
      // Of the instances inside their windows, the oldest until and the youngest release imply the others.
      const bool follows = !kept.empty() && kept.rbegin()->first == index && hasBegun(node, kept.rbegin()->second);
      if (follows && isUntil) kept.erase(std::prev(kept.end()));
      if (!follows || isUntil) kept.emplace(index, age);
    }
    const std::uint64_t number = numberOf(std::move(kept));
    (*visit_)({&number, guard_, {}, promises});
  }

  const Query& query_;
  const std::vector<Node>& nodes_;
  Configuration& configuration_;
  SampledStates& states_;
  const Position* position_ = nullptr;
  const Visitor* visit_ = nullptr;
  Instances previous_;
  std::vector<bool> atoms_;
  std::vector<std::optional<bool>> known_;
  Constraints guard_;
};

}  // namespace

std::shared_ptr<SampledStates> makeSampledStates() { return std::make_shared<SampledStates>(); }

std::unique_ptr<Observer> makeSampledObserver(const Query& query, Configuration& configuration, SampledStates& states) {
  return std::make_unique<SampledObserver>(query, configuration, states);
}

}  // namespace rtmcc::rt::zones
