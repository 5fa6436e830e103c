// The list of steps, of which only the visible rows exist, and the state after the chosen one.

class StepList {
  static height = 22;

  constructor(trace, choose) {
    this.trace = trace;
    this.choose = choose;
    byId('step-rows').style.height = trace.steps.length * StepList.height + 'px';
    byId('steps').onscroll = () => this.draw();
    byId('count').textContent = 'of ' + trace.last;
    byId('number').max = trace.last;
    byId('number').onchange = () => choose(Math.round(Number(byId('number').value)));
    byId('first').onclick = () => choose(0);
    byId('previous').onclick = () => choose(this.step - 1);
    byId('next').onclick = () => choose(this.step + 1);
    byId('last').onclick = () => choose(trace.last);
  }

  select(step) {
    this.step = byId('number').value = step;
    reveal(byId('steps'), (step - 2) * StepList.height, (step + 3) * StepList.height);
    this.draw();
    showState(this.trace, step);
  }

  draw() {
    const {steps, loop, failures} = this.trace;
    const first = Math.floor(byId('steps').scrollTop / StepList.height);
    const visible = steps.slice(first, first + Math.ceil(byId('steps').clientHeight / StepList.height) + 1);
    replace(byId('step-rows'), visible.map(({rule, time}, offset) => {
      const step = first + offset;
      const row = element(
          'div', {class: 'step', title: rule ?? 'start'},
          [step, 't=' + time, rule ?? 'start'].map((text) => element('span', {}, text)));
      row.classList.toggle('current', step === this.step);
      row.classList.toggle('looping', loop !== null && step >= loop);
      row.classList.toggle('failing', failures.has(step));
      row.style.top = step * StepList.height + 'px';
      row.onclick = () => this.choose(step);
      return row;
    }));
  }
}

function remarksOn(trace, step) {
  const remarks = [];
  for (const {demand, kind, opened, failed} of trace.breaches) {
    if (opened.step === step && failed.step !== step) remarks.push(sentence(`\`${demand}\` opens.`, 'warning'));
    if (failed.step === step)
      remarks.push(sentence(`\`${demand}\` ${kind === 'ran out' ? '' : 'is '}${kind}.`, 'violated'));
  }
  if (step === trace.last && trace.loop !== null)
    remarks.push(sentence(
        trace.loop === step ? 'This state repeats for ever.' : `The run goes on as from step ${trace.loop}.`,
        'warning'));
  else if (step === trace.loop)
    remarks.push(sentence('The loop begins here.', 'warning'));
  return remarks;
}

/** Those that the step changed come first. */
function valueRows(trace, step) {
  const rows = trace.signals.flatMap((signal) => {
    const value = trace.valueAt(signal, step);
    const before = step === 0 ? value : trace.valueAt(signal, step - 1);
    if (value === '' && before === '') return [];
    return element(
        'tr', {class: value === before ? '' : 'changed'}, element('td', {}, signal.name),
        element('td', {}, value === before || before === '' ? '' : element('del', {}, before), value));
  });
  return rows.sort((left, right) => right.classList.length - left.classList.length);
}

function showState(trace, step) {
  const {rule, time, state, changes, sources} = trace.steps[step];
  const part = (title, ...body) => [element('h3', {}, title), ...body];
  byId('step-title').textContent = `Step ${step} at time ${time}: ${rule ?? 'start'}`;
  replace(
      byId('state'), remarksOn(trace, step),
      sources.map((number) => trace.sources[number])
          .flatMap(({place, text}) => part(place, element('pre', {class: 'source'}, text))),
      changes.length > 0 ? part('Changes', element('pre', {id: 'changes', class: 'changed'}, changes.join('\n'))) : [],
      trace.signals.length > 0 ? part('Values', element('table', {}, valueRows(trace, step))) : [],
      part('State', element('pre', {id: 'term'}, state)));
}
