// A site with locations that can be written, and the requests and snapshots that the tests of uploads share.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { SETTINGS_FROM_HEADERS, useSite } from './site.js';

export const ALL = 'upload mkdir rename delete';
export const INCLUDES = 'include autols/autols-manage.conf; include autols/autols.conf;';
export const MANAGED = `${SETTINGS_FROM_HEADERS} ${INCLUDES}`;

/** Node would write the headers in the encoding of a body that is a string, and so garble settings beyond ASCII. */
const asBytes = (body) => (typeof body === 'string' ? Buffer.from(body) : body);

/** `/share/` is www, with settings from headers. `inside` returns more lines for it; the rest is as for `useSite`. */
export function useManagedSite({ inside = () => '', server = () => '', ...options } = {}) {
  const site = useSite({
    ...options,
    server: (own) => `location ^~ /share/ { alias ${own.www}/; ${inside(own)} ${MANAGED} } ${server(own)}`,
  });

  /** Makes a directory that workers may change, and returns its URI under /share/, its path and `send`. */
  function share(tree = {}, settings = {}, name = undefined) {
    const directory = site.dir(tree, name);
    const [uri, path] = [`/share${directory}`, site.path(directory)];
    execFileSync('chmod', ['-R', 'a+rwX', path]);
    /** `target` is relative to the directory. `argument` is the body of a PUT, or the destination of a MOVE. */
    const send = (method, target, argument, headers = {}) =>
      site.get(
        uri + target,
        { manage: ALL, ...settings },
        method === 'MOVE'
          ? { method, headers: { destination: /^\/|^http/.test(argument) ? argument : uri + argument, ...headers } }
          : { method, headers, body: asBytes(argument ?? (method === 'PUT' ? 'new' : undefined)) },
      );
    return { uri, path, send, outcome: async (...request) => outcomeOf(await send(...request)) };
  }
  return { site, share };
}

/** Returns the status, followed by the reason if autols has refused. */
export function outcomeOf({ status, headers }) {
  return [status, headers['autols-refusal']].filter(Boolean).join(' ');
}

/** Returns each path below a directory with what it holds. Symbolic links are not followed. */
export function snapshot(directory, prefix = '') {
  const entries = fs.readdirSync(directory + prefix, { withFileTypes: true }).map((entry) => {
    const name = prefix + entry.name;
    if (entry.isDirectory()) return { [`${name}/`]: '', ...snapshot(directory, `${name}/`) };
    if (entry.isSymbolicLink()) return { [name]: `-> ${fs.readlinkSync(directory + name)}` };
    return { [name]: entry.isFile() ? fs.readFileSync(directory + name, 'latin1') : 'special' };
  });
  return Object.assign({}, ...entries);
}
