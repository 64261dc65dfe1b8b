// Builds the release for tests, and starts containers in which they can install it.
import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { beforeAll } from 'vitest';
import { ensureImage, findEngine } from '../matrix/engine.js';
import { imageOf } from '../matrix/targets.js';
import { run, succeed, tool } from './tools.js';

/** The oldest and the newest Debian. The test of the tarball runs on the release between them. */
export const DEBIAN_TARGETS = ['debian12', 'testing'];

export const canBuildRelease = () => ['dpkg-deb', 'rpm'].every((name) => tool(name));

/**
 * Returns a directory with the release of what is in dist/ now. Test files run in several processes, so the first one
 * builds it under a lock, and the others find it up to date.
 */
export async function builtRelease() {
  const directory = resolve('release/for-tests');
  const script = `mkdir -p "$1" && exec 9<"$1" && flock 9
    changed=$(find dist nginx templates docs build README.md LICENSE package.json -newer "$1/SHA256SUMS") &&
      [ -z "$changed" ] || node_modules/.bin/tsx build/release/main.ts "$1"`;
  await succeed('sh', ['-c', script, '-', directory], { timeout: 110000 });
  return directory;
}

/**
 * Without an init system, packages may only reload nginx if a policy allows it. The rest saves time: dpkg need not wait
 * for the disk, and apt need not read the lists of packages that it cannot fetch.
 */
const PREPARE = `ln -s /bin/true /usr/sbin/policy-rc.d
  echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/tests
  rm -rf /var/lib/apt/lists/*`;

/** The images have no HTTP client, so bash sends the request. The arguments are the port, the URI and header lines. */
const REQUEST = String.raw`exec 3<>/dev/tcp/127.0.0.1/$1
  printf '%s\r\n' "GET $2 HTTP/1.0" "${'$'}{@:3}" "" >&3
  cat <&3`;

/**
 * Returns `withContainer(target, use, { mounts })`. It starts the image of a target with the release in /release, and
 * calls `use` with these functions. The container has no network but its own loopback, and nginx is not yet running.
 *
 * - `sh(script)` runs a bash script as root, returns all its output, and throws if a command in it fails.
 * - `attempt(script)` does the same, but returns `{ status, stdout }` whatever happens.
 * - `write(path, text)` writes a file.
 * - `get(uri, headers, port)` asks nginx, by default on port 80, and returns `{ status, headers, text }`.
 */
export function usePackageContainers() {
  let engine, release;
  beforeAll(async () => {
    [engine, release] = [findEngine(), await builtRelease()];
  });

  return async function withContainer(target, use, { mounts = [] } = {}) {
    ensureImage(engine, target);
    const volumes = [`${release}:/release`, ...mounts].flatMap((mount) => ['-v', `${mount}:ro`]);
    // As the first process, bash reaps nginx when that exits.
    const init = 'sleep 600 & wait';
    const options = ['-d', '--rm', '--network', 'none', '-e', 'DEBIAN_FRONTEND=noninteractive', ...volumes];
    const id = (await succeed(engine.command, ['run', ...options, imageOf(target), 'bash', '-c', init])).trim();
    const bash = (script, args = []) => ['exec', id, 'bash', '-ec', `exec 2>&1\n${script}`, '-', ...args];
    const sh = (script, ...args) => succeed(engine.command, bash(script, args));
    try {
      await sh(PREPARE);
      return await use({
        sh,
        attempt: (script) => run(engine.command, bash(script)),
        write: (path, text) => sh('mkdir -p "$(dirname "$1")"; printf %s "$2" >"$1"', path, text),
        get: async (uri, headers = {}, port = 80) => {
          const lines = Object.entries({ host: 'localhost', ...headers }).map((header) => header.join(': '));
          return parseReply(await sh(REQUEST, String(port), uri, ...lines));
        },
      });
    } finally {
      await run(engine.command, ['kill', id]);
    }
  };
}

function parseReply(reply) {
  const end = reply.indexOf('\r\n\r\n');
  const [statusLine, ...lines] = reply.slice(0, end).split('\r\n');
  const headers = lines
    .map((line) => /^([^:]*): *(.*)/.exec(line))
    .map(([, name, value]) => [name.toLowerCase(), value]);
  return { status: Number(statusLine.split(' ')[1]), headers: Object.fromEntries(headers), text: reply.slice(end + 4) };
}

/**
 * Lends a program of this machine to a container, whose image lacks it and has no network to fetch it from. It returns
 * the `mounts` for `withContainer`, and a `script` that puts the program into the PATH there, with its own libraries.
 */
export function lentProgram(name, path) {
  const libraries = execFileSync('ldd', [path], { encoding: 'utf8' })
    .match(/\/\S+/g)
    .map((file) => realpathSync(file));
  const loader = libraries.find((file) => /\/ld-[^/]*$/.test(file));
  const directories = [...new Set(libraries.map(dirname))];
  const inside = (file) => `/lent/${name}${file}`;
  const command = `${inside(loader)} --library-path ${directories.map(inside).join(':')} ${inside(path)}`;
  return {
    mounts: [path, ...directories].map((file) => `${file}:${inside(file)}`),
    script: `printf '#!/bin/sh\\nexec ${command} "$@"\\n' >/usr/local/bin/${name}; chmod +x /usr/local/bin/${name}`,
  };
}
