// The statements of docs/security.md that no feature's own tests come to.
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered, writeTree } from '../support/tree.js';

const site = useSite();
const RULES = { rules: 'RULES' };

test('a name stays one line of the log', async () => {
  await site.ok(site.dir({ RULES: 'list nothing', 'a\n[emerg] \x1b[2J': '' }), RULES);
  expect(site.log()).toMatch(/^.*: a␊\[emerg\] ␛\[2J\n$/);
});

test('a query is neither a pattern nor a path', async () => {
  site.dir({ 'app-1.0': '' }, 'beside');
  const uri = site.dir(emptyFiles(['a.c', 'abc']));
  expect([await site.names(`${uri}?q=a.c`), await site.names(`${uri}?P=a.c`), await site.names(`${uri}?q=(`)]).toEqual([
    ['a.c'],
    ['a.c'],
    [],
  ]);
  expect([await site.status(`${uri}?latest=../beside/*`), await site.names(`${uri}?P=../*`)]).toEqual([404, []]);
});

test('what is hidden still downloads without the guard', async () => {
  const uri = site.dir({ '.dot': 'dot', 'marked/.www_hidden': '', 'marked/file': 'file' });
  expect([await site.names(uri), await site.text(`${uri}.dot`), await site.text(`${uri}marked/file`)]).toEqual([
    [],
    'dot',
    'file',
  ]);
});

test('patterns match the case of letters', async () => {
  const uri = site.dir(emptyFiles(['a.bak', 'b.BAK']));
  expect([await site.names(uri, { hide: '*.bak' }), await site.names(uri, { ignores: '(?i)bak' })]).toEqual([
    ['b.BAK'],
    [],
  ]);
});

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
