// The signals of a trace side by side, under a ruler with the obligations that failed.

class Timeline {
  static mostRows = 300;
  static margin = 12;

  constructor(trace, choose) {
    this.trace = trace;
    this.step = 0;
    this.rows = trace.signals.filter((signal) => signal.kind === 'proposition' || signal.points.length > 1)
                    .slice(0, Timeline.mostRows);
    this.values = this.rows.map(() => element('span', {}));
    replace(
        byId('names'),
        this.rows.map(
            ({kind, name}, row) => element(
                'div', {class: 'name ' + kind, title: name}, element('span', {}, element('bdi', {}, name)),
                this.values[row])));
    replace(
        byId('ruler-names'),
        trace.breaches.map(
            ({demand}) => element('div', {class: 'name violated', title: demand}, element('span', {}, demand))));
    byId('axis').value = trace.timed ? 'time' : 'steps';
    byId('axis').disabled = !trace.timed;
    byId('axis').onchange = byId('fit').onclick = () => this.fit();
    byId('zoom-in').onclick = () => this.zoom(0.5, this.placeOfStep(this.step));
    byId('zoom-out').onclick = () => this.zoom(2, this.placeOfStep(this.step));
    byId('focus').hidden = trace.failures.size === 0;
    byId('focus').onclick = () => this.focus(choose);
    for (const id of ['canvas', 'ruler-canvas']) this.listen(byId(id), choose);
    this.fit();
  }

  placeOfStep(step) {
    return this.inTime ? this.trace.times[step] : step;
  }
  placeOfTime(time) {
    return this.inTime ? time : this.trace.stepOfTime(time);
  }
  placeOfMoment({step, time}) {
    return numberOf(time) > this.trace.times[step] ? this.placeOfTime(numberOf(time)) : this.placeOfStep(step);
  }
  get scale() {
    return (this.width - 2 * Timeline.margin) / (this.to - this.from);
  }
  x(place) {
    return Timeline.margin + (place - this.from) * this.scale;
  }
  placeOfX(x) {
    return this.from + (x - Timeline.margin) / this.scale;
  }
  xOfStep(step) {
    return this.x(this.placeOfStep(step));
  }
  xOfPoint({step, since}) {
    return Number.isNaN(since) ? this.xOfStep(step) : Math.max(this.xOfStep(step - 1), this.x(this.placeOfTime(since)));
  }
  colour(name) {
    return this.colours[name] ??= getComputedStyle(document.body).getPropertyValue('--' + name);
  }

  fit() {
    this.inTime = byId('axis').value === 'time';
    const start = this.placeOfStep(0);
    const length = this.placeOfStep(this.trace.last) - start;
    const near = this.trace.breaches.map((breach) => this.placeOfTime(numberOf(breach.deadline)) - start)
                     .filter((distance) => distance <= 2 * length);
    this.whole = [start, start + (this.inTime ? Math.max(length, ...near) * 1.04 : length + 1)];
    this.show(...this.whole);
  }

  show(from, to) {
    const [start, end] = this.whole;
    const length = Math.min(to - from, end - start);
    this.from = Math.max(start, Math.min(from, end - length));
    this.to = this.from + length;
    this.draw();
  }

  zoom(factor, centre) {
    const shortest = this.inTime ? (this.whole[1] - this.whole[0]) * 1e-7 : 2;
    const applied = Math.max(factor, shortest / (this.to - this.from));
    this.show(centre - (centre - this.from) * applied, centre + (this.to - centre) * applied);
  }

  /** Shows the last obligation from its opening to its failure, or else the last steps. */
  focus(choose) {
    const breach = this.trace.breaches.at(-1);
    const step = breach?.failed.step ?? this.trace.last;
    const end = this.placeOfStep(step);
    const length =
        (breach && end - this.placeOfMoment(breach.opened)) || end - this.placeOfStep(Math.max(0, step - 20));
    if (length > 0) this.show(end - 1.2 * length, end + 0.2 * length);
    choose(step);
  }

