// Tests the output formats against nginx's own autoindex, how a format is chosen, and sorting, filtering and paging.
import { beforeAll, describe, expect, test } from 'vitest';
import { READS_INVALID_BYTES } from '../support/engine.js';
import { hrefsIn, rowLinks } from '../support/http.js';
import { useSite } from '../support/site.js';
import { AWKWARD_NAMES, emptyFiles, invalidByte } from '../support/tree.js';

const REAL = {
  html: 'charset utf-8;',
  bytes: '',
  short: 'charset utf-8; autoindex_exact_size off;',
  local: 'charset utf-8; autoindex_localtime on;',
  json: 'autoindex_format json;',
  jsonp: 'autoindex_format jsonp;',
  xml: 'autoindex_format xml;',
};

// The real module answers under the same URI, on a server that the Host header picks.
const site = useSite({
  env: { TZ: 'Europe/Berlin' },
  servers: ({ www }) =>
    Object.entries(REAL).map(([name, directives]) => `server_name ${name}; root ${www}; autoindex on; ${directives}`),
});

describe("the same bytes as nginx's autoindex", () => {
  const sizes = [
    0,
    9999,
    10000,
    10751,
    10752,
    2 ** 20 - 1,
    2 ** 20,
    1.5 * 2 ** 20,
    2 ** 30 - 1,
    2 ** 30,
    5.5 * 2 ** 30,
  ];
  const lengths = [46, 47, 48, 49, 50, 51];
  const valid = {
    ...emptyFiles([...AWKWARD_NAMES, '\uffee', 'tab\tnew\nline\x7f', '.dot', 'B', 'a', 'a.b']),
    ...Object.fromEntries(sizes.map((size) => [`size-${size}`, { size, mtime: 1689412345 }])),
    ...Object.fromEntries(
      lengths.flatMap((length) =>
        ['d', 'é', '&'].flatMap((letter) => [
          [`${letter.repeat(length)}/`, {}],
          [`${letter.repeat(length - 1)}f`, ''],
        ]),
      ),
    ),
    'a-dir/': { mtime: 1705312345 },
    old: { mtime: -1e6 },
    dangling: { link: 'nowhere' },
    loop: { link: 'loop' },
    'to-dir': { link: 'a-dir' },
    fifo: { fifo: true },
  };
  const invalid = emptyFiles([
    ...(READS_INVALID_BYTES ? [`caf${invalidByte(0xe9)}`, `${'é'.repeat(30)}${invalidByte(0xff)}`] : []),
    'cafz',
    'café',
  ]);
  const uris = {};
  beforeAll(() => {
    uris.valid = site.dir(valid, 'a <dir> & "é"');
    uris.controls = site.dir(emptyFiles(['\x01\x1f\b\f\r']));
    uris.invalid = site.dir(invalid, `dir${invalidByte(0xe9)}`);
    uris.empty = site.dir();
  });

  async function compare(host, uri, settings) {
    const [ours, theirs] = await Promise.all([site.get(uri, settings), site.get(uri, {}, { headers: { host } })]);
    expect(ours.status).toBe(theirs.status);
    if (theirs.status !== 200) return;
    expect(ours.body.toString('latin1')).toBe(theirs.body.toString('latin1'));
    expect(ours.headers['content-type']).toContain(theirs.headers['content-type']);
  }

  test.each([
    ['html', {}],
    ['bytes', { charset: 'off' }],
    ['short', { sizes: 'binary' }],
    ['local', { localTime: 'on' }],
  ])('as HTML: %s', async (host, settings) => {
    for (const uri of Object.values(uris)) await compare(host, uri, { theme: 'autoindex', ...settings });
  });

  test.each(['json', 'xml'])('as %s', async (format) => {
    for (const uri of [uris.valid, uris.empty, ...(format === 'json' ? [uris.controls] : [])])
      await compare(format, uri, { format });
  });

  test.each(['', 'a.b_1', 'bad()', '%41', 'x'.repeat(128), 'x'.repeat(129)])(
    'as JSONP with the callback "%s"',
    async (callback) => {
      await compare('jsonp', `${uris.valid}?callback=${callback}`, { format: 'jsonp' });
    },
  );

  test('except where that would be invalid', async () => {
    const strictly = async (uri) => new TextDecoder('utf-8', { fatal: true }).decode((await site.ok(uri)).body);
    expect(JSON.parse(await strictly(`${uris.invalid}?format=json`))).toHaveLength(Object.keys(invalid).length);
    expect(await strictly(`${uris.invalid}?format=xml`)).toContain('>café</file>');
    expect(await strictly(`${uris.controls}?format=xml`)).not.toMatch(/[\x00-\x08\x0b\x0c\x0e-\x1f]/);
  });
});

