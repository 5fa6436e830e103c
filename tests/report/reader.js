// Appended to a report: uses it as a reader would, and puts what was seen into the title, as JSON.
{
  const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  const press = (key, shiftKey = false) =>
      document.body.dispatchEvent(new KeyboardEvent('keydown', {key, shiftKey, bubbles: true}));
  const look = () => ({
    title: texts('#step-title')[0],
    sources: texts('.source'),
    changes: texts('#changes'),
    term: texts('#term')[0],
    changed: texts('tr.changed td:first-child'),
    current: texts('.step.current span'),
    arrows: texts('.message title'),
  });

  /** Where the failure's line crosses the top of the plot, as a fraction of the way from the first step to the last. */
  const mark = () => {
    const canvas = document.getElementById('canvas');
    const row = canvas.getContext('2d').getImageData(0, 1, canvas.width, 1).data;
    const cursor = (key) => (press(key), parseFloat(document.getElementById('cursor').style.left));
    const [first, last] = [cursor('Home'), cursor('End')];
    for (let x = 0; x < canvas.width; x += 1) {
      if (row[4 * x + 3] > 200 && row[4 * x] > row[4 * x + 1] + 100) return (x + 0.5 - first) / (last - first);
    }
    return null;
  };

  const seen = {
    verdicts: texts('#results b'),
    outcome: texts('#outcome p'),
    names: texts('#names .name > :first-child'),
    clocks: texts('#names .clock > :first-child'),
    lanes: texts('#lanes span'),
    statistics: texts('#statistics td'),
  };
  if (!document.getElementById('trace').hidden) {
    seen.opening = look();
    seen.mark = mark();
    const start = performance.now();
    press('End');
    seen.end = look();
    for (let count = 0; count < 20; count += 1) press('ArrowLeft', true);
    seen.back = look();
    for (const id of ['zoom-in', 'zoom-in', 'zoom-out', 'fit', 'first', 'next', 'next'])
      document.getElementById(id).click();
    seen.second = look();
    seen.milliseconds = performance.now() - start;
  }
  seen.elements = document.querySelectorAll('*').length;
  seen.intruders = document.querySelectorAll('img').length + (window.intruded ? 1 : 0);
  document.title =
      'SEEN' + JSON.stringify(seen).replace(/[<>& ]/g, (letter) => '\\u00' + letter.charCodeAt(0).toString(16));
}