  listen(canvas, choose) {
    let grip = null;
    canvas.onpointerdown = (event) => {
      grip = {x: event.clientX, from: this.from, moved: false};
    };
    canvas.onpointermove = (event) => {
      if (!grip || event.buttons === 0 || (!grip.moved && Math.abs(event.clientX - grip.x) < 4)) return;
      grip.moved = true;
      const from = grip.from - (event.clientX - grip.x) / this.scale;
      this.show(from, from + this.to - this.from);
    };
    canvas.onclick = (event) => {
      const place = this.placeOfX(event.clientX - canvas.getBoundingClientRect().left);
      if (!grip?.moved)
        choose(this.inTime ? countWhile(this.trace.times, (time) => time <= place) - 1 : Math.floor(place));
    };
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 0.8 : 1.25, this.placeOfX(event.offsetX));
    };
  }

  select(step) {
    this.step = step;
    this.rows.forEach((signal, row) => {
      this.values[row].textContent = this.trace.valueAt(signal, step);
    });
    const place = this.placeOfStep(step);
    const half = (this.to - this.from) / 2;
    if (place < this.from || place > this.to) this.show(place - half, place + half);
    byId('cursor').style.left = this.xOfStep(step) + 'px';
  }

  pen(canvas, height) {
    canvas.style.height = height + 'px';
    canvas.width = this.width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d');
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = '11px ' + this.colour('mono');
    return pen;
  }

  draw() {
    this.colours = {};
    this.width = byId('plot').clientWidth;
    this.end = Math.min(this.x(this.whole[1]), this.width + 2);
    const height = Math.max(this.rows.length, 1) * rowHeight;
    const rulerHeight = 22 + this.trace.breaches.length * rowHeight;
    const pen = this.pen(byId('canvas'), height);
    const ruler = this.pen(byId('ruler-canvas'), rulerHeight);
    this.drawScale(ruler, pen, height);
    this.rows.forEach((signal, row) => {
      pen.save();
      pen.translate(0, row * rowHeight);
      painters[signal.kind](pen, this, signal);
      pen.restore();
    });
    this.trace.breaches.forEach((breach, row) => this.drawBreach(ruler, 22 + row * rowHeight, pen, height, breach));
    byId('cursor').style.left = this.xOfStep(this.step) + 'px';
  }

  drawScale(ruler, pen, height) {
    if (this.trace.loop !== null) {
      const left = Math.max(this.xOfStep(this.trace.loop), 0);
      ruler.fillStyle = this.colour('changed');
      ruler.fillRect(left, 0, this.end - left, 20);
      ruler.fillStyle = pen.fillStyle = this.colour('unsure');
      ruler.fillText('loop', Math.min(left + 30, this.width - 30), 14);
      pen.fillRect(this.xOfStep(this.trace.loop), 0, 1, height);
    }
    const rough = Math.max(80 / this.scale, this.inTime ? 0 : 1);
    const power = 10 ** Math.floor(Math.log10(rough));
    const gap = power * [1, 2, 5, 10].find((factor) => power * factor >= rough * 0.999);
    ruler.fillStyle = this.colour('faint');
    pen.fillStyle = this.colour('line');
    for (let mark = Math.ceil(this.from / gap); mark * gap <= this.to; mark += 1) {
      const x = Math.round(this.x(mark * gap));
      ruler.fillRect(x, 4, 1, 16);
      ruler.fillText(Number((mark * gap).toPrecision(12)), x + 4, 14);
      pen.fillRect(x, 0, 1, height);
    }
  }

  /** A bar from the opening to the deadline, and a line through all rows where the demand failed. */
  drawBreach(ruler, top, pen, height, breach) {
    const deadline = numberOf(breach.deadline);
    const failure = this.x(this.placeOfMoment(breach.failed));
    const left = this.x(this.placeOfMoment(breach.opened));
    const closing = Number.isNaN(deadline) ? failure : Math.max(left, this.x(this.placeOfTime(deadline)));
    const missed = breach.kind === 'ran out' && !Number.isNaN(deadline);
    const mark = missed ? closing : failure;
    ruler.fillStyle = pen.fillStyle = this.colour('bad');
    ruler.globalAlpha = 0.18;
    pen.globalAlpha = 0.05;
    ruler.fillRect(left, top + 3, closing - left, rowHeight - 5);
    pen.fillRect(left, 0, closing - left, height);
    ruler.globalAlpha = pen.globalAlpha = 1;
    ruler.fillRect(left, top + 3, 1, rowHeight - 5);
    ruler.fillRect(mark - 1, top, 2, rowHeight);
    pen.fillRect(mark - 1, 0, 2, height);
    const label = missed ? `deadline ${breach.deadline} missed` :
        breach.kind === 'never met' ? breach.kind :
                                      `${breach.kind} at ${breach.failed.time}`;
    const width = ruler.measureText(label).width;
    const x = mark > width + 12 ? Math.min(mark, this.width) - width - 6 : mark + 6;
    if (left <= this.width) ruler.fillText(label, x, top + 16);
    const opening = `opened at ${breach.opened.time}`;
    if (x - Math.max(left, 0) > ruler.measureText(opening).width + 16)
      ruler.fillText(opening, Math.max(left, 0) + 5, top + 16);
  }
}
