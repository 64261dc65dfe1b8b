// Measures how long the modern page takes to load and to respond in a real browser.
import { chromium } from 'playwright-core';
import { findProgram } from '../../src/hosts/cli/serve/native';
import { figure, median, table } from './measure.js';
import { startAutols } from './servers.js';

/** Runs in the page: the milliseconds from `action` until the frame after it has been drawn. */
async function timeFrames() {
  // A timer without a delay fires as soon as the frame has been drawn.
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const timed = async (action) => {
    const start = performance.now();
    action();
    await frame();
    return performance.now() - start;
  };
  await frame();
  const times = { load: [performance.now()], scroll: [], filter: [] };
  for (let step = 0; step < 60; step++) times.scroll.push(await timed(() => scrollBy(0, 300)));
  const input = document.querySelector('[type=search]');
  for (const text of ['a', 'al', 'alp', 'alpha-1', 'alp', 'a', '']) {
    times.filter.push(await timed(() => Object.assign(input, { value: text }).dispatchEvent(new Event('input'))));
  }
  return times;
}

export async function benchBrowser(home, { target }) {
  const nginx = await startAutols(home, target, 'browser');
  const browser = await chromium.launch({ executablePath: findProgram('chromium'), args: ['--disable-gpu'] });
  try {
    const page = await browser.newPage();
    for (let visit = 0; visit < 2; visit++) await page.goto(`${nginx.url}/cached/10000/`);
    const times = await page.evaluate(timeFrames);
    const rows = Object.entries({
      load: 'load',
      scroll: 'a frame of scrolling',
      filter: 'a keystroke in the filter',
    }).map(([key, name]) => {
      const worst = times[key].length > 1 ? `, at worst ${figure(Math.max(...times[key]))} ms` : '';
      return [name, `${figure(median(times[key]))} ms${worst}`];
    });
    return table(['Chromium, 10,000 rows', 'Time'], rows);
  } finally {
    await browser.close();
    await nginx.stop();
  }
}
