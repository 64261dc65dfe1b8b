// Gives a test file its own nginx and tree. Each request carries its settings in headers, so no test needs a reload.
import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { SETTING_NAMES, VARIABLE_NAMES } from '../../src/config/settings/names.baked';
import { variableOf } from '../../src/config/settings/read';
import { encodePath } from '../../src/platform/text/escaping/escape';
import { fetchRaw, linesOf } from './http.js';
import { startServer } from './server.js';
import { removeTree, scratchDirectory, writeTree } from './tree.js';

/** Settings are variables, so one location can take each of them from a header of the request. */
export const SETTINGS_FROM_HEADERS = VARIABLE_NAMES.map((name) => `set $${name} $http_x_${name};`).join('\n');

/**
 * What the checks rightly log about the sites of tests, in which a header lets anyone edit or write, and several
 * locations serve one directory.
 */
const TRUE_REMARKS =
  /.*\.conf:\d+:\d+: (?:no login protects|nginx refuses uploads of over|nginx's workers cannot write in|what visitors upload).*\n/g;

export function headersFor(settings = {}) {
  return Object.fromEntries(
    Object.entries({ cache: 'off', ...settings }).map(([name, value]) => {
      if (!SETTING_NAMES.includes(name)) throw new Error(`no setting "${name}"`);
      return [`x-${variableOf(name).replaceAll('_', '-')}`, Buffer.from(String(value)).toString('latin1')];
    }),
  );
}

/**
 * One nginx for a test file. `/NAME/` serves www/NAME through autols.conf; `/bare/NAME/` serves the same with
 * the `if` line alone. `server`, `http` and `servers` are functions of the site that return more configuration.
 */
export function useSite({ server = () => '', http = () => '', servers = () => [], listen = '', ...options } = {}) {
  const home = scratchDirectory();
  let count = 0;
  let logStart = 0;
  const site = {
    home,
    www: writeTree(join(home, 'www'), {}),
    /** Makes a new directory under www, and returns its URI. */
    dir(tree = {}, name = `d${++count}`) {
      writeTree(join(site.www, name), tree);
      return `/${encodePath(name)}/`;
    },
    path: (uri) => join(site.www, decodeURIComponent(uri)),
    /** Writes a file outside www, and returns its path. */
    file(name, content) {
      return join(writeTree(join(home, `f${++count}`), { [name]: content }), name);
    },
    newCache: () => join(writeTree(join(home, `c${++count}`), { 'cache/': { mode: 0o777 } }), 'cache'),
    get: (uri, settings, request = {}) =>
      fetchRaw(site.nginx.port, uri, { ...request, headers: { ...headersFor(settings), ...request.headers } }),
    async ok(uri, settings, request) {
      const reply = await site.get(uri, settings, request);
      expect(reply.status, uri).toBe(200);
      return reply;
    },
    text: async (uri, settings, request) => (await site.ok(uri, settings, request)).text,
    status: async (uri, settings, request) => (await site.get(uri, settings, request)).status,
    names: async (uri, settings) =>
      linesOf(await site.text(`${uri}${uri.includes('?') ? '&' : '?'}format=text`, settings)),
    render: (template, uri, settings, name = 'page.html') =>
      site.text(uri, { templatePath: site.file(name, template), ...settings }),
    /**
     * What nginx has logged during this test, less the notice of njs 0.7.9 on the first exception, and less autols's
     * `TRUE_REMARKS`.
     */
    log: () =>
      site.nginx
        .log()
        .slice(logStart)
        .replace(/.*is deprecated and will be removed.*\n/g, '')
        .replace(TRUE_REMARKS, ''),
  };

  beforeAll(async () => {
    const config = (port) => `js_import autols from ${home}/autols/autols.js;
      uninitialized_variable_warn off;
      ${http(site)}
      server {
        listen 127.0.0.1:${port} ${listen};
        root ${site.www};
        location / { ${SETTINGS_FROM_HEADERS} include autols/autols.conf; }
        location /bare/ { alias ${site.www}/; ${SETTINGS_FROM_HEADERS} if (-d $request_filename) { js_content autols.list; } }
        ${server(site)}
      }
      ${servers(site)
        .map((block) => `server { listen 127.0.0.1:${port}; ${block} }`)
        .join('\n')}`;
    site.nginx = await startServer(home, config, options);
  });
  beforeEach(({ onTestFailed }) => {
    logStart = site.nginx.log().length;
    onTestFailed(() => console.error(`nginx's log:\n${site.log()}`));
  });
  afterEach(() => {
    // The one signal that tests send is 9.
    expect(site.log()).not.toMatch(
      /js (call )?exception|unexpected error|exited on signal (?!9\b)|header already sent/,
    );
  });
  afterAll(async () => {
    await site.nginx?.stop();
    if (fs.existsSync(home)) removeTree(home);
  });
  return site;
}
