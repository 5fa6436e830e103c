// A trace, indexed for drawing.

const kinds = ['proposition', 'clock', 'variable'];

/** The value of an exact number such as "47/3"; NaN for any other text. */
function numberOf(text) {
  const parts = /^(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?:\/(\d+))?$/.exec(text);
  return parts ? Number(parts[1]) / Number(parts[2] ?? 1) : NaN;
}

/** How many items at the start of a list pass a test that, once failed, stays failed. */
function countWhile(items, test) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle]))
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

class Trace {
  /** `owner` is a result or a solution. */
  constructor(owner, sources) {
    this.steps = owner.trace;
    this.last = this.steps.length - 1;
    this.loop = owner.loop ?? null;
    this.breaches = owner.breaches ?? [];
    this.sources = sources;
    this.times = this.steps.map((step) => numberOf(step.time));
    this.timed = this.times.every(Number.isFinite) && this.times[this.last] > this.times[0];
    this.signals = this.readSignals();
    this.failures = new Set(this.breaches.map((breach) => breach.failed.step));
    if (owner.verdict === 'violated' && this.loop === null && this.failures.size === 0) this.failures.add(this.last);
  }

  readSignals() {
    const signals = new Map();
    this.steps.forEach(({samples}, step) => {
      for (const [kind, name, value, since] of samples) {
        if (!signals.has(kind + name)) signals.set(kind + name, {kind: kinds[kind], name, points: []});
        signals.get(kind + name).points.push({step, value, number: numberOf(value), since: numberOf(since)});
      }
    });
    return [...signals.values()].sort((left, right) => kinds.indexOf(left.kind) - kinds.indexOf(right.kind));
  }

  /** Empty where the signal does not exist. */
  valueAt(signal, step) {
    return signal.points[countWhile(signal.points, (point) => point.step <= step) - 1]?.value ?? '';
  }

  /** The place of a time among the steps: a fraction if it lies inside a delay. */
  stepOfTime(time) {
    const after = countWhile(this.times, (other) => other < time);
    if (after > this.last) return this.last + 1;
    if (after === 0) return 0;
    return after - (this.times[after] - time) / (this.times[after] - this.times[after - 1]);
  }
}
