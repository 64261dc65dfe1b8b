// An old configuration under its own real server, and its translation under autols.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect } from 'vitest';
import { fetchRaw } from './http.js';
import { freePort, startProcess, startServer } from './server.js';
import { autols, tool } from './tools.js';

/** A line of an htpasswd file for each user, whose password is "secret". */
export const usersFile = (...users) =>
  users.map((user) => `${user}:{SHA}${createHash('sha1').update('secret').digest('base64')}\n`).join('');

export const FANCYINDEX = tool('/usr/lib/nginx/modules/ngx_http_fancyindex_module.so');
export const [APACHE, LIGHTTPD] = [tool('apache2'), tool('lighttpd')];

export async function migrateFile(name, cwd) {
  const { status, stdout, stderr } = await autols(['migrate', name], { cwd });
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

const modulesFor = (config) => (/\bfancyindex on/.test(config) ? `load_module ${FANCYINDEX};` : '');

/** The translation must pass `autols check`, with the real include in place. */
export async function startTranslation(home, translation) {
  fs.cpSync('nginx', `${home}/autols`, { recursive: true });
  fs.writeFileSync(
    `${home}/new.conf`,
    translation.replaceAll('include autols/', 'set $autols_cache off; include autols/'),
  );
  expect(await autols(['check', `${home}/new.conf`]), translation).toMatchObject({ status: 0 });
  const http = (port) =>
    `js_import autols from ${home}/autols/autols.js; server { listen 127.0.0.1:${port}; include new.conf; }`;
  return startServer(home, http, { name: 'ours', main: modulesFor(translation) });
}

export function startOldNginx(home, server) {
  return startServer(home, (port) => `server { listen 127.0.0.1:${port}; ${server} }`, { main: modulesFor(server) });
}

/** Both write home/old.conf, from what `configFor` gives for the port. */
export async function startApache(home, configFor) {
  const port = await freePort();
  fs.writeFileSync(`${home}/old.conf`, configFor(port));
  const apache = await startProcess(
    { command: APACHE, args: ['-X', '-d', home, '-f', `${home}/old.conf`], env: { TZ: 'UTC' } },
    port,
  );
  return { port, stop: () => apache.stop('SIGKILL') };
}

export async function startLighttpd(home, configFor) {
  const port = await freePort();
  fs.writeFileSync(`${home}/old.conf`, configFor(port));
  return { ...(await startProcess({ command: LIGHTTPD, args: ['-D', '-f', `${home}/old.conf`] }, port)), port };
}

/** Stops the server. `uris` may start with `user@`, whose password is "secret". */
export async function repliesFrom(server, uris) {
  const fetchAs = (written) => {
    const [, user, uri] = /^(?:(\w+)@)?(.*)/.exec(written);
    return fetchRaw(server.port, uri, { headers: user ? { authorization: `Basic ${btoa(`${user}:secret`)}` } : {} });
  };
  try {
    const replies = [];
    for (const uri of uris) replies.push(await fetchAs(uri));
    return replies;
  } finally {
    await server.stop();
  }
}
