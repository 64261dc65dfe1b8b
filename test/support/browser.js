// Starts Chromium or Firefox for a test file, and has the checks that browser tests share.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { chromium, firefox } from 'playwright-core';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { tool } from './tools.js';

export const IS_FIREFOX = process.env.AUTOLS_BROWSER === 'firefox';
/** The headless shell is the same engine without the windows, which take most of the time to open a page. */
const CHROMIUM_NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];
export const BROWSER = IS_FIREFOX
  ? tool('firefox-esr', 'firefox')
  : (process.env.AUTOLS_CHROMIUM ?? tool(...CHROMIUM_NAMES));

/**
 * Declares a test that Firefox skips, because its result comes from the server, or from script that uses nothing of
 * the browser that other tests do not use.
 */
export const testInOneBrowser = test.skipIf(IS_FIREFOX);

/** Firefox would fetch the next page ahead, as the Link header names it; the policy rightly stops that. */
const isPrefetch = (text) => /\(default-src\) at \S+offset=/.test(text);
const isViolation = (text) => /Content.Security.Policy|violates the following/.test(text) && !isPrefetch(text);

/** Firefox would start several processes for each context, most of them in advance. */
const FEWER_PROCESSES = {
  'fission.autostart': false,
  'dom.ipc.processCount': 1,
  'dom.ipc.processPrelaunch.enabled': false,
  'dom.ipc.keepProcessesAlive.web': 1,
};

const launch = () =>
  IS_FIREFOX
    ? firefox.launch({ channel: 'moz-firefox', executablePath: BROWSER, firefoxUserPrefs: FEWER_PROCESSES })
    : chromium.launch({ executablePath: BROWSER, args: ['--disable-quic', '--disable-gpu'] });

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** The test files of one process share a browser, which takes seconds to start. Playwright ends it with the process. */
let launching;

/** Returns `open(url, options)`. A script error, a dialog or a request to another host fails the test. */
export function useBrowser() {
  let browser;
  let contexts = [];
  let troubles = [];
  beforeAll(async () => {
    if (BROWSER) browser = await (launching ??= launch());
  });
  afterEach(async () => {
    await Promise.all(contexts.map((context) => context.close()));
    const seen = troubles;
    [contexts, troubles] = [[], []];
    expect(seen).toEqual([]);
  });

  return async (url, options = {}) => {
    const context = await browser.newContext({
      viewport: { width: 1200, height: 800 },
      timezoneId: 'UTC',
      ...options,
    });
    contexts.push(context);
    context.setDefaultTimeout(20000);
    await context.route(
      (address) => address.protocol.startsWith('http') && address.hostname !== '127.0.0.1',
      (route) => {
        troubles.push(`request to ${route.request().url()}`);
        return route.abort();
      },
    );
    const page = await context.newPage();
    page.on('pageerror', (error) => isPrefetch(error.message) || troubles.push(error.message));
    page.on('dialog', (dialog) => troubles.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on('console', (message) => isViolation(message.text()) && troubles.push(message.text()));
    await page.goto(url);
    return page;
  };
}

export const rowNames = (page) => page.locator('.rows .name a').allTextContents();

export async function accessibilityViolations(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  // The full results are large, and slow to copy out of the browser.
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ['violations'] });
    return violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(' ')}`);
  });
}

/** axe judges the markup and its colours, which are the same in every browser, so only Chromium runs it. */
export async function expectAccessible(page) {
  if (!IS_FIREFOX) expect(await accessibilityViolations(page), page.url()).toEqual([]);
}

/** Returns the text on the clipboard, by pasting it into the page. */
export async function pasted(page) {
  const field = await page.evaluateHandle(() => document.body.appendChild(document.createElement('textarea')));
  await field.evaluate((element) => element.focus());
  await page.keyboard.press('ControlOrMeta+v');
  return field.evaluate((element) => (element.remove(), element.value));
}
