// Tests what the server gives the page's script for downloads: the list of members, and zips in a time zone.
import { expect, test } from 'vitest';
import { LATIN_E } from '../support/engine.js';
import { useSite } from '../support/site.js';

const site = useSite({ env: { TZ: 'Europe/Berlin' } });
const withArchives = (more) => ({ archive: 'tree', cache: site.newCache(), ...more });
const [WINTER, SUMMER] = [0, 6].map((month) => Date.UTC(2024, month, 15, 12) / 1000);

test('lists what the archive would hold, also past its limits', async () => {
  const uri = site.dir(
    {
      [`caf${LATIN_E} "é"`]: { content: 'abc', mtime: WINTER, mode: 0o775 },
      'sub/a\\..\\b': { mtime: SUMMER },
      '.hidden': '',
      closed: { mode: 0 },
      fifo: { fifo: true },
    },
    'my files',
  );
  const listOf = async (query, more) =>
    JSON.parse(await site.text(`${uri}?archive=members${query}`, withArchives(more)));
  const directory = (href) => [href, 0, expect.any(Number), 0o755, 0];
  expect(await listOf('', { archiveMaxSize: 3, archiveMaxEntries: 4 })).toEqual({
    folder: 'my%20files',
    isWithinLimits: true,
    hasFixedTimes: false,
    members: [
      directory(''),
      ['caf%E9%20%22%C3%A9%22', 3, WINTER, 0o755, 0],
      directory('sub/'),
      ['sub/a%5C..%5Cb', 0, SUMMER, 0o644, 0, 'my%20files/sub/a%255C..%255Cb'],
    ],
  });
  for (const limit of [{ archiveMaxSize: 2 }, { archiveMaxEntries: 3 }])
    expect(await listOf('', limit)).toMatchObject({ isWithinLimits: false, members: { length: 4 } });
  expect((await listOf('&name=sub')).members).toHaveLength(3);
  expect((await listOf('', { archive: 'files' })).members).toHaveLength(2);
  const local = await listOf('', { localTime: 'on' });
  expect([local.hasFixedTimes, local.members[1][4], local.members[3][4]]).toEqual([true, 60, 120]);
  for (const refusing of [{ archive: 'off' }, { maxDirectories: 1, maxEntries: 4 }])
    expect(await site.status(`${uri}?archive=members`, withArchives(refusing))).toBe(403);
});

test("a zip's DOS times are in the zone of the page, and each zone has its own ETag", async () => {
  const uri = site.dir({ summer: { mtime: SUMMER }, winter: { mtime: WINTER } });
  const settings = withArchives();
  const etags = new Set();
  const hoursOf = async (query, more) => {
    const { body, headers } = await site.ok(`${uri}?archive=zip${query}`, { ...settings, ...more });
    etags.add(headers.etag);
    // The time is 20 bytes before the name in a local header.
    return ['winter', 'summer'].map((name) => body.readUInt16LE(body.indexOf(uri.slice(1) + name) - 20) >> 11);
  };
  expect(await hoursOf('')).toEqual([12, 12]);
  expect(await hoursOf('', { localTime: 'on' })).toEqual([13, 14]);
  expect(await hoursOf(`&zone=-300,${SUMMER},-240`)).toEqual([7, 8]);
  expect(etags.size).toBe(3);
  for (const zone of ['Berlin', '1440', '60,5', '1.5'])
    expect(await site.status(`${uri}?archive=zip&zone=${zone}`, settings)).toBe(400);
});

test('a browser without script gets a refusal as a page with a way back, and curl as text', async () => {
  const uri = `${site.dir({ a: 'abc' }, '<b>')}?archive=zip`;
  const settings = withArchives({ archiveMaxSize: 1 });
  const page = await site.get(uri, settings, { headers: { accept: 'text/html,*/*;q=0.8' } });
  expect([page.status, page.headers['content-type']]).toEqual([403, 'text/html; charset=utf-8']);
  expect(page.text).toMatch(/<p>This directory holds more than the limit.*href="\.\/">Go to \/&lt;b&gt;\//s);
  expect((await site.get(uri, settings)).text).toMatch(/^This directory holds more than the limit/);
});
