// Tests writing on a full disk and from one disk to another. The small disks are tmpfs mounts, which only root can
// make.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { IS_MATRIX } from '../support/engine.js';
import { fetchRaw } from '../support/http.js';
import { ALL, INCLUDES, outcomeOf, snapshot } from '../support/managed.js';
import { startServer } from '../support/server.js';
import { removeTree, scratchDirectory, writeTree } from '../support/tree.js';

const SIZE = 2 ** 20;
const home = writeTree(scratchDirectory(), { 'www/small/': {}, 'www/': { mode: 0o777 }, 'bodies/': {} });
const disks = [`${home}/www/small`, `${home}/bodies`];
afterAll(() => {
  for (const path of disks) spawnSync('umount', [path]);
  removeTree(home);
});

/** Returns why the disks could not be mounted, if so. */
function mountDisks() {
  for (const path of disks) {
    const { status, stderr, error } = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${SIZE},mode=777`, 'tmpfs', path]);
    if (status !== 0) return `cannot mount a tmpfs: ${error ?? stderr}`;
  }
}

test.skipIf(IS_MATRIX)('a full disk is reported as such, and harms nothing', async ({ skip }) => {
  const problem = mountDisks();
  // CI runs as root, so there this must not pass as a skip.
  if (problem && !process.env.CI) skip(problem);
  expect(problem).toBeUndefined();

  const www = writeTree(`${home}/www/`, {
    old: 'old',
    'small/old': 'old',
    large: 'x'.repeat(2 * SIZE),
    'sub/': { mode: 0o777 },
  });
  const lines = `alias ${www}; set $autols_cache off; set $autols_manage "${ALL}"; ${INCLUDES}`;
  const nginx = await startServer(
    home,
    (port) => `js_import autols from ${home}/autols/autols.js;
      server { listen 127.0.0.1:${port}; client_max_body_size 0;
        location /roomy/ { ${lines} }
        location /tight/ { client_body_temp_path ${home}/bodies; ${lines} } }`,
  );
  const put = async (uri, size) =>
    outcomeOf(await fetchRaw(nginx.port, uri, { method: 'PUT', body: 'x'.repeat(size) }));
  const move = async (uri, destination) =>
    outcomeOf(await fetchRaw(nginx.port, uri, { method: 'MOVE', headers: { destination } }));
  try {
    const before = snapshot(www);
    // The first has no room for the body, and the others none for the copy that nginx makes of it.
    for (const uri of ['/tight/old', '/roomy/small/old', '/roomy/small/new'])
      expect(await put(uri, SIZE + 50000), uri).toBe('507 disk-full');
    expect(await move('/roomy/large', '/roomy/small/old')).toBe('507 disk-full');
    expect(await move('/roomy/sub/', '/roomy/small/sub/')).toBe('403 other-disk');
    expect(await move('/roomy/small/', '/roomy/moved/')).toBe('403 other-disk');
    expect(outcomeOf(await fetchRaw(nginx.port, '/roomy/small/', { method: 'DELETE' }))).toBe('403 contents');
    expect(snapshot(www)).toEqual(before);
    await expect.poll(() => fs.readdirSync(`${home}/bodies`)).toEqual([]);

    expect([await put('/tight/small/new', 3), await move('/roomy/old', '/roomy/small/moved')]).toEqual(['201', '204']);
    expect(snapshot(`${www}small/`)).toEqual({ old: 'old', new: 'xxx', moved: 'old' });
  } finally {
    await nginx.stop();
  }
});
