#include "runtime/zones/dense_observer.h"

#include <algorithm>

namespace rtmcc::rt::zones {

std::unique_ptr<Observer> makeDenseObserver(const Query& query, Configuration& configuration) {
  return std::make_unique<DenseObserver>(query, configuration);
}

DenseObserver::Choice& DenseObserver::Choice::need(std::uint32_t node) {
  if (branch_.failed) return *this;
  const Truth truth = observer_.truthOf(node);
  branch_.failed = truth == Truth::False;
  if (truth == Truth::Open) branch_.demanded.set(node);
  return *this;
}

DenseObserver::Choice& DenseObserver::Choice::require(Constraint constraint) {
  added_.push_back(constraint);
  return *this;
}

DenseObserver::Choice& DenseObserver::Choice::compare(Constraint constraint) {
  if (!started_ && (observer_.previous_[node_.slot] & ResetAtEnd) == 0) return require(constraint);
  branch_.failed = branch_.failed || constraint.bound < atMostZero;
  return *this;
}

DenseObserver::Choice& DenseObserver::Choice::keep(unsigned flags) {
  reinterpret_cast<std::uint8_t*>(branch_.state.data())[node_.slot] |= flags;
  return *this;
}

DenseObserver::Choice& DenseObserver::Choice::startClock() {
  started_ = true;
  return keep(observer_.stretch_ ? Active | FromStretch : Active);
}

DenseObserver::Choice& DenseObserver::Choice::restartClock() {
  if (node_.clock == 0) return keep(Active);
  return observer_.stretch_ ? keep(Active | FromStretch | ResetAtEnd) : startClock();
}

void DenseObserver::Choice::go() {
  if (branch_.failed) return;
  Branch branch = branch_;
  observer_.constraints_.resize(branch.constraints);
  observer_.constraints_.insert(observer_.constraints_.end(), added_.begin(), added_.end());
  branch.constraints = observer_.constraints_.size();
  observer_.resets_.resize(branch.resets);
  if (started_ || (node_.slot >= 0 && (observer_.previous_[node_.slot] & ResetAtEnd) != 0))
    observer_.resets_.push_back({node_.clock, 0});
  branch.resets = observer_.resets_.size();
  observer_.proceed(branch, index_);
}

DenseObserver::Truth DenseObserver::truthOf(std::uint32_t index) {
  if (truths_[index] != Truth::Unread) return truths_[index];
  const Node& node = query_.nodes[index];
  Truth truth = Truth::Open;
  if (node.modality == Modality::True || node.modality == Modality::And) truth = Truth::True;
  if (node.modality == Modality::False || node.modality == Modality::Or) truth = Truth::False;
  if (node.modality == Modality::Atom || node.modality == Modality::NotAtom) {
    const Atom& atom = query_.atoms[node.atom];
    if (atom.kind == AtomKind::Test || atom.kind == AtomKind::Channel)
      truth =
          isTrue(atom, *position_, configuration_) == (node.modality == Modality::Atom) ? Truth::True : Truth::False;
  }
  for (const std::uint32_t operand : node.operands) {
    if (node.modality == Modality::And && truth != Truth::False) truth = std::min(truth, truthOf(operand));
    if (node.modality == Modality::Or && truth != Truth::True) truth = std::max(truth, truthOf(operand));
  }
  return truths_[index] = truth;
}

Constraint DenseObserver::literal(const Node& node) {
  const Constraint constraint = configuration_.constraint(query_.atoms[node.atom].comparison);
  return node.modality == Modality::Atom ? constraint : constraint.negated();
}

void DenseObserver::read(const std::uint64_t* state, const Position& position, const Visitor& visit) {
  previous_ = bytesOf(state);
  position_ = &position;
  visit_ = &visit;
  stretch_ = position.kind == Position::Kind::Stretch;
  truths_.assign(query_.nodes.size(), Truth::Unread);
  const std::uint32_t root = query_.nodes.size() - 1;
  if (position.kind == Position::Kind::Start && truthOf(root) == Truth::False) return;
  Branch branch;
  branch.demanded[root] = position.kind == Position::Kind::Start && truthOf(root) == Truth::Open;
  reinterpret_cast<std::uint8_t*>(branch.state.data())[query_.slots] = stretch_;
  proceed(branch, root + 1);
}

void DenseObserver::proceed(const Branch& branch, std::uint32_t below) {
  while (below-- > 0) {
    const Node& node = query_.nodes[below];
    const unsigned was = node.slot < 0 ? 0 : previous_[node.slot];
    if (branch.demanded[below] || (was & Active) != 0 || node.modality >= Modality::Once)
      return expand({node, Choice(*this, branch, below), was, branch.demanded[below]});
  }
  (*visit_)({branch.state.data(), std::span(constraints_).first(branch.constraints),
             std::span(resets_).first(branch.resets), promisesOf(bytesOf(branch.state.data()))});
}

void DenseObserver::expandAtom(const Task& task) {
  if (query_.atoms[task.node.atom].kind == AtomKind::Deadlock) {
    for (const Constraints& piece : position_->deadlock[task.node.modality == Modality::Atom]) {
      Choice choice = task.choice();
      for (const Constraint constraint : piece) choice.require(constraint);
      choice.go();
    }
    return;
  }
  Constraint constraint = literal(task.node);
  if (stretch_ && constraint.j == 0) return task.choice().keep(Bounded).go();
  // A stretch does not contain its ends.
  if (stretch_) constraint.bound |= 1;
  task.choice().require(constraint).go();
}

void DenseObserver::expand(const Task& task) {
  Choice choice = task.choice();
  switch (task.node.modality) {
    case Modality::And:
      for (const std::uint32_t operand : task.node.operands) choice.need(operand);
      return choice.go();
    case Modality::Or:
      for (const std::uint32_t operand : task.node.operands) task.choice().need(operand).go();
      return;
    case Modality::Next:
      // Within a stretch, what comes next is more of the stretch.
      if (task.has(Active) || (task.demanded && stretch_)) choice.need(task.left());
      return choice.keep(task.demanded && !stretch_ ? Active : 0).go();
    case Modality::Until:
      if (task.node.window == Window::Untimed) return until(task);
      if (task.node.window == Window::Both) return untilBetween(task);
      return task.node.window == Window::Upper ? untilBefore(task) : untilAfter(task);
    case Modality::Release:
      if (task.node.window == Window::Untimed) return releaseStep(choice.keep(Active), task);
      if (task.node.window == Window::Both) return releaseBetween(task);
      return task.node.window == Window::Upper ? releaseBefore(task) : releaseAfter(task);
    case Modality::Once: return once(task);
    case Modality::Historically: return historically(task);
    default: return expandAtom(task);
  }
}

std::uint64_t DenseObserver::promisesOf(const std::uint8_t* bytes) const {
  std::uint64_t promises = 0;
  for (const Node& node : query_.nodes) {
    if (node.modality == Modality::Until && node.window == Window::Untimed && bytes[node.slot] != 0)
      promises |= std::uint64_t{1} << node.slot;
  }
  return promises;
}

bool DenseObserver::isSatisfied(const std::uint64_t* state) const {
  return !isInStretch(state) && std::ranges::none_of(query_.nodes, [&](const Node& node) {
    return node.slot >= 0 && node.modality < Modality::Once && bytesOf(state)[node.slot] != 0;
  });
}

bool DenseObserver::persists(const std::uint64_t* state) const {
  return std::ranges::any_of(query_.nodes, [&](const Node& node) {
    return node.modality == Modality::Release && node.upper.kind == BoundKind::Infinite &&
           bytesOf(state)[node.slot] != 0;
  });
}

bool DenseObserver::canIdle(const std::uint64_t* state) {
  if (isInStretch(state)) return false;
  static const Position quiet;
  position_ = &quiet;
  truths_.assign(query_.nodes.size(), Truth::Unread);
  return std::ranges::all_of(query_.nodes, [&](const Node& node) {
    const unsigned flags = node.slot < 0 ? 0 : bytesOf(state)[node.slot];
    if (node.modality == Modality::Once) return truthOf(node.operands[0]) == Truth::False;
    if (node.modality == Modality::Historically) return truthOf(node.operands[0]) == Truth::True;
    if (flags == 0) return true;
    if ((flags & ~(Active | FromStretch)) != 0 || node.window > Window::Upper || node.modality < Modality::Until)
      return false;
    return truthOf(node.operands[node.modality == Modality::Until ? 0 : 1]) == Truth::True;
  });
}

void DenseObserver::addInvariant(const std::uint64_t* state, Constraints& into) {
  for (const Node& node : query_.nodes) {
    if (node.slot < 0 || (bytesOf(state)[node.slot] & Bounded) == 0) continue;
    Constraint bound = node.clock == 0
                           ? literal(node)
                           : atMost(node.clock, (node.modality == Modality::Release ? node.lower : node.upper).value);
    bound.bound |= 1;
    into.push_back(bound);
  }
}

void DenseObserver::raiseLimits(const std::uint64_t* state, Limits& limits) const {
  for (const Node& node : query_.nodes) {
    if (node.clock == 0 || (bytesOf(state)[node.slot] & (Active | ResetAtEnd)) != Active) continue;
    const std::int32_t limit = configuration_.fitted(std::max(node.lower.value, node.upper.value));
    const bool deadline = node.isExistential() == (node.window == Window::Upper);
    const bool both = node.window == Window::Both;
    limits.raise(node.clock, both || !deadline ? limit : -1, both || deadline ? limit : -1);
  }
}

}  // namespace rtmcc::rt::zones
