// Each statement of docs/security.md, by some of its words, with the tests that prove it.
import fs from 'node:fs';
import { expect, test } from 'vitest';

const RANDOM_TREES = 'nginx/secrets: random tree %d';

// prettier-ignore
const CLAIMS = {
  'Names and contents in the listed tree are not': [RANDOM_TREES, 'browser/modern: shows awkward names literally'],
  'stays text in pages': ['browser/escaping: a name is the same text in every place', 'nginx/http: %s redirects to %s', 'nginx/limits: a name stays one line of the log'],
  'cannot turn the text of a page around': ['nginx/secrets: a name can neither run in a spreadsheet nor turn'],
  'never becomes a regular expression or a path': ['nginx/formats: a glob that would stall', 'nginx/limits: a query is neither a pattern nor a path'],
  'Replies hold no server path': ['nginx/http: but no server path', 'nginx/templates: a faulty template gives a plain 500'],
  'Raw HTML comes only': ['nginx/documents: HTML passes only where the operator named the file'],
  'from a FIFO or a device': ['nginx/http: links, FIFOs and closed directories', 'nginx/rules: one that is %s exposes nothing'],
  'is read through a link': ['nginx/visibility: nothing hidden reaches any output', 'nginx/secrets: print no link to something hidden'],
  'One decision on what is visible': [RANDOM_TREES],
  'where a path really leads': [RANDOM_TREES],
  'A cache inside a served tree': ['nginx/secrets: a cache inside a served tree', 'cli/check-wiring: a cache inside any served tree'],
  'private to nginx': ['nginx/cache: is private to the workers'],
  'Hidden is not protected': ['nginx/limits: what is hidden still downloads'],
  'keeps its row': ['nginx/secrets: takes the rows of links into a hidden pool'],
  'reach past `auth_basic`': ['cli/check-wiring: what a walk would reach past', 'nginx/docs: stay out of a directory behind a login'],
  'Thumbnails reach past': ['cli/check-wiring: a thumbnail of what %s protects'],
  'links are followed as nginx follows them': ['nginx/visibility: $autols_symlinks', 'nginx/drop-in-cases: disable_symlinks'],
  'Patterns match the case': ['nginx/limits: patterns match the case of letters'],
  'is absent everywhere': ['nginx/visibility: %s answers 404', RANDOM_TREES],
  'The top of an `alias`': ['nginx/secrets: a marker does not hide the top'],
  'only directories that hold `.www_browsable`': ['nginx/visibility: browse marked lists only marked'],
  'has no row but lists': ['nginx/visibility: unlinked ones list'],
  'The guard, `autols.hidden`': ['nginx/visibility: the download guard answers', 'nginx/docs: hidden files cannot be downloaded'],
  '`try_files` would choose': ['nginx/wiring: sees what try_files will choose'],
  'whose welcome file is hidden': ['nginx/secrets: keeps back a welcome file'],
  'files of unmarked directories': ['nginx/secrets: refuses the files of other directories'],
  'files of hidden directories through': ['nginx/visibility: the download guard answers'],
  'does not read RULES files': [RANDOM_TREES],
  'The `map` line': ['nginx/wiring: answers for a hidden file as nginx does for a missing one'],
  'part of the cache key': ['nginx/cache: covers every setting', 'nginx/docs: an admin sees more than others'],
  "In an application's tree": ['nginx/docs: the check for pipelines passes'],
  'Each worker has a budget': ['nginx/budget: behind a stalled reader'],
  '503 with Retry-After': ['nginx/budget: behind a stalled reader'],
  'Small listings': ['nginx/budget: small ones go on'],
  'even an expired one': ['nginx/budget: or they get the stored page'],
  'still at work': ['nginx/budget: requests that only wait for work'],
  'that is alone': ['nginx/budget: all is well once it leaves'],
  'A stalled reader holds no lock': ['nginx/budget: readers of a stored page hold no lock'],
  'costs no more work': ['nginx/budget: clients that hang up while they wait', 'nginx/budget: a render stops once its client has gone'],
  'A lock that cannot be had': ['nginx/budget: a stale lock that cannot be removed'],
  '| entries in a directory': ['nginx/http: is refused just past $autols_max_entries'],
  '| a walk of the tree': ['nginx/tree: and says that it stopped', 'nginx/rules: recursion past a limit is refused'],
  '| an archive': ['nginx/archives: is refused before any work', 'nginx/archives: concurrent builds are bounded'],
  '| cached pages': ['nginx/cache: stays within its budget', 'nginx/cache: a page too large for it'],
  '| a page |': ['nginx/templates: a page that would pass 256 MiB'],
  '| a query argument': ['nginx/formats: ?%s is 400', 'nginx/formats: as JSONP with the callback'],
  '| a template': ['nginx/templates: a faulty template gives a plain 500', 'nginx/limits: includes nest'],
  '| a setting': ['nginx/http: a wrong %s is a 500'],
  '| a regular expression': ['nginx/limits: a regular expression'],
  '| recursive RULES inside': ['nginx/limits: recursive RULES nest'],
  '| a RULES file': ['nginx/rules: one that is %s exposes nothing', 'nginx/rules: printfile stops past 4 MiB'],
  'The HTML in a Markdown file': ['browser/readme: of any HTML stays inside its box'],
  '| links in one Markdown file': ['nginx/markdown: links stop being checked'],
  '| a header or README': ['nginx/documents: is linked from one byte over', 'nginx/limits: Markdown that is too intricate'],
  'A thumbnail is sent only': ['nginx/thumbnails: what has been hidden since'],
  '| a thumbnail': ['nginx/thumbnails: never listed or read through a link', 'cli/thumbnails: names what it cannot do'],
  'An archive can be asked only': ['nginx/selection: only what the listing offers'],
  '| a selection': ['nginx/selection: tags name up to 1,000'],
  '| checksums': ['nginx/checksums: one that is too large', 'nginx/checksums: 10,000 files are read'],
  'can hide more, but cannot show more': ['nginx/overrides: is a warning, and changes nothing', 'nginx/overrides: hidden from every output', 'unit/overrides: whatever a file says'],
  '| a `.autols` file': ['nginx/overrides: cannot be told what to hide'],
  'Nothing is written into the tree': ['nginx/editing: nothing is written while it is off', 'nginx/editing: nothing is written through a link'],
  '| an edit': ['nginx/editing: sizes are limited'],
  '| all READMEs': ['nginx/details: shows 100, and links'],
  '| a language file': ['nginx/languages: with %s is an error that names the place'],
  '| `descript.ion`': ['nginx/documents: a descript.ion over 1 MiB'],
  '| HTML titles': ['nginx/documents: titles stop after 10,000 files', 'nginx/documents: only near the start'],
  '| a log line': ['nginx/rules: a long report says how many', 'nginx/limits: the log has 20 warnings'],
  '| a configuration given to': ['unit/limits: a configuration'],
  '| the configuration, as a worker': ['unit/limits: a worker reads'],
  '| a sitemap': ['unit/limits: a sitemap'],
};

/** Paragraphs, items and rows. Quotations are cautions, and promise nothing. */
const STATEMENTS = fs
  .readFileSync('docs/security.md', 'utf8')
  .replace(/^```[^]*?^```/gm, '')
  .split(/\n(?=[\n|-])/)
  .map((text) => text.trim().replace(/\s+/g, ' '))
  .filter((text) => !/^$|^[#>]|:$|^\|(?: What|---)/.test(text));

test('every statement has its tests, and every entry its statement', () => {
  const phrases = Object.keys(CLAIMS);
  expect(STATEMENTS.filter((statement) => !phrases.some((phrase) => statement.includes(phrase)))).toEqual([]);
  expect(phrases.filter((phrase) => !STATEMENTS.some((statement) => statement.includes(phrase)))).toEqual([]);
});

test('those tests exist', () => {
  const isMissing = (reference) => {
    const [, file, title] = /^(.+?): (.*)/.exec(reference);
    const path = [`test/${file}.test.js`, `test/${file}.js`].find(fs.existsSync);
    return !path || !fs.readFileSync(path, 'utf8').includes(title);
  };
  expect(Object.values(CLAIMS).flat().filter(isMissing)).toEqual([]);
});