describe('choosing a format', () => {
  test.each([
    ['', '*/*', {}, 'text/html'],
    ['', 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', {}, 'text/html'],
    ['', 'application/json, text/plain, */*', {}, 'application/json'],
    ['', 'text/html;q=0.5, Text/Plain', {}, 'text/plain'],
    ['', 'application/json;q=0', {}, 'text/html'],
    ['', 'application/xml', {}, 'text/xml'],
    ['?format=xml', 'application/json', {}, 'text/xml'],
    ['', 'text/html', { format: 'json' }, 'application/json'],
    ['?format=html', '*/*', { format: 'json' }, 'text/html'],
    ['?callback=f', 'application/json', {}, 'application/json'],
    ['', 'application/json', { formats: 'off' }, 'text/html'],
  ])('%s with Accept: %s and %o is %s', async (query, accept, settings, type) => {
    const { headers } = await site.ok(site.dir() + query, settings, { headers: { accept } });
    expect(headers['content-type'].split(';')[0]).toBe(type);
    expect(headers.vary).toBe(query.includes('format') || Object.keys(settings).length > 0 ? undefined : 'Accept');
  });

  test.each([
    'format=jsonp&callback=f',
    'format=%3Cb%3E',
    'limit=-1',
    'offset=1e9',
    `q=${'x'.repeat(256)}`,
    `P=${'*'.repeat(256)}`,
  ])('?%s is 400', async (query) => {
    const reply = await site.get(`${site.dir()}?${query}`);
    expect([reply.status, reply.headers['content-type']]).toEqual([400, 'text/plain; charset=utf-8']);
    expect(reply.text).toMatch(/^The "\w+" argument /);
  });

  test('text has one line for each name', async () => {
    expect(await site.text(`${site.dir({ 'd/': {}, 'a\nb\x1b[0m': '', 'c <': '' })}?format=text`)).toBe(
      'd/\na␊b␛[0m\nc <\n',
    );
  });
});

describe('orders', () => {
  test.each([
    ['natural', ['1.png', '101.png', '201.png', '1001.png']],
    ['natural', ['Fan', 'FIRST', 'fumble', 'Fuzzy']],
    ['natural', ['eclair', 'Éclairs', 'e\u0301cole', 'edge', 'Straße', 'strata', 'Việt', 'view', 'zebra', 'яблоко']],
    [
      'natural',
      [
        'a',
        'a0',
        'a00',
        'a01',
        'a1',
        'a1b',
        'a2',
        `a${'9'.repeat(8)}`,
        `a${'1'.repeat(9)}`,
        `a${'9'.repeat(30)}`,
        `a1${'0'.repeat(30)}`,
        `a1${'0'.repeat(29)}1`,
        'ab',
      ],
    ],
    ['name', ['B', 'a', 'a b', 'a.b', 'é', '\uffee', '😀']],
    [
      'version',
      [
        'README',
        'x-1.7.tgz',
        'x-1.7.1.pre1.tgz',
        'x-1.7.1.rc1.tgz',
        'x-1.7.1.rc2.tgz',
        'x-1.7.1.tgz',
        'x-1.9.tgz',
        'x-1.10.tgz',
      ],
    ],
  ])('%s: %j', async (sort, names) => {
    const uri = site.dir(emptyFiles(names));
    expect(await site.names(uri, { sort })).toEqual(names);
    expect(await site.names(uri, { sort: `${sort}_desc` })).toEqual(names.toReversed());
  });

  test('natural is the default of the modern page alone, and the parent row stays first', async () => {
    const uri = site.dir(emptyFiles(["'Trial.mp4", '(1080p', 'a10', 'a9', 'B']));
    expect(rowLinks(await site.text(uri))).toEqual(['%27Trial.mp4', '%281080p', 'a9', 'a10', 'B']);
    expect(hrefsIn(await site.text(uri, { theme: 'classic' }))).toEqual([
      '../',
      '%27Trial.mp4',
      '%281080p',
      'B',
      'a10',
      'a9',
    ]);
    expect(hrefsIn(await site.text(uri, { theme: 'classic', sort: 'name_desc' }))[0]).toBe('../');
  });

  describe('from the query', () => {
    const tree = {
      'm/': { mtime: 50 },
      'a10.zip': { size: 30, mtime: 10 },
      'a9.txt': { size: 10, mtime: 30 },
      'B.png': { size: 10, mtime: 20 },
      'z.txt': { size: 20, mtime: 30 },
    };
    beforeAll(() => site.dir(tree, 'query'));

    test.each([
      ['', 'm/ B.png a10.zip a9.txt z.txt'],
      ['C=N;O=D', 'm/ z.txt a9.txt a10.zip B.png'],
      ['C=S&O=A', 'm/ B.png a9.txt z.txt a10.zip'],
      ['C=S;O=D', 'm/ a10.zip z.txt B.png a9.txt'],
      ['C=S;O=A;V=1', 'm/ a9.txt B.png z.txt a10.zip'],
      ['C=M&O=D', 'm/ a9.txt z.txt B.png a10.zip'],
      ['C=T', 'm/ a9.txt z.txt B.png a10.zip'],
      ['C=T&O=D', 'm/ a10.zip B.png a9.txt z.txt'],
      ['C=D&O=D', 'm/ a9.txt z.txt B.png a10.zip'],
      ['V=1', 'm/ a9.txt a10.zip B.png z.txt'],
      ['N=D', 'm/ z.txt a9.txt a10.zip B.png'],
      ['M=A', 'm/ a10.zip B.png a9.txt z.txt'],
      ['sort=time&order=desc', 'm/ a9.txt z.txt B.png a10.zip'],
      ['sort=size&order=asc&limit=2&offset=1', 'B.png a9.txt'],
      ['offset=4', 'z.txt'],
      ['offset=99', ''],
      ['P=a[0-9].*', 'a9.txt'],
      ['q=b.P', 'B.png'],
      ['q=.*', ''],
      ['q=%FF%', ''],
      ['C=X&O=Y&sort=other&unknown=1&constructor=1', 'm/ B.png a10.zip a9.txt z.txt'],
    ])('?%s', async (query, expected) => {
      expect((await site.names(`/query/?${query}`, { descriptions: '*.txt=Words *.png=Picture' })).join(' ')).toBe(
        expected,
      );
    });

    test('directories can sort among the files', async () => {
      expect((await site.names('/query/', { directoriesFirst: 'off' })).join(' ')).toBe(
        'B.png a10.zip a9.txt m/ z.txt',
      );
    });

    test('F=0 is a bare list', async () => {
      expect(await site.text('/query/?F=0')).toMatch(/<ul>\n<li><a href="..\/">..\/<\/a><\/li>\n<li><a href="m\/">/);
    });

    test.each(['modern', 'classic', 'autoindex'])('following "next" in %s reaches every entry once', async (theme) => {
      const seen = [];
      for (let next = '?sort=size_desc'; next;) {
        const { text, headers } = await site.ok(`/query/${next}`, { pageSize: 2, theme });
        seen.push(...hrefsIn(text).filter((href) => !/^[.?]/.test(href)));
        next = /href="([^"]*)" rel="next"/.exec(text)?.[1].replaceAll('&amp;', '&');
        expect([headers['x-total-count'], headers.link]).toEqual(['5', next && `<${next}>; rel="next"`]);
      }
      expect(seen).toEqual([
        'm/',
        'a10.zip',
        'z.txt',
        ...(theme === 'modern' ? ['a9.txt', 'B.png'] : ['B.png', 'a9.txt']),
      ]);
    });

    test('a glob that would stall a backtracking matcher is answered', async () => {
      const uri = site.dir(emptyFiles(['a'.repeat(255)]));
      for (const glob of [`${'*a'.repeat(120)}b`, `${'*?'.repeat(120)}b`])
        expect(await site.names(`${uri}?P=${glob}`)).toEqual([]);
    });
  });
});
