// Tests how checksum files are found and read, which checksum an entry gets, and the limits on reading them.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { linesOf } from '../support/http.js';
import { useSite } from '../support/site.js';
import { succeed } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered, savedForms, writeTree } from '../support/tree.js';

const site = useSite();
const hash = (algorithm, content = '') => createHash(algorithm).update(content).digest('hex');
const [MD5, SHA1, SHA256, SHA512] = ['md5', 'sha1', 'sha256', 'sha512'].map((algorithm) => hash(algorithm));
const TEMPLATE = `<!--{EntryLoop?NoParent}--><!--{If?EntryChecksum}--><!--[EntryHref]--> <!--[EntryChecksumType]--> <!--[EntryChecksum]-->
<!--{/If}--><!--{/EntryLoop}-->`;
const sums = async (uri, settings) => linesOf(await site.render(TEMPLATE, uri, settings));

test.each([[[]], [['--binary']], [['--tag']]])('reads what sha256sum %s writes, for any name', async (flags) => {
  const names = [...AWKWARD_NAMES.filter((name) => name === name.trim()), 'line\nbreak', 'a (1) = b', '*star'];
  const uri = site.dir(Object.fromEntries(names.map((name) => [name, name])));
  const cwd = site.path(uri);
  writeTree(cwd, { SHA256SUMS: await succeed('sha256sum', [...flags, '--', ...names], { cwd }) });
  const found = (await sums(uri))
    .map((line) => line.split(' '))
    .map(([href, , sum]) => [decodeURIComponent(href), sum]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(names.map((name) => [name, hash('sha256', name)])));
});

test.each([
  ['SHA512SUMS', `${SHA512}  ./a.iso`, `SHA-512 ${SHA512}`],
  ['md5sum.txt', `${MD5.toUpperCase()}\tA.ISO  `, `MD5 ${MD5}`],
  ['B2SUMS', `${SHA512}  a.iso`, `BLAKE2b ${SHA512}`],
  ['SHASUMS256.txt', `${SHA256}  a.iso`, `SHA-256 ${SHA256}`],
  ['app_1.0_checksums.txt', `${SHA256} a.iso`, `SHA-256 ${SHA256}`],
  ['CHECKSUM.SHA256-BSD-14.1-amd64', `SHA256 (a.iso) = ${SHA256}`, `SHA-256 ${SHA256}`],
  ['SHA256', `SHA2-256(a.iso)= ${SHA256}`, `SHA-256 ${SHA256}`],
  [
    'X-41-CHECKSUM',
    `-----BEGIN PGP SIGNED MESSAGE-----\n\n# a.iso: 0 bytes\nSHA3-256 (a.iso) = ${SHA256}\n`,
    `SHA3-256 ${SHA256}`,
  ],
  ['a.sha256', `${SHA256} *a.iso`, `SHA-256 ${SHA256}`],
  ['a.iso.sha256', `${SHA256}`, `SHA-256 ${SHA256}`],
  ['a.iso.SHA1', `${SHA1}  /build/out.iso\n`, `SHA-1 ${SHA1}`],
  ['a.iso.sha256sum', `${SHA512}  b.iso\n${SHA256}  x/a.iso\n`, `SHA-256 ${SHA256}`],
  ['a.iso.sha512', `a.iso: ${SHA512.toUpperCase().replace(/(.{8})(.{8})/g, '$1 $2\n  ')}`, `SHA-512 ${SHA512}`],
])('%s', async (name, content, expected) => {
  expect(await sums(site.dir({ 'a.iso': '', [name]: content }))).toEqual([`a.iso ${expected}`]);
});

test('a list is read however it was saved', async () => {
  for (const [form, SHA256SUMS] of Object.entries(savedForms(`${SHA256}  café €\n${SHA256}  z\n`)))
    expect(await sums(site.dir({ 'café €': '', z: '', SHA256SUMS })), form).toHaveLength(2);
});

test('the best algorithm wins, and a line counts only for its own file', async () => {
  const uri = site.dir({
    ...emptyFiles(['a', 'b', 'c', 'C', 'd']),
    MD5SUMS: `${MD5}  a\n${MD5}  b\n${MD5}  c\n<script>  d\n${'z'.repeat(32)}  d\n<b> (d) = ${MD5}`,
    SHA1SUMS: `${SHA1}  b`,
    'a.sha1': SHA1,
    'a.sha256': SHA256,
  });
  expect(await sums(uri)).toEqual([`a SHA-256 ${SHA256}`, `b SHA-1 ${SHA1}`, `c MD5 ${MD5}`]);
  expect(await sums(uri, { hide: 'a b c *SUMS' })).toEqual([]);
});

test('the column is there only if it is asked for and has something, and is never computed', async () => {
  const columns = 'name checksum';
  const uri = site.dir({ a: 'not empty', SHA256SUMS: `${SHA256}  a` });
  expect(await site.text(uri, { columns })).toContain(`<code data-type="SHA-256">${SHA256}</code>`);
  expect(await site.text(uri)).not.toContain(SHA256);
  expect(await site.text(site.dir({ a: '' }), { columns })).not.toContain('class="checksum"');
  expect(await site.names(`${uri}?sort=checksum_desc`)).toEqual(['a', 'SHA256SUMS']);
});

test('release pages and searches have them too, from any depth', async () => {
  const uri = site.dir({
    RULES: 'global recursive 1\nlist \\.(zip|tar)\n suffixes .zip .tar\nignore .',
    ...emptyFiles(['1/a-1.zip', '1/a-1.tar', '2/a-2.zip']),
    '1/SHA256SUMS': `${SHA256}  a-1.zip\n${SHA256}  a-1.tar`,
    MD5SUMS: `${MD5}  2/a-2.zip`,
  });
  const html = await site.text(uri, { rules: 'RULES', columns: 'name checksum' });
  expect([...html.matchAll(/"dcgiChecksum">(.*?) <code>(\w+)/g)].map((found) => found.slice(1).join(' '))).toEqual([
    `MD5 ${MD5}`,
    `.zip SHA-256 ${SHA256}`,
    `.tar SHA-256 ${SHA256}`,
  ]);
  expect(await site.text(uri, { rules: 'RULES' })).not.toContain('<code>');
  expect(await sums(`${uri}?q=zip`, { search: 'on' })).toHaveLength(2);
});

test('one that is too large, a FIFO, or a link out of the tree is logged and passed over', async () => {
  const uri = site.dir({
    ...emptyFiles(['a', 'b']),
    MD5SUMS: `${MD5}  a`,
    SHA1SUMS: { content: `${SHA1}  a\n`, size: 4 * 2 ** 20 },
    SHA256SUMS: { link: site.file('outside', `${SHA256}  a`) },
    'b.sha256': { fifo: true },
  });
  expect(await sums(uri)).toEqual([`a MD5 ${MD5}`]);
  expect(site.log()).toMatch(/SHA1SUMS is not used: .* 4.0 MiB[^]*SHA256SUMS is not used[^]*b\.sha256 is not used/);
});

test('10,000 files are read for one page', async () => {
  const uri = site.dir();
  for (const name of numbered(10001)) {
    fs.writeFileSync(site.path(uri) + name, '');
    fs.writeFileSync(`${site.path(uri)}${name}.md5`, MD5);
  }
  expect(await sums(uri)).toHaveLength(10000);
  expect(site.log()).toContain('at most 10000 files');
});
