// Draws one signal as a row of a canvas. `view` gives the x of a step and of a point, the width, and the colours.

const rowHeight = 24;

/** Calls `draw` with each visible stretch of one value. Stretches within one pixel become one, without a value. */
function forEachStretch(view, {points}, draw) {
  let at = Math.max(0, countWhile(points, (point) => view.xOfPoint(point) < 0) - 1);
  while (at < points.length && view.xOfPoint(points[at]) <= view.width) {
    const first = at;
    const left = Math.max(view.xOfPoint(points[at]), -2);
    const edge = () => (at < points.length ? view.xOfPoint(points[at]) : view.end);
    for (at += 1; at < points.length && edge() - left < 1;) at += 1;
    if (at - first > 1) draw(left, left + 1, null, points.slice(first, at - 1));
    draw(left, Math.min(edge(), view.width + 2), points[at - 1].value, []);
  }
}

function drawProposition(pen, view, signal) {
  pen.fillStyle = view.colour('good');
  const instants = [];
  forEachStretch(view, signal, (left, right, value, brief) => {
    if (value === 'false') pen.fillRect(left, rowHeight - 5, right - left, 1);
    if (value === 'true') {
      pen.globalAlpha = 0.25;
      pen.fillRect(left, 5, right - left, rowHeight - 9);
      pen.globalAlpha = 1;
      pen.fillRect(left, 5, Math.max(right - left, 1), 1.5);
    }
    if (value === null ? brief.some((point) => point.value === 'true') : value === 'true' && right - left < 2)
      instants.push(left);
  });
  for (const x of instants) pen.fillRect(x - 1, 5, 2, rowHeight - 9);
}

function drawVariable(pen, view, signal) {
  const letter = pen.measureText('0').width;
  forEachStretch(view, signal, (left, right, value) => {
    if (value === '') return;
    pen.fillStyle = view.colour(value === null ? 'faint' : 'ground');
    pen.fillRect(left, 4, right - left, rowHeight - 8);
    pen.fillStyle = view.colour('faint');
    pen.fillRect(left, 4, 1, rowHeight - 8);
    const room = Math.floor((right - Math.max(left, 0) - 6) / letter);
    if (value === null || room < Math.min(value.length, 3)) return;
    pen.fillStyle = view.colour('ink');
    pen.fillText(value.length > room ? value.slice(0, room - 1) + '\u2026' : value, Math.max(left, 0) + 4, 16);
  });
}

/** A clock slopes through each delay and jumps at a step. A value that is no number, such as INF, leaves a gap. */
function drawClock(pen, view, {points}) {
  const numbers = points.map((point) => point.number).filter(Number.isFinite);
  const low = numbers.reduce((least, number) => Math.min(least, number), numbers[0]);
  const high = numbers.reduce((most, number) => Math.max(most, number), low);
  const y = (number) => rowHeight - 4 - ((number - low) / (high - low || 1)) * (rowHeight - 8);
  const {times} = view.trace;
  const first = Math.max(0, countWhile(points, (point) => view.xOfPoint(point) < 0) - 1);
  let before = NaN;
  // A crowded column of pixels is filled from its least value to its greatest, which is far cheaper than its lines.
  let column = {x: NaN};
  pen.fillStyle = pen.strokeStyle = view.colour('clock');
  pen.beginPath();
  for (const point of points.slice(first)) {
    const x = view.xOfPoint(point);
    const known = Number.isFinite(point.number);
    if (Math.round(x) !== column.x) {
      if (column.count > 3) pen.fillRect(column.x, y(column.high), 1, y(column.low) - y(column.high) + 1);
      column = {x: Math.round(x), count: 0, low: high, high: low};
    }
    column.count += 1;
    if (known)
      Object.assign(column, {low: Math.min(column.low, point.number), high: Math.max(column.high, point.number)});
    if (column.count > 3) {
      if (known) pen.moveTo(x, y(point.number));
    } else if (Number.isFinite(before)) {
      pen.lineTo(known && times[point.step] > times[point.step - 1] ? view.xOfStep(point.step - 1) : x, y(before));
      if (known) pen.lineTo(x, y(point.number));
    } else if (known) {
      pen.moveTo(x, y(point.number));
    }
    before = point.number;
    if (x > view.width) break;
  }
  if (Number.isFinite(before) && column.x <= view.width) pen.lineTo(view.end, y(before));
  pen.stroke();
}

const painters = {
  proposition: drawProposition,
  clock: drawClock,
  variable: drawVariable
};
