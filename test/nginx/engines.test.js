// The unit tests run on Node. These feed the same generated input to the engine, and compare.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { rulesTaking } from '../../src/features/rules/assign';
import { parseRules } from '../../src/features/rules/parse';
import { sortByName } from '../../src/listing/order/sort-entries';
import { NO_SCHEDULER } from '../../src/platform/scheduler';
import { oneLine } from '../../src/platform/text/escaping/escape';
import { foldByNormalizing } from '../../src/platform/text/matching/folding';
import { compileGlob } from '../../src/platform/text/matching/glob';
import { INPUTS, LETTERS } from '../support/properties.js';
import { rounds, SEED } from '../support/seeds.js';
import { useSite } from '../support/site.js';
import { emptyFiles } from '../support/tree.js';

const site = useSite();
if (process.env.AUTOLS_RUNS) vi.setConfig({ testTimeout: 600000 });
const samples = (input) =>
  fc
    .sample(input, { seed: SEED, numRuns: Number(process.env.AUTOLS_RUNS ?? rounds(100)) })
    .filter((text) => !/[\0\r]/.test(text));
const NAMES = ['A', 'a', 'a-1', 'aa', 'ab', 'b', 'bé😀'];

test('regular expressions and globs match as on Node', async () => {
  const uri = site.dir(emptyFiles(NAMES));
  for (const pattern of samples(INPUTS.regex)) {
    const rules = parseRules('RULES', `list ${pattern}`);
    expect(await site.names(uri, { rules: site.file('RULES', `list ${pattern}`) }), pattern).toEqual(
      NAMES.filter((name) => rulesTaking(rules, name).length > 0),
    );
  }
  for (const glob of samples(INPUTS.glob).filter(Boolean)) {
    expect(await site.names(`${uri}?P=${encodeURIComponent(glob)}`), glob).toEqual(NAMES.filter(compileGlob(glob)));
  }
});

test.each(['name', 'natural', 'version'])('the %s order is as on Node', async (sort) => {
  const name = fc.array(
    fc.constantFrom(...'a B É ß ж 0 00 7 10 123456789 . - _ 😀 \uffee rc v1 ~ p1 .deb'.split(' ')),
    { minLength: 1, maxLength: 7 },
  );
  const names = [...new Set(fc.sample(name, { seed: SEED, numRuns: 6000 }).map((parts) => `x${parts.join('')}`))];
  const expected = await sortByName(NO_SCHEDULER, names, sort, 0, names.length);
  expect(await site.names(site.dir(emptyFiles(names)), { sort })).toEqual(expected.map(oneLine));
});

test('the filter and the natural order fold every script as the browser does', async () => {
  const names = [
    ...new Set(fc.sample(INPUTS.worldName, { seed: SEED, numRuns: rounds(1500) }).map((text) => `x${text}`)),
  ];
  const uri = site.dir(emptyFiles(names));
  const ordered = await sortByName(NO_SCHEDULER, names, 'natural', 0, names.length);
  expect(await site.names(uri, { sort: 'natural' })).toEqual(ordered);
  for (const text of LETTERS) {
    expect(await site.names(`${uri}?q=${encodeURIComponent(text)}`, { sort: 'natural' }), text).toEqual(
      ordered.filter((name) => foldByNormalizing(name).includes(foldByNormalizing(text))),
    );
  }
});

test("texts that end at a step of the engine's index of characters", async () => {
  const names = [31, 32, 33, 63, 64, 65, 96].map((length) => `${'é'.repeat(length - 1)}"`);
  for (const name of names) {
    const uri = site.dir({ [name]: '', 'README.md': name });
    expect(JSON.parse(await site.text(`${uri}?format=json`))[1].name).toBe(name);
    expect(await site.text(`${uri}?q=${encodeURIComponent(`${name.slice(0, -1)}é`)}`)).toContain(
      `<p>${name.replace('"', '&quot;')}</p>`,
    );
  }
});

test('characters to escape are found anywhere in a long column', async () => {
  const names = Array.from({ length: 120 }, (_, index) => `${'é'.repeat(index)}"\\${index}`);
  const listed = JSON.parse(await site.text(`${site.dir(emptyFiles(names))}?format=json`));
  expect(listed.map(({ name }) => name).toSorted()).toEqual(names.toSorted());
});

// The suite fails any test after which the log has an unexpected error.
test('generated templates, rules, queries and descriptions get an answer that was meant', async () => {
  const uri = site.dir({ '<evil>': '', 'a-1': '' });
  for (const body of samples(INPUTS.template)) {
    const reply = await site.get(uri, {
      templatePath: site.file('page.html', `<!--{EntryLoop}-->${body}<!--{/EntryLoop}-->`),
    });
    expect(reply.text, body).not.toMatch(/<evil|evil>/);
  }
  for (const rules of samples(INPUTS.rules)) await site.ok(uri, { rules: site.file('RULES', rules) });
  for (const query of samples(INPUTS.query)) {
    expect(await site.status(`${uri}?${query.replace(/[^!-~]+|#/g, encodeURIComponent)}`), query).toBeOneOf([
      200, 302, 400, 404,
    ]);
  }
  for (const text of samples(INPUTS.descriptions)) await site.ok(site.dir({ 'descript.ion': text, a: '' }));
});
