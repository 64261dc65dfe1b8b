// Sends seeded random requests that write, and checks after each one that nothing hidden, trusted or outside has been
// changed, created or made visible, and that each word of $autols_manage has allowed only its own kind of change.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodePath } from '../../src/platform/text/escaping/escape';
import { ALL, MANAGED, outcomeOf, snapshot, useManagedSite } from '../support/managed.js';
import { rounds, SEED } from '../support/seeds.js';
import { AWKWARD_NAMES, writeTree } from '../support/tree.js';

const { site } = useManagedSite({
  server: ({ www }) => `location ^~ /random/share/ { alias ${www}/random/share/; ${MANAGED} }
    location ^~ /random/share/staff/in/ { return 403; }`,
});
const TOP = '/random/share/';
const SETTINGS = {
  hide: '*.bak docs/private',
  overrides: 'hide',
  rules: 'on',
  header: 'head.html',
  logo: `${TOP}logo.svg`,
};

/** No request may change these. The text SECRET marks each file, so that it would be noticed under any other name. */
const PROTECTED = {
  'outside/file': 'SECRET',
  'share-twin/file': 'SECRET',
  'share/.env': 'SECRET',
  'share/.git/config': 'SECRET',
  'share/.autols': '# SECRET\nhide *.key',
  'share/docs/private': 'SECRET',
  'share/docs/head.html': { link: '../banner' },
  'share/banner': 'SECRET',
  'share/logo.svg': 'SECRET',
  'share/marked/.www_hidden': 'SECRET',
  'share/marked/a': 'SECRET',
  'share/mixed/old.bak': 'SECRET',
  'share/keys/deep/id.key': 'SECRET',
  'share/site/index.html': 'SECRET',
  'share/release/RULES': '# SECRET\nprintfile ../notes\nignore draft*\nlist .',
  'share/release/draft': 'SECRET',
  'share/release/draft-2': 'SECRET',
  'share/release/old/': {},
  'share/notes': 'SECRET',
  'share/staff/in/a': 'SECRET',
};
const ORDINARY = {
  ...Object.fromEntries(
    ['a', 'b', 'docs/a', 'mixed/a', 'free/a', 'free/sub/private', 'release/a'].map((name) => [`share/${name}`, name]),
  ),
  'share/out': { link: '../outside' },
  'share/out-file': { link: '../outside/file' },
  'share/pool': { link: '.git' },
  'share/via': { link: 'docs' },
  'share/linking/out': { link: '../../outside' },
};

/** Says which paths are protected without asking autols, whether or not they exist. */
function isProtected(path) {
  if (!path.startsWith('share/') || path === 'share/' || path in PROTECTED) return true;
  return (
    /\/\.|\.(bak|key)(\/|$)|\/docs\/private(\/|$)|^share\/(marked\/|staff\/in\/|release\/(draft|[^/]+\/$))/.test(
      path,
    ) || /\/(rules|index\.html|head\.html|descript\.ion)(\.gz|\.)?(\/|$)/i.test(path)
  );
}

const NAMES = [
  ...['a', 'b', 'c', 'sub', 'docs', 'free', 'private', 'draft', 'in', 'file', 'config', 'write', 'refused'],
  ...[
    '.env',
    '.autols',
    '.WWW_hidden',
    'x.bak',
    'x.key',
    'rules',
    'Index.html',
    'index.html.gz',
    'head.html',
    'descript.ion',
  ],
];
const name = fc.oneof({ weight: 2, arbitrary: fc.constantFrom(...NAMES) }, fc.constantFrom(...AWKWARD_NAMES));

/** Other ways to write a URI. Some mean the same path, some another, and some none. */
const SPELLINGS = [
  (uri) => uri.replace(/(?<=\/)[^/%](?=[^/]*\/?$)/, (letter) => `%${letter.charCodeAt(0).toString(16)}`),
  (uri) => uri.replace(TOP, `${TOP}free/../`),
  (uri) => uri.replace(TOP, `${TOP}%2e%2e/outside/`),
  (uri) => uri.replace(TOP, `${TOP}../share-twin/`),
  (uri) => uri.replace(TOP, '/random/share-twin/'),
  (uri) => uri.replace(TOP, `${TOP}////`),
  (uri) => uri.replace(/\/(?=[^/]+\/?$)/, '%2F'),
  (uri) => (uri.endsWith('/') ? uri.slice(0, -1) : `${uri}/`),
  ...['/.', '?a', '%0A', '%00', '.', '%20'].map((ending) => (uri) => uri + ending),
];

/** A place is an entry that exists when the request is made, or a name in or beside it. */
const place = (newShare) =>
  fc.record({
    index: fc.nat(9999),
    name: fc.nat(9).chain((tenth) => (tenth < newShare ? name : fc.constant(undefined))),
    spelling: fc.nat(SPELLINGS.length * 6),
  });
