// What each temporal operator demands of an instant and of a stretch. A choice may demand more than it must, such as
// a goal for longer than its window, since the search also tries cutting the delay exactly where the window ends.
#include "runtime/zones/dense_observer.h"

namespace rtmcc::rt::zones {
namespace {

bool isEmpty(const Node& node) {
  return node.window == Window::Upper && node.upper.value == 0 && (node.upper.open || node.lower.open);
}

}  // namespace

void DenseObserver::untilStep(Choice fulfil, Choice carry, const Task& task) {
  // A goal inside a stretch has instants of that stretch before it.
  if (stretch_ && task.has(Active)) fulfil.need(task.left());
  fulfil.need(task.right()).go();
  // Where the goal surely holds, waiting for a later one gains nothing.
  if (truthOf(task.right()) != Truth::True || task.node.window == Window::Both) carry.need(task.left()).go();
}

void DenseObserver::until(const Task& task) { untilStep(task.choice(), task.choice().keep(Active), task); }

// The oldest instance has the earliest deadline.
void DenseObserver::untilBefore(const Task& task) {
  const End& end = task.node.upper;
  if (isEmpty(task.node)) return;
  if (task.node.lower.open && !stretch_ && (task.demanded || task.has(Young))) return untilSoonAfter(task);
  if (!task.has(Active)) {
    return untilStep(task.node.lower.open ? task.choice().need(task.left()) : task.choice(), task.choice().startClock(),
                     task);
  }
  const bool strict = !task.has(FromStretch) && (end.open || stretch_);
  untilStep(task.choice().within(end.value, strict), task.choice().within(end.value, false).keep(task.kept()), task);
}

// At an instant with a young instance of `(0,k]`, the goal can meet only the older ones.
void DenseObserver::untilSoonAfter(const Task& task) {
  const End& end = task.node.upper;
  Choice young = task.choice().need(task.left()).keep(Young);
  if (!task.has(Active)) return young.startClock().go();
  if (task.has(Young) && !task.has(Older)) return young.keep(Active).go();
  Choice(young).within(end.value, end.open && !task.has(FromStretch)).need(task.right()).startClock().go();
  if (truthOf(task.right()) != Truth::True) young.within(end.value, false).keep(task.kept() | Older).go();
}

// The newest instance waits longest. While any waits, the untimed until must hold, which keeps a renewed one fair.
void DenseObserver::untilAfter(const Task& task) {
  const End& end = task.node.lower;
  Choice waiting = task.choice().need(task.left()).need(task.node.untimed);
  if (task.demanded) {
    waiting.restartClock();
  } else {
    waiting.keep(task.kept());
    Choice due = task.choice().beyond(end.value, false);
    // Instances from a stretch are met by goals that come arbitrarily close to the end of their wait.
    if (task.has(GoalSeen)) Choice(due).go();
    if (stretch_) due.need(task.left());
    if (stretch_ || !end.open || task.has(FromStretch)) due.need(task.node.untimed).go();
  }
  Choice(waiting).go();
  if (stretch_ && (task.demanded || task.has(FromStretch))) waiting.need(task.right()).keep(GoalSeen).go();
}

// There is one instance, from the start of the run.
void DenseObserver::untilBetween(const Task& task) {
  const Node& node = task.node;
  Choice carry = task.choice().within(node.upper.value, false).keep(Active);
  if (stretch_) return carry.need(task.left()).go();
  untilStep(task.choice().beyond(node.lower.value, node.lower.open).within(node.upper.value, node.upper.open), carry,
            task);
}

void DenseObserver::releaseStep(Choice carry, const Task& task) {
  Choice released = task.choice().need(task.left());
  // Inside a stretch, every instant has an earlier one that releases it.
  if (!stretch_ || (task.demanded && (task.node.window != Window::Upper || !task.node.lower.open)))
    released.need(task.right());
  released.go();
  if (truthOf(task.left()) != Truth::True) carry.need(task.right()).go();
}

// The newest instance lasts longest.
void DenseObserver::releaseBefore(const Task& task) {
  const End& end = task.node.upper;
  if (isEmpty(task.node)) return task.choice().go();
  if (task.node.lower.open && !stretch_ && (task.demanded || task.has(Young))) return releaseSoonAfter(task);
  if (task.demanded) return releaseStep(task.choice().restartClock(), task);
  task.choice().beyond(end.value, !stretch_ && !end.open && !task.has(FromStretch)).go();
  releaseStep(task.choice().keep(task.kept()), task);
}

// At an instant with a young instance of `(0,k]`, only an older one that has not run out demands anything.
void DenseObserver::releaseSoonAfter(const Task& task) {
  const End& end = task.node.upper;
  const bool older = task.has(task.has(Young) ? Older : Active);
  const auto finish = [&](Choice choice, unsigned flags) {
    Choice(choice).need(task.left()).go();
    if (truthOf(task.left()) != Truth::True) choice.startClock().keep(flags).go();
  };
  if (!older) return finish(task.choice(), Young);
  if (!task.has(Young)) finish(task.choice().beyond(end.value, !end.open && !task.has(FromStretch)), Young);
  finish(task.choice().need(task.right()), Young | Older);
}

// The oldest instance starts to apply first, and then becomes the untimed release.
void DenseObserver::releaseAfter(const Task& task) {
  const End& end = task.node.lower;
  task.choice().need(task.node.untimed).go();
  Choice early = task.choice();
  task.has(Active) ? early.keep(task.kept()) : early.startClock();
  if (stretch_) {
    task.choice().need(task.left()).go();
    return early.keep(Bounded).go();
  }
  const bool strict = !end.open && !task.has(FromStretch);
  Choice released = task.choice().need(task.left());
  if (task.has(Active)) released.within(end.value, strict);
  released.go();
  early.within(end.value, strict).go();
}

void DenseObserver::releaseBetween(const Task& task) {
  const Node& node = task.node;
  task.choice().beyond(node.upper.value, !stretch_ && !node.upper.open).go();
  releaseStep(task.choice().keep(Active), task);
  if (stretch_) return task.choice().keep(Active | Bounded).go();
  task.choice().within(node.lower.value, !node.lower.open).need(task.left()).go();
  task.choice().within(node.lower.value, !node.lower.open).keep(Active).go();
}

// The clock counts from the last position at which the operand was shown to hold.
void DenseObserver::once(const Task& task) {
  const Node& node = task.node;
  if (isEmpty(node) && task.demanded) return;
  task.choice().need(task.left()).restartClock().go();
  if (truthOf(task.left()) == Truth::True || (task.demanded && !task.has(Active))) return;
  Choice older = task.choice().keep(task.kept());
  if (task.demanded && node.clock != 0)
    stretch_ ? older.keep(Bounded) : older.within(node.upper.value, node.upper.open || task.has(FromStretch));
  older.go();
}

// The clock counts from the last position at which the operand was not shown to hold.
void DenseObserver::historically(const Task& task) {
  const Node& node = task.node;
  if (isEmpty(node)) return task.choice().go();
  if (!task.demanded && truthOf(task.left()) != Truth::True) task.choice().restartClock().go();
  Choice unbroken = task.choice().need(task.left()).keep(task.kept());
  if (task.demanded && task.has(Active)) {
    if (node.clock == 0) return;
    unbroken.beyond(node.upper.value, !stretch_ && !node.upper.open && !task.has(FromStretch));
  }
  unbroken.go();
}

}  // namespace rtmcc::rt::zones
