// The verdicts, and what the chosen result has to show.

const {results, sources} = JSON.parse(byId('data').textContent);
const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
let shown = null;

function chooseStep(step) {
  shown.step = Math.max(0, Math.min(step, shown.trace.last));
  for (const view of shown.views) view.select(shown.step);
}

/** `owner` is a result or a solution. */
function showTrace(owner) {
  byId('trace').hidden = !owner?.trace;
  shown = null;
  if (!owner?.trace) return;
  const trace = new Trace(owner, sources);
  shown = {trace, views: [Timeline, Chart, StepList].map((View) => new View(trace, chooseStep))};
  chooseStep(trace.breaches.at(-1)?.opened.step ?? 0);
}

function solutionLines({solutions = []}) {
  const most = 1000;
  const lines = solutions.slice(0, most).map((solution) => {
    const bindings = Object.entries(solution.bindings).map(([name, value]) => `\n  ${name} = ${value}`);
    const line =
        element('pre', {class: 'solution'}, solution.state, solution.time ? ' in time ' + solution.time : '', bindings);
    if (solution.trace) {
      line.prepend(element('button', {}, 'Path'), ' ');
      line.firstChild.onclick = () => showTrace(solution);
    }
    return line;
  });
  return solutions.length > most ?
      [...lines, sentence(`${solutions.length - most} more are in the checker's output.`)] :
      lines;
}

function showOutcome(result) {
  const settings =
      [['tick', result.sampling], ['time', result.time_bound], ['paths', result.paths], ['seed', result.seed]];
  const facts = settings.filter(([, value]) => value).map((setting) => setting.join(' '));
  replace(
      byId('outcome'),
      element(
          'p', {}, element('b', {class: result.verdict}, `${result.name}: ${result.headline}`), ' ',
          element('code', {}, result.text)),
      result.explanation.map((text) => sentence(text)),
      result.warnings.map((text) => sentence('Warning: ' + text, 'warning')),
      (result.mutants ?? []).map(({name, meaning}) => sentence(`Mutant ${name}: ${meaning}`)),
      sentence([...facts, counted(result.transitions, 'transition'), ...result.reductions].join(', '), 'hint'),
      solutionLines(result));
}

function sizeText(bytes) {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

function showStatistics({statistics}) {
  byId('statistics').hidden = !statistics;
  if (!statistics) return;
  const table = (title, rows, text) => {
    const most = rows.reduce((largest, [, amount]) => Math.max(largest, amount), 1);
    return element(
        'div', {}, element('h2', {}, title),
        element(
            'table', {},
            rows.map(
                ([name, amount]) => element(
                    'tr', {class: text(amount) === 'never' ? 'warning' : ''}, element('td', {}, name),
                    element('td', {}, text(amount)),
                    element('td', {}, element('div', {class: 'share', style: `width: ${(100 * amount) / most}%`}))))));
  };
  replace(
      byId('statistics'),
      table(
          'Firings', statistics.firings.map(({rule, count}) => [rule, count]),
          (count) => (count ? count.toLocaleString('en') : 'never')),
      table('Memory', statistics.memory.map(({part, bytes}) => [part, bytes]), sizeText));
}

function chooseResult(index) {
  const result = results[index];
  [...byId('results').children].forEach((row, at) => row.setAttribute('aria-current', at === index));
  showOutcome(result);
  showStatistics(result);
  showTrace(result.trace ? result : result.solutions?.[0]);
}

replace(byId('results'), results.map((result, index) => {
  const row = element(
      'button', {},
      element('b', {class: result.verdict}, result.verdict === 'answered' ? result.headline : result.verdict),
      element('span', {}, result.name), element('code', {}, result.text),
      element('span', {class: 'hint'}, `${counted(result.states, 'state')}, ${result.seconds.toFixed(2)} s`));
  row.onclick = () => chooseResult(index);
  return row;
}));
byId('summary').textContent =
    ['violated', 'inconclusive', 'holds', 'answered']
        .map((verdict) => [results.filter((result) => result.verdict === verdict).length, verdict])
        .filter(([count]) => count > 0)
        .map(([count, verdict]) => `${count} ${verdict === 'holds' && count > 1 ? 'hold' : verdict}`)
        .join(', ');

onkeydown = (event) => {
  const move = {ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity}[event.key];
  if (!shown || !move || event.altKey || ['INPUT', 'SELECT'].includes(event.target.tagName)) return;
  event.preventDefault();
  chooseStep(shown.step + move * (event.shiftKey ? 100 : 1));
};
onresize = matchMedia('(prefers-color-scheme: dark)').onchange = () => shown?.views.forEach((view) => view.draw());

chooseResult(Math.max(0, results.findIndex((result) => result.verdict === 'violated')));
