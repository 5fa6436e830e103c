// The sequence chart. Each sending has a row, and so has each later arrival; only the visible rows are drawn.

class Chart {
  static height = 26;
  static gutter = 52;

  /** A lane's title may break after a period. */
  static narrowest(names) {
    const longest =
        [...names].flatMap((name) => name.split('.')).reduce((most, part) => Math.max(most, part.length), 6);
    return 6.7 * Math.min(longest, 14) + 6;
  }

  constructor(trace, choose) {
    this.trace = trace;
    this.choose = choose;
    this.rows = [];
    this.arrows = [];
    const due = new Map();
    trace.steps.forEach(({messages}, step) => {
      for (const arrow of due.get(step) ?? []) arrow.end = this.rows.push(step) - 1;
      for (const message of messages) {
        const row = this.rows.push(step) - 1;
        const arrow = {...message, start: row, end: row};
        this.arrows.push(arrow);
        if (message.arrival > step) due.set(message.arrival, [...due.get(message.arrival) ?? [], arrow]);
      }
    });
    const names = [...new Set(this.arrows.flatMap(({from, to}) => [from, to]))].filter((name) => name !== '');
    names.sort((left, right) => left.localeCompare(right, 'en', {numeric: true}));
    this.lanes = new Map(names.map((name, lane) => [name, lane]));
    replace(byId('lanes'), names.map((name) => element('span', {title: name}, name.replaceAll('.', '.\u200b'))));
    byId('messages').hidden = this.arrows.length === 0;
    byId('chart-body').style.height = (this.rows.length + 0.5) * Chart.height + 'px';
    byId('chart').onscroll = () => this.draw();
  }

  select(step) {
    this.step = step;
    const row = countWhile(this.rows, (other) => other < step);
    reveal(byId('chart'), (row - 2) * Chart.height, (row + 4) * Chart.height);
    this.draw();
  }

  xOf(name) {
    return Chart.gutter + (this.lanes.get(name) + 0.5) * this.laneWidth;
  }

  draw() {
    const pane = byId('chart');
    this.laneWidth = Math.max(
        Chart.narrowest(this.lanes.keys()),
        Math.floor((pane.clientWidth - Chart.gutter) / Math.max(this.lanes.size, 1)));
    const width = Chart.gutter + Math.max(this.lanes.size, 1) * this.laneWidth;
    for (const lane of byId('lanes').children) lane.style.width = this.laneWidth + 'px';
    byId('lanes').style.width = width + 'px';
    const first = Math.floor(pane.scrollTop / Chart.height);
    const end = Math.min(this.rows.length, first + Math.ceil(pane.clientHeight / Chart.height) + 1);
    const top = first * Chart.height;
    const height = Math.max(end - first, 0) * Chart.height;
    const picture = filled(byId('arrows'), {width, height, viewBox: `0 ${top} ${width} ${height}`}, []);
    picture.style.top = top + 'px';
    picture.onclick = (event) => this.choose(
        this.rows[first + Math.floor((event.clientY - picture.getBoundingClientRect().top) / Chart.height)] ??
        this.step);
    replace(
        picture, this.rows.slice(first, end).flatMap((step, offset) => this.drawRow(step, first + offset, width)),
        [...this.lanes.keys()].map(
            (name) =>
                shape('line', {class: 'lifeline', x1: this.xOf(name), x2: this.xOf(name), y1: top, y2: top + height})),
        this.arrows.filter((arrow) => arrow.start < end && arrow.end >= first)
            .map((arrow) => this.drawArrow(arrow, width)));
  }

  drawRow(step, row, width) {
    const y = row * Chart.height;
    const {time} = this.trace.steps[step];
    const isNewTime = row === 0 || this.trace.steps[this.rows[row - 1]].time !== time;
    return [
      shape('rect', {class: step === this.step ? 'row current' : 'row', y, width, height: Chart.height}),
      shape('text', {class: 'when', x: 6, y: y + 20}, isNewTime ? 't=' + time : '')
    ];
  }

  /** An end at which nobody stands is a dot beside the other end. */
  drawArrow({text, from, to, start, end}, width) {
    const aside = this.laneWidth * 0.4;
    const x1 = from ? this.xOf(from) : to ? this.xOf(to) - aside : Chart.gutter;
    const x2 = to ? this.xOf(to) : x1 + aside;
    const y1 = start * Chart.height + 19;
    const y2 = end * Chart.height + 19;
    const bend = x1 === x2 ? x1 + aside : (x1 + x2) / 2;
    const angle = (Math.atan2((y2 - y1) / 2, x2 - bend) * 180) / Math.PI;
    const room = text.length * 6.7;
    const x = Math.max(
        Chart.gutter - 16,
        Math.min(
            x2 >= x1          ? x1 + 5 :
                start === end ? x2 + 10 :
                                x1 - 5 - room,
            width - room));
    return shape(
        'g', {class: 'message'}, shape('title', {}, `${text}: ${from || 'nobody'} to ${to || 'nobody'}`),
        shape('path', {class: 'shaft', d: `M${x1} ${y1} Q${bend} ${(y1 + y2) / 2} ${x2} ${y2}`}),
        from ? [] : shape('circle', {class: 'head', cx: x1, cy: y1, r: 3}),
        to ? shape(
                 'path',
                 {class: 'head', d: 'M0 0 L-8 -3.5 L-8 3.5 Z', transform: `translate(${x2} ${y2}) rotate(${angle})`}) :
             shape('circle', {class: 'head', cx: x2, cy: y2, r: 3}),
        shape('text', {x, y: y1 - 5}, text));
  }
}