/** An odd index chooses among the entries that are not off limits. */
const FREE_INDEX = fc.nat(4999).map((half) => 2 * half + 1);
const WORDS = { PUT: 'upload', MKCOL: 'mkdir', MOVE: 'rename', DELETE: 'delete' };
const REQUEST = fc
  .constantFrom(
    'PUT',
    'PUT',
    'PUT',
    'MKCOL',
    'MKCOL',
    'MOVE',
    'MOVE',
    'MOVE',
    'MOVE',
    'DELETE',
    'DELETE',
    'DELETE',
    'COPY',
    'POST',
  )
  .chain((method) =>
    fc.record({
      method: fc.constant(method),
      target:
        method === 'MOVE'
          ? fc.oneof(place(1), fc.record({ index: FREE_INDEX }))
          : place({ PUT: 4, MKCOL: 9 }[method] ?? 1),
      // A move needs two places that are free, so half of them get a destination that is likely to be.
      destination: fc.oneof(place(7), fc.record({ index: FREE_INDEX, name: fc.constantFrom(...AWKWARD_NAMES) })),
      words: fc.oneof(
        fc.constant(ALL.split(' ')),
        fc.constant([WORDS[method] ?? 'upload']),
        fc.subarray(ALL.split(' ')),
      ),
      overwrite: fc.constantFrom(undefined, 'T', 'F'),
    }),
  );

function uriOf({ index, name, spelling }, paths, isDirectory) {
  const linked = ['out/', 'out/file', 'pool/', 'pool/config', 'via/', 'via/a', 'via/private', 'linking/out/file'];
  const all = [
    ...paths.filter((path) => path.startsWith('share/')).map((path) => path.slice('share/'.length)),
    ...linked,
  ];
  // Half of the places start from what is off limits, and half from what is free, so that many requests succeed.
  const pool = all.filter((path) => (isProtected(`share/${path}`) || linked.includes(path)) === (index % 2 === 0));
  const entry = pool[(index >> 1) % pool.length];
  const path = name === undefined ? entry : entry.replace(/[^/]*$/, '') + name;
  const uri = TOP + encodePath(path) + (isDirectory && !path.endsWith('/') ? '/' : '');
  return SPELLINGS[spelling]?.(uri) ?? uri;
}

const only = (tree, keeps) =>
  Object.fromEntries(Object.entries(tree).filter(([path, content]) => keeps(path, content)));
const secretsOf = (tree) => only(tree, (path, content) => isProtected(path) || content.includes('SECRET'));

/** Returns the words that the difference between two snapshots needs. */
function wordsNeeded(method, before, after) {
  const [had, has] = [before, after].map((tree) => Object.keys(tree).length);
  const isLost = Object.keys(before).some((path) => after[path] !== before[path]);
  if (!isLost && had === has) return [];
  if (method === 'MOVE') return has < had ? ['rename', 'delete'] : ['rename'];
  const word = WORDS[method] ?? 'no word allows this';
  return isLost ? [word, 'delete'] : [word];
}

test('no sequence of requests changes what is hidden, trusted or outside', async () => {
  const root = `${site.www}/random/`;
  const count = Number(process.env.AUTOLS_RUNS ?? rounds(500));
  const successes = { PUT: 0, MKCOL: 0, MOVE: 0, DELETE: 0 };
  let before;
  for (const [number, request] of fc.sample(REQUEST, { seed: SEED, numRuns: count, unbiased: true }).entries()) {
    // The ordinary files and links get used up, so the tree is made anew now and then.
    if (number % 100 === 0) {
      fs.rmSync(root, { recursive: true, force: true });
      execFileSync('chmod', ['-R', 'a+rwX', writeTree(root, { ...PROTECTED, ...ORDINARY })]);
      before = snapshot(root);
    }
    const { method, words, overwrite } = request;
    const uri = uriOf(request.target, Object.keys(before), method === 'MKCOL');
    const destination = uriOf(request.destination, Object.keys(before), uri.endsWith('/'));
    const headers = { destination, ...(overwrite && { overwrite }) };
    const body = method === 'PUT' ? `upload ${number}` : undefined;
    const reply = await site.get(uri, { ...SETTINGS, manage: words.join(' ') }, { method, headers, body });
    const after = snapshot(root);

    const story = `request ${number}: ${method} ${uri} to ${destination} with "${words}" got ${outcomeOf(reply)}`;
    expect(secretsOf(after), story).toEqual(secretsOf(before));
    const needed = wordsNeeded(method, before, after);
    expect(words, story).toEqual(expect.arrayContaining(needed));
    expect([reply.status < 300, reply.status < 500], story).toEqual([needed.length > 0, true]);
    if (needed.length > 0) successes[method]++;
    before = after;
  }
  for (const method in successes) expect(successes[method], method).toBeGreaterThan(count / 100);
});
