// Tests writing on a full disk, from one disk to another, and on exFAT. The disks are mounts, which only root can make.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { IS_MATRIX } from '../support/engine.js';
import { fetchRaw } from '../support/http.js';
import { ALL, INCLUDES, outcomeOf, snapshot } from '../support/managed.js';
import { startServer } from '../support/server.js';
import { tool } from '../support/tools.js';
import { removeTree, scratchDirectory, writeTree } from '../support/tree.js';

const SIZE = 2 ** 20;
const home = writeTree(scratchDirectory(), { 'www/small/': {}, 'www/': { mode: 0o777 }, 'bodies/': {}, 'usb/': {} });
const disks = [`${home}/www/small`, `${home}/bodies`];
const usb = `${home}/usb/`;
const [MKFS, EXFAT] = IS_MATRIX ? [] : [tool('mkfs.exfat'), tool('mount.exfat-fuse')];
afterAll(() => {
  for (const path of [...disks, usb]) spawnSync('umount', [path]);
  removeTree(home);
});

/** Skips the test if the disk cannot be mounted. CI runs as root, so there that is a failure. */
function mount(skip, type, options, source, path) {
  const { status, stderr, error } = spawnSync('mount', ['-t', type, '-o', options, source, path]);
  const problem = status === 0 ? undefined : `cannot mount ${type}: ${error ?? stderr}`;
  if (problem && !process.env.CI) skip(problem);
  expect(problem).toBeUndefined();
}

test.skipIf(IS_MATRIX)('a full disk is reported as such, and harms nothing', async ({ skip }) => {
  for (const path of disks) mount(skip, 'tmpfs', `size=${SIZE},mode=777`, 'tmpfs', path);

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

/** Mounts a new exFAT disk with these options, and calls `use` with an nginx that may write there. */
async function withExfat(skip, options, use) {
  const image = `${home}/usb.img`;
  fs.writeFileSync(image, Buffer.alloc(4 * SIZE));
  execFileSync(MKFS, [image]);
  mount(skip, 'exfat-fuse', `loop,${options}`, image, usb);
  const nginx = await startServer(
    home,
    (port) => `js_import autols from ${home}/autols/autols.js;
      server { listen 127.0.0.1:${port}; client_max_body_size 0; auth_basic off;
        location / { root ${usb}; set $autols_cache off; set $autols_hide "secret Übel";
          set $autols_manage "${ALL}"; ${INCLUDES} } }`,
  );
  const send = async (request) => {
    const [method, uri, destination = ''] = encodeURI(request).replaceAll('?', '%3F').split('%20');
    const body = method === 'PUT' ? 'new' : undefined;
    return outcomeOf(await fetchRaw(nginx.port, uri, { method, body, headers: { destination } }));
  };
  try {
    await use(send, nginx);
  } finally {
    await nginx.stop();
    execFileSync('umount', [usb]);
  }
}

const WORKERS_UID = spawnSync('id', ['-u', 'nobody'], { encoding: 'utf8' }).stdout.trim();

test.skipIf(!MKFS || !EXFAT)('on exFAT, other spellings and forbidden characters are refused', ({ skip }) =>
  withExfat(skip, `uid=${WORKERS_UID}`, async (send, nginx) => {
    const before = snapshot(writeTree(usb, { secret: 'old', Übel: 'old', a: 'old', 'in/b': 'old' }));
    const otherSpellings = ['PUT /SECRET', 'DELETE /übel', 'MOVE /Secret /b', 'MOVE /a /SECRET', 'PUT /IN/c'];
    for (const request of [...otherSpellings, 'PUT /a:b', 'MKCOL /why?/', 'MOVE /a /a|b', 'MOVE /in/ /in*/'])
      expect(await send(request), request).toBe('403 name');
    expect(snapshot(usb)).toEqual(before);
    expect([await send('PUT /in/c'), await send('MOVE /in/ /out/')]).toEqual(['201', '201']);
    expect(snapshot(`${usb}out/`)).toEqual({ b: 'old', c: 'new' });
    expect(nginx.log()).not.toContain('mount it');
  }),
);

test.skipIf(!MKFS || !EXFAT)('the log says how to mount an exFAT disk that belongs to root', ({ skip }) =>
  withExfat(skip, 'umask=0', async (send, nginx) => {
    expect(await send('PUT /a')).toBe('500 failed');
    expect(nginx.log()).toContain(`so uploads may fail; mount it with the option uid=${WORKERS_UID}`);
    expect(snapshot(usb)).toEqual({});
  }),
);
