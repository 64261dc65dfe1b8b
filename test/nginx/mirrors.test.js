// Tests that wget, rclone and lftp can copy a tree through its listings.
import { dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useSite } from '../support/site.js';
import { succeed, tool } from '../support/tools.js';
import { AWKWARD_NAMES, readTree } from '../support/tree.js';

const site = useSite({
  server: () => `location /mirror/ {
    set $autols_archive tree; set $autols_search on; set $autols_formats "atom m3u"; set $autols_cache off;
    include autols/autols.conf;
  }`,
});
const [WGET, RCLONE, LFTP] = [tool('wget'), tool('rclone'), tool('lftp')];

const DIRECTORIES = ['Stuff & Things/', 'with % sign/', 'with % sign/sub/', 'док/', '0/', 'empty/'];
beforeAll(() => {
  const files = [
    ...AWKWARD_NAMES,
    'README.md',
    ...DIRECTORIES.slice(0, -1).map((directory) => `${directory}Track #1.txt`),
  ];
  const tree = Object.fromEntries(files.map((name) => [name, `${name} `.repeat(200)]));
  site.dir({ 'empty/': {}, ...tree, 'README.md': '[Gone](old/) and [gone too](old.txt)' }, 'mirror');
});

const target = () => dirname(site.file('.keep/', {}));
async function copyWith(program, argsFor) {
  const cwd = target();
  await succeed(program, argsFor(`${site.nginx.url}/mirror/`), { cwd, env: { HOME: site.home, http_proxy: '' } });
  return readTree(`${cwd}/copy`);
}

test.skipIf(!WGET)('wget -r gets the files and one page for each directory', async () => {
  const copy = await copyWith(WGET, (url) => [
    '-q',
    '-r',
    '-np',
    '-nH',
    '--cut-dirs=1',
    '--restrict-file-names=nocontrol',
    '-P',
    'copy',
    url,
  ]);
  const original = readTree(site.path('/mirror'));
  // wget decodes a name twice, whichever server lists it.
  delete Object.assign(original, { '100% A.txt': original['100% %41.txt'] })['100% %41.txt'];
  const pages = ['', ...Object.keys(original).filter((name) => name.endsWith('/'))].map((directory) => [
    `${directory}index.html`,
    expect.any(String),
  ]);
  expect(copy).toEqual({ ...original, ...Object.fromEntries(pages) });
});

test.skipIf(!RCLONE)('rclone copies the tree', async () => {
  const copy = await copyWith(RCLONE, (url) => [
    'copy',
    '--create-empty-src-dirs',
    '--http-url',
    url,
    ':http:',
    'copy',
  ]);
  expect(copy).toEqual(readTree(site.path('/mirror')));
});

test.skipIf(!LFTP)('lftp mirror copies the tree', async () => {
  const copy = await copyWith(LFTP, (url) => ['-c', `set net:max-retries 1; open ${url}; mirror . copy`]);
  expect(copy).toEqual(readTree(site.path('/mirror')));
});
