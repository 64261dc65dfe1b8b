// The locations and the checks that the tests of the viewer share.
import { expect } from 'vitest';
import { useBrowser } from './browser.js';
import { useSite } from './site.js';

/** Returns a site whose `/plain/` has the Content-Security-Policy, and `open(uri, options)` for a page of it. */
export function useViewerSite(moreLocations = () => '') {
  const site = useSite({
    server: (paths) => `
      location /plain/ { alias ${paths.www}/; include autols/autols-csp.conf; ${INCLUDE} }
      location /loose/ { alias ${paths.www}/; max_ranges 0; ${INCLUDE} }
      ${moreLocations(paths)}`,
  });
  const browse = useBrowser();
  return { site, open: (uri, options) => browse(site.nginx.url + uri, options) };
}

export const INCLUDE = 'set $autols_cache off; include autols/autols.conf;';
export const viewed = (page) => page.evaluate(() => document.querySelector('#viewer[open] h2')?.textContent);
export const expectViewed = (page, name) => expect.poll(() => viewed(page)).toBe(name);
export const expectText = (page, text) => expect.poll(() => page.textContent('#viewer pre')).toBe(text);
export const clickOn = (page, name) => page.locator('.rows').getByText(name, { exact: true }).click();
