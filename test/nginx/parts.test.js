// Tests deferred parts, which are the files that a template lets the browser fetch later with `?part=`.
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useSite } from '../support/site.js';
import { numbered, writeTree } from '../support/tree.js';

const site = useSite();
const templateWith = (files) => {
  const templatePath = site.file('page.html', files['page.html']);
  writeTree(dirname(templatePath), files);
  return { templatePath };
};

test.each(['en', 'ru', 'ar'])(
  "a page of ten entries in %s is within 12,000 bytes at nginx's weakest gzip",
  async (language) => {
    const names = numbered(
      10,
      (index) => `lantern-${index}.${(index * 7) % 10}.${['tar.gz', 'mp3', 'iso'][index % 3]}`,
    );
    const uri = site.dir(
      Object.fromEntries(names.map((name, at) => [name, { size: 7919 * at ** 3, mtime: 1e8 * at }])),
    );
    const { body } = await site.ok(uri, { language, archive: 'tree', search: 'on', formats: 'atom m3u' });
    expect(gzipSync(body, { level: 1 }).length).toBeLessThan(12000);
  },
);

test('a deferred file is sent on its own, in the language of the page and as UTF-8', async () => {
  const settings = {
    ...templateWith({
      'page.html': '<a href="<!--[Defer?File=x/more.html]-->">',
      'x/more.html': '<!--[Text?Key=close]-->',
    }),
    language: 'de',
    charset: 'us-ascii',
    maxEntries: 1,
  };
  expect(await site.text(site.dir({}), settings)).toBe('<a href="?part=more.html">');
  // Without reading the directory, which is over the limit here.
  const { text, headers } = await site.ok(`${site.dir({ a: '', b: '' })}?part=more.html`, settings);
  expect([text, headers['content-type'], headers['x-autols-part']]).toEqual([
    'Schließen',
    'text/html; charset=utf-8',
    '1',
  ]);
});

test('a deferred file may defer others, even in a circle', async () => {
  const settings = templateWith({
    'page.html': '<!--[Defer?File=x/a.html]-->',
    'x/a.html': '<!--[Defer?File=b.html]-->',
    'x/b.html': 'b <!--[Defer?File=a.html]-->',
  });
  const uri = site.dir({});
  expect(await site.text(`${uri}?part=b.html`, settings)).toBe('b ?part=a.html');
  expect(await site.status(`${uri}?part=c.html`, settings)).toBe(404);
});

test('only a deferred file can be asked for, and only where a listing could be', async () => {
  const settings = templateWith({ 'page.html': '<!--[Defer?File=a.html]-->', 'a.html': 'a', 'secret.html': 'b' });
  const uri = site.dir({ 'marked/.www_hidden': '' });
  for (const name of ['secret.html', 'page.html', '../a.html', 'constructor'])
    expect(await site.status(`${uri}?part=${name}`, settings), name).toBe(404);
  expect(await site.status(`${uri}marked/?part=a.html`, settings)).toBe(404);
  expect(await site.status(`${uri}?part=a.html`, { ...settings, enabled: 'off' })).toBe(403);
});

test.each([
  ['<!--[Defer?File=a.js]-->', '', 'page.html:1:1: the name of a deferred file'],
  [
    '<!--[Defer?File=a.html]-->\n<!--[Defer?File=b/a.html]-->',
    '',
    'page.html:2:1: two deferred files are called a.html',
  ],
  ['<!--[Defer?File=a.html]-->', '<!--[Defer?File=b/a.html]-->', 'two deferred files are called a.html'],
  ['<!--[Defer?File=a.html]-->', numbered(100, (at) => `<!--[Defer?File=${at}.html]-->`).join(''), 'at most 100 files'],
])('mistake %# in deferring is an error', async (page, part, message) => {
  expect(
    await site.status(`${site.dir({})}?part=other.html`, templateWith({ 'page.html': page, 'a.html': part })),
  ).toBe(500);
  expect(site.log()).toContain(message);
});
