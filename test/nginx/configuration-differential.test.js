// Generates configurations from constructs that autols knows and some that it does not, loads each both with autoindex
// and with autols, and then damages or edits the files. autols must never list a directory that autoindex does not.
// AUTOLS_SEED and AUTOLS_RUNS make it try more.
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isOurListing, useReloadableNginx, WELCOMES } from '../support/reloadable.js';
import { rounds, SEED } from '../support/seeds.js';

const nginx = useReloadableNginx({ ports: 4 });

const ROUNDS = Number(process.env.AUTOLS_RUNS ?? rounds(10));
const DIRECTORIES = ['plain', ...WELCOMES.map((name) => name.replace('.', '-'))];

const oneOf = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary) => fc.oneof(fc.constant(''), arbitrary);
const seldom = (arbitrary) => fc.oneof({ arbitrary: fc.constant(''), weight: 3 }, arbitrary);

const indexLine = fc.oneof(
  fc.shuffledSubarray(WELCOMES, { minLength: 1, maxLength: 2 }).map((names) => `index ${names.join(' ')};`),
  oneOf(
    'index $1.php;',
    'index $page;',
    'index ${stem}.php;',
    '"index" \'main.php\';',
    'index a\u00a0#b index.php\n;',
    'index none # index.html\n main.php;',
  ),
);
const snippet = oneOf('include snippets/a.conf;', 'include snippets/*.inc;', 'include deep/link/../b.inc;');
const everyDirectory = seldom(fc.constant('index none /index-php/index.php;'));
const settings = maybe(fc.oneof(indexLine, indexLine, snippet, snippet, everyDirectory));
const tryFiles = seldom(
  oneOf('$uri $uri/ =404', '$uri $uri/main.php $uri/ =404', '$uri/default.htm $uri/ @named', '/plain/ $uri/ =404').map(
    (names) => `try_files ${names};`,
  ),
);
const selector = oneOf(
  '/index-php/',
  '= /main-php/',
  '^~ /index',
  '/default',
  '~ ^/(\\w+)-php/',
  '~* ^/(MAIN|Start)-',
  '~ ^/(?<stem>\\w+)-php/$',
  '~ "(?x) ^/ (index) - "',
  '~ ^/(\\pL+)-php',
  '~ ^/(\\w++)x-php/',
  '~ ^/(?>i|in)dex-',
  '~ (?i)^/[0-Z]+-htm',
  '~ ^/(in)dex.*\\1?',
  '~ \\.php$',
);
const redirection = seldom(
  oneOf(
    'error_page 418 = @named; if ($uri ~ -php/$) { return 418; }',
    'rewrite ^/start-html/$ /index-php/ last;',
    'if ($uri = /default-htm/) { rewrite ^ /main-php/ last; }',
  ),
);
const body = fc.tuple(settings, tryFiles, oneOf('LIST', 'LIST', 'LIST', '')).map((parts) => parts.join(' '));
const locations = fc.uniqueArray(fc.tuple(selector, body), { maxLength: 3, selector: ([text]) => text });

const server = fc.record({
  name: oneOf('server_name a;', 'server_name A b;', 'server_name .a;', 'server_name c a;', 'server_name ~^d;', ''),
  settings,
  redirection,
  body,
  named: settings,
  locations,
});
const serverText = (listen, parts) => `server {
  listen ${listen}; ${parts.name} root WWW; ${parts.settings}
  location / { ${parts.redirection} ${parts.body} }
  location @named { ${parts.named} ${parts.named && 'LIST'} }
  ${parts.locations.map(([text, inside]) => `location ${text} { ${inside} }`).join('\n')}
}\n`;

const FILES = ['sites/http.conf', 'sites/0.conf', 'sites/1.conf', 'sites/2.conf', 'snippets/a.conf', 'snippets/b.inc'];
const EDITS = {
  typo: (path) => fs.appendFileSync(path, '\n"'),
  emptied: (path) => fs.writeFileSync(path, ''),
  removed: (path) => fs.rmSync(path),
  'without index': (path) => fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(/"?index"? [^;]*;/g, '')),
  closed: (path) => fs.chmodSync(path, 0o600),
};

