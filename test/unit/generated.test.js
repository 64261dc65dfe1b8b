// Tests that the generated files are current, and that the icons and the manual keep up with the code.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { GENERATED } from '../../build/generated';
import { ICON_NAMES } from '../../src/config/settings/icons.baked';
import { VARIABLES } from '../../src/output/template/variables';

const read = (path) => fs.readFileSync(path, 'utf8');

test.each(Object.keys(GENERATED))('%s is current; "npm run generate" makes it so', (path) => {
  expect(read(path)).toBe(GENERATED[path]());
});

test('every family of file types has an icon', () => {
  expect(ICON_NAMES.filter((name) => !new RegExp(`\\.${name}[ ,]`).test(read('templates/modern/icons.css')))).toEqual(
    [],
  );
});

test('every template variable is in the manual', () => {
  expect(Object.keys(VARIABLES).filter((name) => !read('docs/templates.md').includes(`\`${name}\``))).toEqual([]);
});

test('the policy still allows the styles and scripts of released templates, of which operators have copies', () => {
  const released = read('test/released/autols-csp-e9ea7fa.conf').match(/sha256-[^']+/g);
  expect(read('nginx/autols-csp.conf').match(/sha256-[^']+/g)).toEqual(expect.arrayContaining(released));
});
