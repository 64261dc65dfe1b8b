// Tests the requests that save descriptions and `.autols` settings: what they write, and when they are refused.
import fc from 'fast-check';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { OVERRIDABLE } from '../../src/config/settings/choices';
import { IS_MATRIX, LATIN_E, LATIN_E_HREF } from '../support/engine.js';
import { useSite } from '../support/site.js';
import { autols } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered, readTree, savedForms, utf32, writeTree } from '../support/tree.js';

const site = useSite({
  main: 'worker_processes 2;',
  server: ({ www }) => `location /spooled/ {
    alias ${www}/; client_body_in_file_only clean; set $autols_edit on; include autols/autols.conf;
  }
  location /cramped/ {
    alias ${www}/; client_body_buffer_size 1k; set $autols_edit on; include autols/autols.conf;
  }`,
});
const ON = { edit: 'on', overrides: 'title sort hide' };

function writable(tree) {
  const uri = site.dir(tree);
  fs.chmodSync(site.path(uri), 0o777);
  return uri;
}
const stateOf = async (uri, settings) => JSON.parse(await site.text(`${uri}?edit=state`, { ...ON, ...settings }));
const post = (uri, what, body, settings, headers) =>
  site.get(
    `${uri}?edit=${what}`,
    { ...ON, ...settings },
    { method: 'POST', body, headers: { 'autols-editor': '1', ...headers } },
  );

async function save(uri, what, values, settings, headers) {
  const { version } = (await stateOf(uri, settings))[what];
  const { status, text } = await post(uri, what, JSON.stringify({ version, values }), settings, headers);
  return status === 200 ? 200 : `${status} ${text.trim()}`;
}
const bytesOf = (uri, name) => fs.readFileSync(site.path(uri + name));
const SHOWN =
  '<!--{EntryLoop?NoParent}--><!--{If?EntryDescription}--><!--[EntryDescription]-->|<!--{/If}--><!--{/EntryLoop}-->';

test('each setting has a label in the language of the page', async () => {
  const labels = async (language) => {
    const { settings } = await stateOf(writable({}), { overrides: OVERRIDABLE.join(' '), language });
    return settings.fields.map(({ label }) => label);
  };
  const [english, russian] = [await labels('en'), await labels('ru')];
  expect([english[0], russian[0]]).toEqual(['Title', 'Заголовок']);
  expect(new Set([...english, ...russian]).size).toBe(2 * OVERRIDABLE.length);
});

describe("a description in Total Commander's form", () => {
  const withBareMarkers = (text) =>
    Buffer.from(Buffer.from(text).toString('latin1').replaceAll('\xc3\x82', '\xc2'), 'latin1');
  const forms = (text) => ({ ...savedForms(text), 'UTF-8 with bare markers': withBareMarkers(text) });
  const before = 'a é\\nC:\\\\new\x04Â\nb 1\\n2\x04Â\nc Gone\\nsoon\x04Â\nd\u00a0e Old\n';
  const after = 'a é\\nC:\\\\new\\nü\x04Â\nb 1\\n2\x04Â\n"d\u00a0e" C:\\new ↵\n"\u00a0f" New\n';

  test.each(Object.keys(forms('')))('keeps its line breaks and its marker, in %s', async (form) => {
    const saved = (text) => forms(form === 'Windows-1252' ? text.replace(' ↵', '') : text)[form];
    const uri = writable({ ...emptyFiles(['a', 'b', 'c', 'd', 'd\u00a0e', '\u00a0f']), 'descript.ion': saved(before) });
    const { texts } = (await stateOf(uri)).descriptions;
    expect(texts).toEqual({ a: 'é↵C:\\new', b: '1↵2', c: 'Gone↵soon', 'd%C2%A0e': 'Old' });
    const plain = form === 'Windows-1252' ? 'C:\\new' : 'C:\\new ↵';
    for (const values of [
      { a: `${texts.a}↵ü` },
      { b: texts.b },
      { c: '' },
      { 'd%C2%A0e': plain },
      { '%C2%A0f': 'New' },
    ])
      expect(await save(uri, 'descriptions', values)).toBe(200);
    expect(bytesOf(uri, 'descript.ion')).toEqual(saved(after));
  });

  test('keeps a marker that is not valid in the encoding of its file', async () => {
    const uri = writable({ a: '', 'descript.ion': Buffer.from('a 1\\n2\x04\xc2\r\n', 'latin1') });
    expect(await save(uri, 'descriptions', { a: '中↵2' }, { encoding: 'gbk' })).toBe(200);
    expect(bytesOf(uri, 'descript.ion').toString('latin1')).toBe('a \xd6\xd0\\n2\x04\xc2\r\n');
  });
});