const round = fc.record({
  http: maybe(indexLine),
  snippets: fc.tuple(indexLine, indexLine),
  servers: fc.array(server, { minLength: 3, maxLength: 3 }),
  way: oneOf('include autols/autols.conf;', 'if (-d $request_filename) { js_content autols.list; }'),
  unreadable: seldom(oneOf(...FILES, 'snippets/')),
  edit: fc.option(fc.tuple(oneOf(...Object.keys(EDITS)), oneOf(...FILES)), { freq: 2 }),
  crashes: fc.boolean(),
});

/** The first two servers share a port on different addresses, and the third has its own port. */
const addresses = (port) => [`127.0.0.1:PORT${port}`, `127.0.0.2:PORT${port}`, `127.0.0.1:PORT${port + 1}`];

function filesOf({ http, snippets, servers, way, unreadable }) {
  const files = {
    'sites/http.conf': `map $uri $page { ~start start.html; default main.php; } map "" $stem { default index; } ${http}`,
    'snippets/a.conf': snippets[0],
    'snippets/b.inc': snippets[1],
    'snippets/inner/': {},
    'deep/link': { link: '../snippets/inner' },
  };
  servers.forEach((parts, at) => {
    files[`sites/${at}.conf`] =
      serverText(addresses(1)[at], parts).replaceAll('LIST', 'autoindex on;') +
      serverText(addresses(3)[at], parts).replaceAll('LIST', way);
  });
  if (unreadable) files[unreadable] = { content: files[unreadable], mode: unreadable.endsWith('/') ? 0o700 : 0o600 };
  return files;
}

test('autols lists no directory that autoindex does not', { timeout: ROUNDS * 30000 }, async () => {
  // Nobody can guess "start.html" once the only line that names it is lost, so a worker has seen it before.
  await nginx.load({
    'sites/site.conf':
      'server { listen 127.0.0.1:PORT; server_name site; root WWW; index start.html; location / { include autols/autols.conf; } }',
  });
  expect(await nginx.outcome('/plain/')).toBe('listed');

  const listed = { autoindex: 0, autols: 0 };
  for (const [number, sample] of fc.sample(round, { seed: SEED, numRuns: ROUNDS }).entries()) {
    const files = filesOf(sample);
    await nginx.load(files);
    if (sample.edit) EDITS[sample.edit[0]](nginx.path(sample.edit[1]));
    if (sample.edit && sample.crashes) await nginx.crash();
    for (const [at, address] of addresses(1).entries()) {
      for (const directory of DIRECTORIES) {
        const [theirs, ours] = await Promise.all(
          [0, 2].map((first) =>
            nginx.get(`/${directory}/`, 'a', { host: address.split(':')[0], port: nginx.ports[first + (at >> 1)] }),
          ),
        );
        const isTheirListing = theirs.text.includes('<h1>Index of');
        listed.autoindex += isTheirListing;
        listed.autols += isOurListing(ours);
        const showsMore = !isTheirListing || (ours.text.includes('backup.sql') && !theirs.text.includes('backup.sql'));
        // Whether a lost line sent every directory elsewhere cannot be known, and `plain` has no welcome file.
        const isKnowable = directory !== 'plain' || !(sample.edit || sample.unreadable);
        if (isOurListing(ours) && showsMore && isKnowable) {
          const state = JSON.stringify({ ...sample, servers: undefined });
          expect.fail(
            `round ${number} of seed ${SEED} lists /${directory}/\n${state}\n${files[`sites/${at}.conf`].content ?? files[`sites/${at}.conf`]}`,
          );
        }
      }
    }
  }
  // Refusing everything would pass the comparison too. The share that is rightly refused varies with the seed.
  expect(listed.autols).toBeGreaterThan(listed.autoindex / (SEED === 1 ? 4 : 10));
  expect(nginx.server.log()).not.toMatch(/js (call )?exception|unexpected error/);
});
