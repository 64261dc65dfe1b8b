// Tests uploading, renaming, moving and deleting on the page, and what the browser lets uploads and other sites do.
import { execFileSync } from 'node:child_process';
import http from 'node:http';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BROWSER, expectAccessible, rowNames, testInOneBrowser, useBrowser } from '../support/browser.js';
import { LATIN_E } from '../support/engine.js';
import { ALL, INCLUDES, snapshot } from '../support/managed.js';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered, writeTree } from '../support/tree.js';

const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => {
    const location = (name, actions, more = '', policy = 'include autols/autols-csp.conf;') =>
      `location ^~ /${name}/ {
        alias ${www}/; set $autols_manage "${actions}"; set $autols_cache $cache; set $autols_search on;
        set $autols_cache_control "max-age=600"; ${more} ${policy} ${INCLUDES}
      }`;
    return `
      ${location('all', ALL)}
      ${location('paged', ALL, 'set $autols_page_size 2;')}
      ${location('releases', ALL, 'set $autols_rules RULES;')}
      ${location('guest', 'upload')}
      ${location('tidy', 'delete')}
      ${location('reader', 'off')}
      ${location('minimal', ALL, '', '')}
      ${location(
        'cors',
        ALL,
        `add_header Access-Control-Allow-Origin * always; add_header Access-Control-Allow-Methods * always;
         add_header Access-Control-Allow-Headers * always; if ($request_method = OPTIONS) { return 204; }`,
        '',
      )}`;
  },
});
const browse = useBrowser();

/** Makes a directory that workers may change. `files` returns what it holds now. */
function share(tree = {}, name = undefined) {
  const uri = site.dir(tree, name);
  execFileSync('chmod', ['-R', 'a+rwX', site.path(uri)]);
  return { uri, files: () => snapshot(site.path(uri)) };
}

async function open(path, origin = site.nginx.url) {
  const page = await browse(origin + path);
  await page.waitForSelector('#uploads', { state: 'attached' });
  return page;
}

