// An nginx whose sites a test rewrites, loads and damages, to see what a worker makes of its configuration files.
import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { fetchRaw } from './http.js';
import { freePort, startServer } from './server.js';
import { removeTree, scratchDirectory, writeTree } from './tree.js';

/** Each directory but `plain` holds a file that some `index` line names, beside one that must not be shown. */
export const WELCOMES = ['index.html', 'index.php', 'default.htm', 'main.php', 'start.html'];

const TREE = {
  'plain/a.txt': '',
  ...Object.fromEntries(
    WELCOMES.flatMap((name) => [
      [`${name.replace('.', '-')}/${name}`, `served ${name}`],
      [`${name.replace('.', '-')}/backup.sql`, ''],
    ]),
  ),
};

export const isOurListing = ({ text }) => text.includes('<tbody class="rows">');

/** The main file includes `sites/*.conf`. In their texts, PORT is the port of this nginx, and WWW the tree. */
export function useReloadableNginx({ tree = {}, ports = 0, prepare, ...options } = {}) {
  const home = scratchDirectory();
  let logStart = 0;
  let written = [];
  const nginx = {
    home,
    www: writeTree(join(home, 'www'), { ...TREE, ...tree }),
    /** Further ports, for PORT1, PORT2 and so on. */
    ports: [],
    path: (name) => join(home, name),
    get: (uri, host = 'site', { port = nginx.server.port, ...request } = {}) =>
      fetchRaw(port, uri, { ...request, headers: { host, ...request.headers } }),
    /** What a directory answers: "listed", the text of a file, or a status. */
    async outcome(...args) {
      const reply = await nginx.get(...args);
      return isOurListing(reply) ? 'listed' : reply.status === 200 ? reply.text : reply.status;
    },
    /** Saves files without telling nginx. */
    write(files) {
      const fill = (text) =>
        text
          .replace(/PORT(\d?)/g, (_, number) => (number ? nginx.ports[number - 1] : nginx.server.port))
          .replaceAll('WWW', nginx.www);
      const filled = Object.entries(files).map(([name, value]) => [
        name,
        typeof value === 'string' ? fill(value) : value.content ? { ...value, content: fill(value.content) } : value,
      ]);
      written.push(...Object.keys(files).map((name) => name.split('/')[0]));
      writeTree(home, Object.fromEntries(filled));
    },
    /** Replaces all files of earlier calls, and returns once only new workers answer. */
    async load(files) {
      for (const name of new Set(written)) removeTree(join(home, name));
      written = [];
      nginx.write({ 'sites/': {}, ...files });
      await nginx.reload();
    },
    reload: () => nginx.server.replaceWorkers('reload'),
    crash: () => nginx.server.replaceWorkers('crash'),
    /** The lines that autols has logged during this test. */
    log: () =>
      nginx.server
        .log()
        .slice(logStart)
        .match(/\[\w+\].*autols: .*/g) ?? [],
  };

  beforeAll(async () => {
    while (nginx.ports.length < ports) nginx.ports.push(await freePort());
    fs.mkdirSync(join(home, 'sites'));
    prepare?.(home);
    const http = (port) => `js_import autols from ${home}/autols/autols.js;
      uninitialized_variable_warn off;
      map "" $autols_cache { default off; }
      server { listen 127.0.0.1:${port} default_server; server_name default; return 204; }
      include sites/*.conf;`;
    nginx.server = await startServer(home, http, options);
    // Only a worker answers, so the workers have started by then.
    await nginx.get('/', 'default');
  });
  beforeEach(({ onTestFailed }) => {
    logStart = nginx.server.log().length;
    onTestFailed(() => console.error(`nginx's log:\n${nginx.server.log().slice(logStart)}`));
  });
  afterAll(async () => {
    await nginx.server?.stop();
    removeTree(home);
  });
  return nginx;
}
