// Tests conditional requests against RFC 9110 section 13, for each way in which a reply can go out.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { emptyFiles, HUGE_PAGE } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const INCLUDE = `${SETTINGS_FROM_HEADERS} include autols/autols.conf;`;
const site = useSite({
  server: ({ www, home }) => {
    const withoutSkipping = /^if \(\$autols_judged_uri\) \{[^}]*\}|set \$autols_judged_uri 0;/gm;
    fs.writeFileSync(`${home}/earlier.conf`, fs.readFileSync('nginx/autols.conf', 'utf8').replace(withoutSkipping, ''));
    return `location /named/ { try_files /nonexistent @named; }
      location @named { ${INCLUDE} }
      location /rewritten/ { rewrite ^/rewritten(.*) /inner$1 last; }
      location /inner/ { internal; alias ${www}/; ${INCLUDE} }
      location /failing/ { error_page 418 = @failed; return 418; }
      location @failed { root ${www}/other; ${INCLUDE} }
      location /locked/ { alias ${www}/; deny all; ${INCLUDE} }
      location /earlier/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} include earlier.conf; }`;
  },
});
const CACHED = { cache: site.newCache(), cacheTtl: '1h', archive: 'files' };
const PAST = 'Sun, 06 Nov 1994 08:49:37 GMT';
const FUTURE = 'Fri, 01 Jan 2100 00:00:00 GMT';
const BEYOND = 'bytes=999999999-';

beforeAll(async () => {
  for (const name of ['small', 'named', 'other/failing', 'what?']) site.dir({ a: 'x' }, name);
  site.dir(emptyFiles(HUGE_PAGE), 'huge');
  await waitUntilTreeSettles(site.www);
});

/** In the headers, `"E"` stands for the ETag of the reply. Returns the status, having checked the body. */
async function statusOf(uri, settings, headers) {
  const whole = await site.ok(uri, settings);
  const filled = Object.entries(headers).map(([name, value]) => [name, value.replaceAll('"E"', whole.headers.etag)]);
  const reply = await site.get(uri, settings, { headers: Object.fromEntries(filled) });
  if (reply.status < 400) expect(reply.headers.etag).toBe(whole.headers.etag);
  const { length } = whole.body;
  if (reply.status === 206) expect(reply.headers['content-range']).toBe(`bytes 5-${length - 1}/${length}`);
  if (reply.status < 300) expect(reply.body.equals(whole.body.subarray(reply.status === 206 ? 5 : 0))).toBe(true);
  return reply.status;
}

const ABOUT_ETAGS = [
  [{ 'if-match': '"E"' }, 200],
  [{ 'if-match': '*' }, 200],
  [{ 'if-match': 'W/"E", "E"' }, 200],
  [{ 'if-match': '"a,b" ,"E",W/"E"' }, 200],
  [{ 'if-match': 'W/"E"' }, 412],
  [{ 'if-match': '"other"' }, 412],
  [{ 'if-match': '"other"', 'if-none-match': '"E"' }, 412],
  [{ 'if-match': '"other"', range: BEYOND, 'if-range': '"E"' }, 412],
  [{ 'if-match': '"other"', range: BEYOND }, 412],
  [{ 'if-match': '"E"', range: BEYOND, 'if-range': '"E"' }, 416],
  [{ 'if-match': '"E"', range: 'bytes=5-', 'if-range': '"E"' }, 206],
  [{ 'if-match': '"E"', 'if-unmodified-since': PAST }, 200],
  [{ 'if-match': '"E"', 'if-none-match': '"E"' }, 304],
  [{ 'if-none-match': '"other", W/"E"' }, 304],
  [{ 'if-none-match': '*' }, 304],
  [{ 'if-none-match': '"E"', range: BEYOND, 'if-range': '"E"' }, 304],
  [{ 'if-none-match': '"E"', 'if-modified-since': PAST }, 304],
  [{ 'if-none-match': '"other"', 'if-modified-since': FUTURE }, 200],
  [{ 'if-unmodified-since': 'no date' }, 200],
  [{ 'if-unmodified-since': FUTURE }, 200],
  [{ range: 'bytes=5-', 'if-range': 'W/"E"' }, 200],
  [{ range: BEYOND, 'if-range': '"other"' }, 200],
];
const ABOUT_DATES = [
  [{ 'if-unmodified-since': PAST }, 412],
  [{ 'if-unmodified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 412],
  [{ 'if-unmodified-since': 'Sun Nov  6 08:49:37 1994' }, 412],
  [{ 'if-unmodified-since': PAST, range: BEYOND }, 412],
  [{ 'if-unmodified-since': `${PAST}, ${PAST}` }, 200],
  [{ 'if-modified-since': PAST }, 200],
  [{ 'if-modified-since': FUTURE }, 304],
  [{ 'if-modified-since': FUTURE, range: BEYOND }, 304],
];

describe.each([
  ['a stored page', '/small/', ABOUT_ETAGS],
  ['a page that nginx sends', '/huge/', ABOUT_ETAGS],
  ['an archive', '/small/?archive=zip', [...ABOUT_ETAGS, ...ABOUT_DATES]],
  ['an archive from a named location', '/named/?archive=tar', ABOUT_ETAGS],
  ['an archive behind a rewrite', '/rewritten/small/?archive=tar', ABOUT_ETAGS],
])('%s', (_, uri, cases) => {
  test.each(cases)('%j is %i', async (headers, status) => {
    expect(await statusOf(uri, CACHED, headers)).toBe(status);
  });
});

test.each(ABOUT_ETAGS)('a page that is not stored: %j is %i', async (headers, status) => {
  // Before njs 0.9.1, nginx would fail a 200.
  expect(await statusOf('/bare/small/', {}, headers)).toBeOneOf(status === 200 ? [200, 203] : [status]);
});

test.each(['/earlier/small/', '/what%3F/', '/failing/'])(
  "an archive of %s, with nginx's own ETag, resumes too",
  async (uri) => {
    const ask = (headers) => statusOf(`${uri}?archive=zip`, CACHED, headers);
    expect(await ask({ 'if-match': '"E"', range: 'bytes=5-' })).toBe(206);
    expect(await ask({ 'if-range': '"E"', range: 'bytes=5-' })).toBe(206);
    expect(await ask({ 'if-match': '"other"', range: BEYOND })).toBe(412);
  },
);

test('a stored page that error_page leads to still meets its precondition', async () => {
  expect(await statusOf('/failing/', CACHED, { 'if-match': '"E"' })).toBeOneOf([200, 203]);
});

test('a precondition does not get past access rules', async () => {
  expect(await site.status('/locked/small/?archive=zip', CACHED, { headers: { 'if-match': '*' } })).toBe(403);
});