/** Starts a server on another loopback port for the length of a test, and returns its origin. */
async function serve(handler) {
  const server = http.createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Serves `/all/` as `/outer/prefix/`. A request for which `intercept` returns true does not reach nginx. */
function serveProxy(intercept = () => false) {
  return serve((request, response) => {
    if (intercept(request, response)) return;
    const { method, headers } = request;
    const path = request.url.replace(/^\/outer\/prefix\//, '/all/');
    const inner = http.request({ host: '127.0.0.1', port: site.nginx.port, method, headers, path }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(inner.on('error', () => response.destroy()));
  });
}

/** Drops or pastes files, which are given by name with their text or their size. */
function give(page, type, files, selector = 'main') {
  return page.locator(selector).evaluate(
    (target, [eventType, entries]) => {
      const transfer = new DataTransfer();
      for (const [name, content] of entries)
        transfer.items.add(new File([typeof content === 'number' ? new Uint8Array(content) : content], name));
      const event = new Event(eventType, { bubbles: true, cancelable: true });
      target.dispatchEvent(Object.assign(event, { dataTransfer: transfer, clipboardData: transfer }));
    },
    [type, Object.entries(files)],
  );
}

/** Drags real files onto the page, which only Chromium's driver can do. */
async function dropFromDisk(page, files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 5,
      y: 5,
      data: { items: [], files, dragOperationsMask: 1 },
    });
}

const localFolder = (tree) => writeTree(`${dirname(site.file('unused', ''))}/trip`, tree);
const poll = (read) => expect.poll(read, { timeout: 10000 });
const expectRows = (page, names) => poll(() => rowNames(page)).toEqual(names);
const expectTitle = (page, title) => poll(() => page.textContent('#uploads h2')).toBe(title);
const textsOf = (page, selector) =>
  page.$$eval(selector, (items) =>
    items.map((item) =>
      [...item.querySelectorAll('bdi, small')]
        .map(({ textContent }) => textContent.replace(/[\u2066-\u2069]/g, ''))
        .join(': '),
    ),
  );
const expectUploads = (page, texts) => poll(() => textsOf(page, '#uploads li')).toEqual(texts);
const focused = (page) => page.evaluate(() => document.activeElement.textContent);
const link = (name) => `.rows a:text-is("${name}")`;
async function pressOn(page, name, key) {
  await page.focus(link(name));
  await page.keyboard.press(key);
}

describe.skipIf(!BROWSER)('uploading', () => {
  test('takes picked, dropped and pasted files, and asks before it replaces one', async () => {
    const { uri, files } = share();
    const page = await open(`/all${uri}`);
    await page.setInputFiles('#pick-files', [site.file('a #1%?.txt', 'old'), site.file('b.txt', 'old')]);
    await expectRows(page, ['a #1%?.txt', 'b.txt']);

    await page.focus('#add');
    for (const key of ['Enter', 'ArrowUp']) await page.keyboard.press(key);
    await expectAccessible(page);
    await page.keyboard.press('Enter');
    await page.keyboard.type('sub \n');
    await poll(() => focused(page)).toBe('sub/');
    await give(page, 'drop', { 'c.txt': 'inside' }, link('sub/'));

    for (const [text, choice] of [
      ['skipped', 'skip'],
      ['replaced', 'replace'],
    ]) {
      await give(page, 'drop', { 'b.txt': text });
      await page.click(`#conflict [value=${choice}]`);
    }
    await poll(() => files()['b.txt']).toBe('replaced');
    await give(page, 'drop', { 'a #1%?.txt': 'second', 'b.txt': 'second' });
    await page.check('#conflict input');
    await expectAccessible(page);
    await page.click('#conflict [value=keep]');
    for (const text of ['one', 'two']) await give(page, 'paste', { 'image.png': text });
    await poll(async () => (await rowNames(page)).length).toBe(7);
    const entries = Object.entries(files());
    const isPasted = ([name]) => /^image-[\d-]{17}( \(2\))?\.png$/.test(name);
    expect(Object.values(Object.fromEntries(entries.filter(isPasted))).sort()).toEqual(['one', 'two']);
    expect(Object.fromEntries(entries.filter((entry) => !isPasted(entry)))).toEqual({
      'a #1%?.txt': 'old',
      'a #1%? (2).txt': 'second',
      'b.txt': 'replaced',
      'b (2).txt': 'second',
      'sub/': '',
      'sub/c.txt': 'inside',
    });
    await expectTitle(page, 'Upload finished');
  });

  testInOneBrowser('takes whole folders, leaves litter out, and tells a guest that folders need more', async () => {
    const wanted = { 'a/b/c/deep.txt': 'deep', 'empty/': {}, ...emptyFiles(numbered(105)) };
    const folder = localFolder({ ...wanted, '.DS_Store': '', '.git/config': '' });
    const { uri, files } = share({ 'trip/old.txt': 'old' });
    const page = await open(`/all${uri}`);
    await dropFromDisk(page, [folder]);
    await expectTitle(page, 'Upload finished');
    expect(snapshot(site.path(`${uri}trip/`))).toEqual(snapshot(`${localFolder({ ...wanted, 'old.txt': 'old' })}/`));
    const rows = await textsOf(page, '#uploads li');
    expect(rows).toHaveLength(100);
    expect(rows).toEqual(
      expect.arrayContaining(['trip/.DS_Store: Hidden, so left out', 'trip/.git/: Hidden, so left out']),
    );
    expect(await page.textContent('#uploads .meter')).toContain('Files: 106 of 106');
    await page.setInputFiles('#pick-folder', localFolder({ 'a/picked.txt': 'picked' }));
    await poll(() => files()['trip/a/picked.txt']).toBe('picked');

    await page.goto(`${site.nginx.url}/guest${uri}trip/`);
    await page.waitForSelector('#add:enabled');
    await dropFromDisk(page, [folder, site.file('old.txt', 'new')]);
    await page.waitForSelector('#conflict[open]');
    expect(await page.locator('#conflict button, #changes button').allTextContents()).toEqual(['Skip', 'Keep both']);
    await page.keyboard.press('Escape');
    await expectUploads(page, ['trip/: You may upload files here, but not folders.', 'old.txt: Skipped']);
  });

  test('cancels, retries, and says in plain words what went wrong', async () => {
    const { uri, files } = share();
    const sent = [];
    let trouble = {
      'held.txt': () => undefined,
      'cut.txt': (response) => response.destroy(),
      'full.txt': (response) => response.writeHead(507).end(),
    };
    const origin = await serveProxy(({ method, url }, response) => {
      const name = url.split('/').pop();
      if (method === 'PUT') sent.push(name);
      trouble[name]?.(response);
      return name in trouble;
    });
    const page = await open(`/outer/prefix${uri}`, origin);
    const asksBeforeLeaving = () =>
      page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
    await give(page, 'drop', { 'held.txt': 'h', 'cut.txt': 'c', 'full.txt': 'f', '.autols': '', large: 2 ** 21 });
    const lasting = ['.autols: This name is not allowed here.', 'large: The file is too large. The limit is 1.0 MiB.'];
    const failures = ['cut.txt: The connection failed', 'full.txt: The server’s disk is full.', ...lasting];
    await expectUploads(page, [...failures, expect.stringMatching(/^held.txt: . B of 1 B/)]);
    await expectAccessible(page);
    expect([sent.includes('large'), await asksBeforeLeaving()]).toEqual([false, true]);
    await page.click('[aria-label="Cancel: held.txt"]');
    await expectTitle(page, 'Not everything was uploaded');
    expect(await asksBeforeLeaving()).toBe(false);
    await page.click('[aria-label="Try again: held.txt"]');
    await page.click('#uploads [name=cancel]');
    await expectUploads(page, [...failures, 'held.txt: Cancelled']);

    trouble = {
      'held.txt': (response) => response.end('<h1>Log in</h1>'),
      'cut.txt': (response) => response.writeHead(302, { location: '/login' }).end(),
      login: (response) => response.writeHead(204).end(),
    };
    for (const name of ['held.txt', 'cut.txt']) {
      await page.click(`[aria-label="Try again: ${name}"]`);
      await poll(() => textsOf(page, '#uploads li')).toContain(`${name}: You are logged out. Log in, then try again.`);
    }
    expect(files()).toEqual({});
    trouble = {};
    await page.click('#uploads [name=retry]');
    await expectRows(page, ['cut.txt', 'full.txt', 'held.txt']);
    expect(files()).toEqual({ 'cut.txt': 'c', 'full.txt': 'f', 'held.txt': 'h' });
  });

  testInOneBrowser('updates a release page', async () => {
    const { uri } = share({ RULES: 'h2 Files\nlist zip$\n', 'a-1.zip': '' });
    const page = await open(`/releases${uri}`);
    await give(page, 'drop', { 'b-1.zip': 'b' });
    await page.waitForSelector('.release a[href$="b-1.zip"]');
    await expectTitle(page, 'Upload finished');
  });
});

describe.skipIf(!BROWSER)('changing entries', () => {
  test('renames, moves and deletes by keyboard, behind a proxy with another prefix', async () => {
    const { uri, files } = share(
      { 'from/a.tar.gz': 'a', 'from/b': 'b', [`from/caf${LATIN_E}.txt`]: 'c', 'from/kept/.secret': '', 'to/b': 'old' },
      'ü %41 #',
    );
    const page = await open(`/outer/prefix${uri}from/`, await serveProxy());
    await pressOn(page, 'a.tar.gz', 'F2');
    await page.keyboard.type('.a\n');
    await poll(() => page.textContent('#change [role=alert]')).toBe('This name is not allowed here.');
    await expectAccessible(page);
    await page.fill('#change input', 'b');
    await page.keyboard.press('Enter');
    await poll(() => page.textContent('#change [role=alert]')).toBe('Something has this name already.');
    await page.keyboard.press('Escape');
    await page.focus('.rows a[href^=caf]');
    await page.keyboard.press('F2');
    await page.keyboard.type('thé?\n');
    await poll(() => focused(page)).toBe('thé?.txt');

    for (const name of ['thé?.txt', 'b']) await pressOn(page, name, 'x');
    await page.waitForSelector('#changes [name=rename]:disabled');
    await page.press('#changes [name=move]', 'Enter');
    await poll(() => focused(page)).toBe('Parent directory');
    expect(await page.isDisabled('#change .main')).toBe(true);
    await page.keyboard.press('Enter');
    await page.press('#change li button:has(:text-is("to"))', 'Enter');
    await poll(() => page.textContent('#change h3')).toMatch(/ to$/);
    await expectAccessible(page);
    await page.press('#change .main', 'Enter');
    await poll(() => textsOf(page, '#change .failed')).toEqual(['b: Something has this name already.']);
    await page.keyboard.press('Enter');

    await pressOn(page, 'kept/', 'x');
    await poll(() => page.textContent('#selection label')).toBe('2 selected');
    await page.keyboard.press('Delete');
    expect(await textsOf(page, '#change li')).toEqual(['kept/: With everything in it', 'b']);
    expect(await focused(page)).toBe('Cancel');
    await expectAccessible(page);
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await poll(() => textsOf(page, '#change .failed')).toEqual(['kept/: The folder holds something protected.']);
    await expectRows(page, ['kept/', 'a.tar.gz']);
    expect(Object.entries(files()).filter(([, text]) => text)).toEqual([
      ['from/a.tar.gz', 'a'],
      ['to/b', 'old'],
      ['to/thé?.txt', 'c'],
    ]);
  });

  testInOneBrowser('keeps the filter, the order, the view and the place in the list', async () => {
    const { uri } = share({ ...emptyFiles(numbered(400, (index) => `n${index}`)), other: '', 'sub/n-deep': '' });
    const page = await open(`/all${uri}`);
    await page.click('th.name button');
    await page.fill('[type=search]', 'n');
    await poll(() => page.evaluate(() => location.search)).toContain('q=n');
    const topOf = (name) => page.locator(link(name)).evaluate((element) => element.getBoundingClientRect().top);
    for (const [view, name] of [
      ['list', 'n999'],
      ['grid', 'n998'],
    ]) {
      await page.click(`#views [value=${view}]`);
      await poll(async () => {
        await page.locator(link('n100')).evaluate((element) => element.scrollIntoView({ block: 'center' }));
        await page.evaluate(
          () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
        );
        return Math.abs((await topOf('n100')) - 400);
      }).toBeLessThan(150);
      const top = await topOf('n100');
      await give(page, 'drop', { [name]: '' });
      await page.waitForSelector(link(name), { state: 'attached' });
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      // In the grid, a new tile can push the others into the next row.
      expect(Math.abs((await topOf('n100')) - top), view).toBeLessThan(view === 'list' ? 2 : 200);
    }
    const names = await rowNames(page);
    expect([names.length, ...names.slice(0, 2)]).toEqual([402, 'n999', 'n998']);
  });

  testInOneBrowser('works on search results and on the last page, and stays inside the location', async () => {
    const { uri, files } = share({ 'x1/x2': '', 'sub/x3.txt': '', y: '', z: '' });
    const page = await open(`/all${uri}?q=x`);
    await pressOn(page, 'sub/x3.txt', 'F2');
    await page.keyboard.type('x4\n');
    await poll(() => focused(page)).toBe('sub/x4.txt');
    for (const name of ['x1/x2', 'x1/']) await pressOn(page, name, 'x');
    await page.click('#changes [name=delete]');
    await page.click('#change .main');
    await expectRows(page, ['sub/x4.txt']);
    expect(await page.isVisible('#change')).toBe(false);

    await page.goto(`${site.nginx.url}/paged${uri}?offset=2`);
    await page.waitForSelector('#add:enabled');
    await pressOn(page, 'z', 'Delete');
    await page.click('#change .main');
    await expectRows(page, ['sub/', 'y']);
    expect(Object.keys(files())).toEqual(['sub/', 'sub/x4.txt', 'y']);
    await pressOn(page, 'y', 'x');
    await page.click('#changes [name=move]');
    await page.click('#change .icon-corner-left-up');
    await poll(() => page.textContent('#change h3')).toBe('Home / paged');
    expect(await page.locator('#change .icon-corner-left-up').count()).toBe(0);
  });

  testInOneBrowser('shows only the controls that the visitor may use', async () => {
    const { uri } = share({ a: '' });
    const page = await open(`/tidy${uri}`);
    expect(await page.locator('#add, #changes button').allTextContents()).toEqual(['Delete']);
    for (const query of ['', '?part=extras.html', '?part=manage.html'])
      expect((await site.get(`/reader${uri}${query}`)).text).not.toMatch(/id="(manage|add)|data-manage|MKCOL/);
  });
});

describe.skipIf(!BROWSER)('the browser', () => {
  test('runs no script of an uploaded HTML or SVG file', async () => {
    const script = '<script>document.documentElement.id = "ran"</script>';
    const uploads = { 'a.html': script, 'a.svg': `<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>` };
    const { uri } = share();
    const page = await open(`/minimal${uri}`);
    await give(page, 'drop', uploads);
    await expectRows(page, Object.keys(uploads));
    // The violations are expected here, and this second page does not report them. `/` has no policy.
    const other = await page.context().newPage();
    for (const name of Object.keys(uploads)) {
      const ids = [];
      for (const prefix of ['/minimal', '']) {
        await other.goto(site.nginx.url + prefix + uri + name);
        ids.push(await other.evaluate(() => document.documentElement.id));
      }
      expect(ids, name).toEqual(['', 'ran']);
    }
  });

  test('lets no page of another origin write, even if CORS allows everything', async () => {
    const { uri, files } = share({ a: 'old' });
    const page = await browse(
      await serve((_request, response) => response.setHeader('content-type', 'text/html').end()),
    );
    const statuses = () =>
      page.evaluate(
        async ([origin, path]) => {
          const results = [];
          for (const [method, name] of [
            ['PUT', 'a'],
            ['MKCOL', 'new/'],
            ['MOVE', 'a'],
            ['DELETE', 'a'],
          ])
            results.push((await fetch(origin + path + name, { method, headers: { Destination: `${path}b` } })).status);
          return results;
        },
        [site.nginx.url, `/cors${uri}`],
      );
    expect([await statuses(), files()]).toEqual([[403, 403, 403, 403], { a: 'old' }]);
    await page.goto(`${site.nginx.url}/cors${uri}`);
    expect(await statuses()).toEqual([204, 201, 204, 404]);
  });
});