describe('a description', () => {
  const before = 'a Café\n# not ours\n"B C" Old €\x04data\n\ngone Kept for later\nd Goes\nD Twice';
  const after = 'a Café\n# not ours\n"b c" New é\x04data\n\ngone Kept for later\nsub Für €\n';

  test.each(Object.keys({ 'UTF-8': '', ...savedForms('') }))(
    'changes only its own line, in a file with %s',
    async (form) => {
      const saved = (text) => ({ 'UTF-8': Buffer.from(text), ...savedForms(text) })[form];
      const uri = writable({
        ...emptyFiles(['a', 'b c', 'd', 'sub/x']),
        'DESCRIPT.ION': { content: saved(before), mode: 0o604 },
      });
      for (const values of [{ 'b%20c': ' New é ' }, { d: '' }, { sub: 'Für €' }])
        expect(await save(uri, 'descriptions', values)).toBe(200);
      expect(bytesOf(uri, 'DESCRIPT.ION')).toEqual(saved(after));
      expect(fs.statSync(site.path(`${uri}DESCRIPT.ION`)).mode & 0o777).toBe(0o604);
      expect(fs.readdirSync(site.path(uri)).sort()).toEqual(['DESCRIPT.ION', 'a', 'b c', 'd', 'sub']);
    },
  );

  test.each([
    ['windows-1251', 'e020e0e1e2', 'Привет', 'cff0e8e2e5f2'],
    ['shift_jis', '7820955c', '日本ｱ', '93fa967bb1'],
  ])('is written in %s, or refused if that cannot hold it', async (encoding, old, text, written) => {
    const uri = writable({ a: '', 'descript.ion': Buffer.from(`${old}0d0a1a`, 'hex') });
    expect(await save(uri, 'descriptions', { a: '😀' }, { encoding })).toMatch(/^400 .*has no "😀"/);
    expect(await save(uri, 'descriptions', { a: text }, { encoding })).toBe(200);
    expect(bytesOf(uri, 'descript.ion').toString('hex')).toBe(`${old}0d0a6120${written}0d0a1a`);
  });

  test('goes with any name that the format can hold, and stays text', async () => {
    const names = AWKWARD_NAMES.map((name) =>
      encodeURIComponent(name).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`),
    );
    const uri = writable(emptyFiles([...AWKWARD_NAMES, `caf${LATIN_E}`, 'a "b', 'x\ny z']));
    for (const href of [...names, `caf${LATIN_E_HREF}`])
      expect(await save(uri, 'descriptions', { [href]: '<b>"x' }), href).toBe(200);
    for (const href of ['a%20%22b', 'x%0Ay%20z'])
      expect(await save(uri, 'descriptions', { [href]: 'x' })).toMatch(/^400 This name/);
    expect(await site.render(SHOWN, uri)).toBe('&lt;b&gt;&quot;x|'.repeat(names.length + 1));
    expect(fs.statSync(site.path(`${uri}descript.ion`)).mode & 0o757).toBe(0o644);
  });

  test('of a hidden entry is not shown on, or changed through, one that differs in letter case', async () => {
    const lines = 'secret.key Root password\nOTHER.KEY Theirs\nPLAIN Found\n';
    const uri = writable({
      ...emptyFiles(['secret.key', 'SECRET.KEY', 'other.key', 'Other.key', 'plain']),
      'descript.ion': lines,
    });
    const settings = { hide: 'secret.key other.key' };
    expect(await site.render(SHOWN, uri, settings)).toBe('Found|');
    expect((await stateOf(uri, settings)).descriptions.texts).toEqual({ plain: 'Found' });
    for (const name of ['SECRET.KEY', 'Other.key'])
      expect(await save(uri, 'descriptions', { [name]: 'Mine' }, settings)).toBe(200);
    expect(String(bytesOf(uri, 'descript.ion'))).toBe(`${lines}SECRET.KEY Mine\nOther.key Mine\n`);
  });

  test('is neither shown nor saved for a hidden entry', async () => {
    const uri = writable({ a: '', secret: '', 'descript.ion': 'a One\nsecret Two' });
    expect((await stateOf(uri, { hide: 'secret' })).descriptions.texts).toEqual({ a: 'One' });
    for (const name of ['secret', 'missing', '..%2Fa'])
      expect(await save(uri, 'descriptions', { [name]: 'x' }, { hide: 'secret' })).toMatch(/^404/);
  });
});

test('settings replace their own lines, and only with values that are allowed', async () => {
  const uri = writable({ a: '', b: '', '.autols': '# Mine\r\nhide a\r\nfuture 1\r\nTitle: "Old"\r\nhide b\r\n' });
  expect((await stateOf(uri)).settings.fields.map(({ value }) => value)).toEqual(['Old', '', 'a b']);
  for (const [values, message] of [
    [{ dotfiles: 'on' }, 'does not allow'],
    [{ sizes: 'exact' }, 'does not allow'],
    [{ sort: 'sideways' }, 'sort: expected one of'],
    [{ hide: '"open' }, 'never closed'],
    [{ hide: numbered(201, String).join(' ') }, 'limited to 200'],
    [{ title: 'a\ndotfiles on' }, 'one line'],
  ])
    expect(await save(uri, 'settings', values)).toMatch(new RegExp(`^400 .*${message}`));
  expect(await save(uri, 'settings', { hide: 'b', title: '', sort: 'size_desc' })).toBe(200);
  expect(await save(uri, 'settings', { title: '= é =' })).toBe(200);
  expect(bytesOf(uri, '.autols').toString()).toBe(
    '# Mine\r\nfuture 1\r\nhide b\r\nsort size_desc\r\ntitle = = é =\r\n',
  );
  expect([await site.names(uri, ON), (await stateOf(uri)).settings.fields[0].value]).toEqual([['a'], '= é =']);
});

describe('the hide field', () => {
  const NAMES = ['a.bak', 'b.tmp', 'film [1].mkv', 'my file.txt', 'new one', 'tax return.pdf', 'x'];
  const hiddenIn = async (uri) => {
    const listed = await site.names(uri, ON);
    return NAMES.filter((name) => !listed.includes(name));
  };

  test.each([
    ['tax return.pdf\nhide *.bak', 'tax return.pdf *.bak x', ['a.bak', 'tax return.pdf', 'x']],
    ['tax return.pdf\nhide *.bak', 'tax return.pdf', ['tax return.pdf']],
    ['tax return.pdf\nhide *.bak', '*.bak', ['a.bak']],
    ['tax return.pdf\nhide *.bak', '', []],
    ['tax return.pdf', "tax return.pdf 'new one'", ['new one', 'tax return.pdf']],
    ['tax return.pdf', 'new one tax return.pdf', ['new one', 'tax return.pdf']],
    ['x, my file.txt, b.tmp', "my file.txt, b.tmp 'new one'", ['b.tmp', 'my file.txt', 'new one']],
    ['film [1].mkv\nhide\tx\tb.tmp', 'film [1].mkv x\t*.bak', ['a.bak', 'film [1].mkv', 'x']],
  ])('of "hide %s", saved as %j, hides %j', async (lines, hide, hidden) => {
    const uri = writable({ ...emptyFiles(NAMES), '.autols': `hide ${lines}\n` });
    expect([await save(uri, 'settings', { hide }), await hiddenIn(uri)]).toEqual([200, hidden]);
  });

  test('may hold more than one line can', async () => {
    const uri = writable({ ...emptyFiles(NAMES), '.autols': numbered(150, (at) => `hide old-${at}.txt\n`).join('') });
    const hide = `${(await stateOf(uri)).settings.fields[2].value} x`;
    expect([await save(uri, 'settings', { hide }), await hiddenIn(uri)]).toEqual([200, ['x']]);
  });

  test('does not take a broken line for fixed because the next one closes its quote', async () => {
    const uri = writable({ ...emptyFiles(NAMES), '.autols': "hide 'my file.txt\nhide 'new one'\n" });
    expect(await save(uri, 'settings', { hide: "'my file.txt 'new one' x" })).toMatch(/^400 hide: .*never closed/);
    expect(await hiddenIn(uri)).toEqual(NAMES);
    expect(await save(uri, 'settings', { hide: "'my file.txt' 'new one'" })).toBe(200);
    expect(await hiddenIn(uri)).toEqual(['my file.txt', 'new one']);
  });

  test('saving the form unchanged changes nothing, and adding a pattern reveals nothing', async () => {
    const words = [...NAMES, '*.bak', "'my file.txt'", '“new one”', 'x,', './x', '"', '=', 'é', '\t'];
    const line = fc.tuple(
      fc.constantFrom('hide', 'hide', 'hide', 'Hide:', 'title', 'set $autols_title', 'sort', '#', 'descriptions'),
      fc.array(fc.constantFrom(...words), { maxLength: 3 }).map((some) => some.join(' ')),
    );
    const file = fc.tuple(fc.array(line, { maxLength: 5 }), fc.constantFrom(...Object.keys(savedForms(''))));
    let additions = 0;
    for (const [lines, form] of fc.sample(file, { seed: 20, numRuns: 40 })) {
      const text = ['# café', ...lines.map((parts) => parts.join(' '))]
        .join('\n')
        .replace(/[“”]/g, (mark) => (form === 'Windows-1252' ? '«' : mark));
      const uri = writable({
        ...emptyFiles(NAMES),
        '.autols': savedForms(text)[form],
        'descript.ion': 'X  A\tb \nx/ ',
      });
      const everything = { overrides: OVERRIDABLE.join(' ') };
      const [before, hidden, state] = [readTree(site.path(uri)), await hiddenIn(uri), await stateOf(uri, everything)];
      const values = Object.fromEntries(state.settings.fields.map(({ name, value }) => [name, value]));
      expect(await save(uri, 'settings', values, everything), text).toBe(200);
      for (const [name, description] of Object.entries(state.descriptions.texts))
        expect(await save(uri, 'descriptions', { [name]: description }), text).toBe(200);
      expect([readTree(site.path(uri)), await stateOf(uri, everything)], text).toEqual([before, state]);

      if ((await save(uri, 'settings', { hide: `${values.hide} 'and more'` })) === 200) additions++;
      expect(await hiddenIn(uri), text).toEqual(hidden);
    }
    expect(additions).toBeGreaterThan(25);
  });
});

describe.each([
  ['descriptions', 'descript.ion', { a: 'New' }],
  ['settings', '.autols', { title: 'New' }],
])('a file of %s', (what, name, values) => {
  const text = 'title Old\n';
  test.each([
    ['read-only', { content: text, mode: 0o444 }],
    ['a hard link', text],
    ['in UTF-32', utf32(`\ufeff${text}`)],
    ['in UTF-32', utf32(text).swap32()],
  ])('that is %s is left alone', async (reason, content) => {
    const uri = writable({ a: '', [name]: content });
    if (reason === 'a hard link') fs.linkSync(site.path(uri + name), site.path(`${uri}twin`));
    const before = readTree(site.path(uri));
    expect(await save(uri, what, values, { overrides: 'title' })).toContain(`403 ${name} is ${reason}`);
    expect(readTree(site.path(uri))).toEqual(before);
  });
});

test('the lock of a worker that was killed while it saved is soon taken over', async () => {
  const uri = writable({ a: '', '.autols-lock': 'a Half writ' });
  expect(await save(uri, 'descriptions', { a: 'New' })).toMatch(/^409 Another edit/);
  await expect.poll(() => save(uri, 'descriptions', { a: 'New' }), { interval: 250 }).toBe(200);
  expect(readTree(site.path(uri))).toEqual({ a: '', 'descript.ion': 'a New\n' });
});

test('an edit that nginx keeps in a file is read from there, and a lost one names the directive', async () => {
  const uri = writable({ a: '' });
  const edit = JSON.stringify({ version: 'none', values: { a: 'x'.repeat(900) } }).padEnd(7000);
  expect((await post(`/cramped${uri}`, 'descriptions', edit)).status).toBe(500);
  expect(site.log()).toContain('client_body_buffer_size');
  expect((await post(`/spooled${uri}`, 'descriptions', edit)).status).toBe(200);
  expect(fs.readdirSync(site.path(uri))).toEqual(['a', 'descript.ion']);
});

test('a stale edit is refused, and of several at once just one is saved', async () => {
  const uri = writable({ a: '', 'descript.ion': 'a One' });
  const edit = ({ version }, text) => post(uri, 'descriptions', JSON.stringify({ version, values: { a: text } }));
  const { descriptions: stale } = await stateOf(uri);
  writeTree(site.path(uri), { 'descript.ion': 'a Other' });
  expect([(await edit(stale, 'Mine')).status, String(bytesOf(uri, 'descript.ion'))]).toEqual([409, 'a Other']);
  const { descriptions: fresh } = await stateOf(uri);
  const statuses = (await Promise.all(numbered(12, String).map((text) => edit(fresh, text)))).map(
    ({ status }) => status,
  );
  expect([statuses.toSorted(), String(bytesOf(uri, 'descript.ion'))]).toEqual([
    [200, ...Array(11).fill(409)],
    `a ${statuses.indexOf(200)}`,
  ]);
});

test('nothing is written while it is off, from another site, or without the header', async () => {
  const uri = writable({ a: '' });
  const body = JSON.stringify({ version: 'none', values: { a: 'x' } });
  const own = `http://127.0.0.1:${site.nginx.port}`;
  expect([
    await site.status(`${uri}?edit=state`),
    (await post(uri, 'descriptions', body, { edit: 'off' })).status,
  ]).toEqual([403, 403]);
  expect(await site.text(uri)).not.toContain('id="edit"');
  for (const headers of [
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', origin: own },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'autols-editor': '' },
  ])
    for (const prefix of ['', '/bare'])
      expect((await post(prefix + uri, 'descriptions', body, {}, headers)).status, headers).toBe(403);
  expect(fs.readdirSync(site.path(uri))).toEqual(['a']);
  expect((await post(`/bare${uri}`, 'descriptions', body, {}, { origin: own })).status).toBe(200);
});

test('nothing is written through a link, or where nginx may not', async () => {
  const target = site.file('target', { content: 'a Theirs', mode: 0o666 });
  const uri = writable({
    a: '',
    'descript.ion': { link: target },
    'real/': { mode: 0o777 },
    way: { link: 'real' },
    'closed/a': '',
    'closed/': { mode: 0o555 },
  });
  const body = JSON.stringify({ version: 'none', values: { title: 'x' } });
  const errorText = async (where, what = 'settings') => (await post(where, what, body)).text;
  expect(await errorText(uri, 'descriptions')).toMatch(/descript.ion is a link/);
  expect(await errorText(`${uri}way/`)).toMatch(/through a link/);
  expect(await errorText(`${uri}closed/`)).toBe('This directory is not writable for the web server.\n');
  writeTree(site.path(uri), { 'real/.autols-lock': { link: target } });
  expect(await errorText(`${uri}real/`)).toMatch(/Another edit/);
  expect([
    fs.readFileSync(target, 'utf8'),
    Object.keys(readTree(site.path(uri))).filter((name) => name.endsWith('.autols')),
  ]).toEqual(['a Theirs', []]);
});

test('sizes are limited, and a malformed edit is 400', async () => {
  const full = `${'#'.repeat(99)}\n`.repeat(10485);
  const uri = writable({ a: '', 'descript.ion': full });
  expect(await save(uri, 'descriptions', { a: 'x'.repeat(1001) })).toMatch(/^413 .*1000 characters/);
  expect(await save(uri, 'descriptions', { a: 'x'.repeat(100) })).toMatch(/^413 .*1.0 MiB/);
  expect((await post(uri, 'descriptions', ' '.repeat(8001))).status).toBe(413);
  for (const body of ['{', 'null', '{"version":"none","values":null}', '{"version":"none","values":{"a":1}}'])
    expect((await post(uri, 'settings', body)).status, body).toBe(400);
  expect([String(bytesOf(uri, 'descript.ion')) === full, fs.readdirSync(site.path(uri))]).toEqual([
    true,
    ['a', 'descript.ion'],
  ]);
});

test.skipIf(IS_MATRIX).each([
  ['set $autols_edit on;', 'no login protects'],
  ['set $autols_edit $cookie_edit;', 'no login protects'],
  ['set $autols_edit $by_name;', 'no login protects'],
  ['set $autols_edit $by_name; auth_basic a; satisfy any; allow 10.0.0.1;', 'no login protects'],
  ['set $autols_edit $by_name; auth_request /a;', 'claim any name'],
  ['set $autols_edit $by_name; auth_basic a;', 'No errors'],
  ['set $autols_edit on; limit_except GET { auth_basic a; }', 'edits never reach autols'],
  ['set $autols_edit on; limit_except GET POST { auth_basic a; }', 'no login protects'],
  ['set $autols_edit off;', 'No errors'],
])('`check` on %s says: %s', async (directives, message) => {
  const text = `map $remote_user $by_name { ann on; default off; }
    server { location / { ${directives} if (-d $request_filename) { js_content autols.list; } } }`;
  expect((await autols(['check', site.file('a.conf', text)])).stdout).toContain(message);
});
