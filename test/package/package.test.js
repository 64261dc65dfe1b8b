// Tests the npm package as a user would install it. These tests are slow and need the npm registry and a container
// engine, so `npm test` leaves them to `npm run test:package`.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { ensureImage, findEngine } from '../matrix/engine.js';
import { DEFAULT_TARGETS, imageOf } from '../matrix/targets.js';
import { rowLinks } from '../support/http.js';
import { succeed } from '../support/tools.js';
import { useWorkspace, whileServing } from '../support/workspace.js';

const workspace = useWorkspace();
const SLOW = { timeout: 400000 };
// What npm tells its own scripts would point the npm below at this checkout.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(?!config_(registry|cache))|^INIT_CWD$/.test(name))
    .map((name) => [name, undefined]),
);
const npm = (cwd, ...args) =>
  succeed('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], { cwd, env, ...SLOW });

/** A repository of the files that git tracks, as they are now. */
async function freshClone() {
  const clone = workspace();
  await succeed('sh', [
    '-c',
    'git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$1"',
    '-',
    clone,
  ]);
  await succeed(
    'sh',
    ['-c', 'git init -q . && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test'],
    { cwd: clone },
  );
  return clone;
}

test.each([
  [
    "npm pack's tarball",
    async (into) =>
      `${into}/${(await npm('.', 'pack', '--silent', '--ignore-scripts', '--pack-destination', into)).trim()}`,
  ],
  ['a git URL', async () => `git+file://${await freshClone()}`],
])('installed from %s, autols serves, builds and installs', SLOW, async (_, sourceIn) => {
  const project = workspace({ 'package.json': '{}', 'www/sub/a.txt': 'a' });
  await npm(project, 'install', await sourceIn(project));
  const command = `${project}/node_modules/.bin/autols`;
  const options = { command: [command, 'serve'], cwd: project, env };
  await whileServing(['www'], async (get) => expect(rowLinks((await get('/sub/')).text)).toEqual(['a.txt']), options);
  await whileServing([], async (get) => expect((await get('/releases/')).text).toContain('dcgiLatest'), options);
  await succeed(command, ['build', 'www'], { cwd: project, env });
  expect(rowLinks(fs.readFileSync(`${project}/www/index.html`, 'utf8'))).toEqual(['sub/']);
  await succeed(command, ['install', 'etc', '--cache', 'cache'], { cwd: project, env });
  expect(fs.readdirSync(`${project}/etc`)).toEqual(expect.arrayContaining(['autols.js', 'autols.conf', 'templates']));
});

test('in a fresh clone, npm start is all it takes', SLOW, async () => {
  const options = {
    command: ['npm', '--prefix', await freshClone(), 'start', '--'],
    cwd: workspace({ 'www/a': '' }),
    env,
  };
  await whileServing(['www'], async (get) => expect((await get('/?format=text')).text).toBe('a\n'), options);
});

describe('in a container', () => {
  const [target] = DEFAULT_TARGETS;
  beforeAll(() => ensureImage(findEngine(), target), SLOW.timeout);

  test('autols serve falls back to it where there is no other nginx', SLOW, async () => {
    const noApt = workspace({ 'apt-get': { content: '#!/bin/sh\necho no packages >&2; exit 1', mode: 0o755 } });
    const without = {
      AUTOLS_NGINX: '/nonexistent',
      AUTOLS_IMAGE: imageOf(target),
      XDG_CACHE_HOME: workspace(),
      PATH: `${noApt}:${process.env.PATH}`,
    };
    const { status } = await whileServing(
      [workspace({ a: '' })],
      async (get) => expect((await get('/?format=text')).text).toBe('a\n'),
      { env: without },
    );
    expect(status).toBe(0);
  });
});
