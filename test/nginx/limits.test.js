// The limits in docs/security.md that the tests of no single feature cover, each at its boundary where it has one.
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { IS_QUICKJS } from '../support/engine.js';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered, writeTree } from '../support/tree.js';

const site = useSite();
const RULES = { rules: 'RULES' };

test('includes nest 10 deep', async () => {
  const statusAt = (depth) => {
    const templatePath = site.file('0.html', '<!--[Include?File=1.html]-->');
    const files = numbered(depth, (at) => [
      `${at + 1}.html`,
      at + 1 < depth ? `<!--[Include?File=${at + 2}.html]-->` : 'end',
    ]);
    writeTree(dirname(templatePath), Object.fromEntries(files));
    return site.status(site.dir(), { templatePath });
  };
  expect([await statusAt(10), await statusAt(11)]).toEqual([200, 500]);
});

test('a regular expression has up to 4,096 characters', async () => {
  const statusAt = (length) => site.status(site.dir(), { ignores: 'a'.repeat(length) });
  expect([await statusAt(4096), await statusAt(4097)]).toEqual([200, 500]);
});

test('recursive RULES nest 8 deep', async () => {
  const treeOf = (depth) => ({
    ...Object.fromEntries(numbered(depth, (at) => [`${'d/'.repeat(at)}RULES`, 'global recursive 1\nlist .'])),
    [`${'d/'.repeat(depth)}file`]: '',
  });
  expect(await site.names(site.dir(treeOf(8)), RULES)).toEqual([`${'d/'.repeat(8)}file`]);
  expect(await site.status(site.dir(treeOf(9)), RULES)).toBe(403);
});

test('Markdown that is too intricate is shown as text, and logged', async () => {
  expect(await site.text(site.dir({ 'README.md': '*a* `b` '.repeat(12000) }))).toContain('<pre class="plain">');
  expect(site.log()).toContain('README.md is shown as plain text: the text is too intricate');
});

test('the log has 20 warnings of one RULES file, and the count of the rest', async () => {
  await site.ok(site.dir({ RULES: 'mistake\n'.repeat(25) }), RULES);
  expect([site.log().match(/unknown rule/g).length, site.log()]).toEqual([
    20,
    expect.stringContaining('5 more warnings'),
  ]);
});

test('the log names about 1,200 characters of the files that no rule takes, and counts the rest', async () => {
  await site.ok(site.dir({ RULES: 'list nothing', ...emptyFiles(numbered(500)) }), RULES);
  const [, names, more] = /: (file-.*), and (\d+) more$/m.exec(site.log());
  expect(Math.abs(names.length - 1200)).toBeLessThan(250);
  expect(names.split(', ').length + Number(more)).toBe(500);
});

test.each([
  ['q', 'x', 255],
  ['P', 'x', 255],
  ['offset', '9', 9],
  ['limit', '9', 9],
])('the argument %s may repeat "%s" up to %d times', async (name, character, limit) => {
  const statusAt = (length) => site.status(`${site.dir()}?${name}=${character.repeat(length)}`);
  expect([await statusAt(limit), await statusAt(limit + 1)]).toEqual([200, 400]);
});

test('a setting has up to 1,000 items', async () => {
  const statusAt = (count) => site.status(site.dir(), { hide: 'x '.repeat(count) });
  expect([await statusAt(1000), await statusAt(1001)]).toEqual([200, 500]);
});

test('the tags of a template and of its includes count together', async () => {
  const statusWith = (included) => {
    const templatePath = site.file('page.html', `${'<!--[A]-->'.repeat(10000)}<!--[Include?File=more.html]-->`);
    writeTree(dirname(templatePath), { 'more.html': '<!--[A]-->'.repeat(included) });
    return site.status(site.dir(), { templatePath });
  };
  expect([await statusWith(9999), await statusWith(10001)]).toEqual([200, 500]);
  expect(site.log()).toContain('limited to 20000 tags');
});

// QuickJS has a regular expression engine of its own, which never gives up.
test.skipIf(IS_QUICKJS)('a match that PCRE gives up on hides the entry', async () => {
  const uri = site.dir(emptyFiles(['aa!', `${'a'.repeat(60)}!`]));
  expect(await site.names(uri, { ignores: '(a+)+\\z' })).toEqual(['aa!']);
});
