// Tests with generated `.autols` files that none can set more than it is allowed to.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OVERRIDABLE } from '../../src/config/settings/choices';
import { readSettings } from '../../src/config/settings/read';
import { parseOverrides } from '../../src/listing/overrides/file';
import { settingNamed } from '../../src/listing/overrides/allowed-values';

test('whatever a file says, it sets only allowed names, and names no path, URL or HTML', () => {
  const operator = readSettings({ autols_overrides: OVERRIDABLE.join(' '), autols_page_size: '9' });
  const words = fc.constantFrom(
    ...`${OVERRIDABLE.join(' ')} root __proto__ set $autols_ / .. a.html a.md * = : " ' ; off on 10 a=/x [ %`.split(
      ' ',
    ),
    ' ',
    ' ',
    '\n',
  );
  const line = fc.tuple(fc.constantFrom(...OVERRIDABLE, ''), fc.string({ unit: words, maxLength: 6 }));
  const property = fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
    const { values } = parseOverrides(lines.map((parts) => parts.join(' ')).join('\n'), '', operator);
    const { header = [], readme = [], footer = [], icons = [], pageSize = 9 } = values;
    expect(OVERRIDABLE.map(settingNamed)).toEqual(expect.arrayContaining(Object.keys(values)));
    expect([...header, ...readme, ...footer].filter((name) => name.includes('/') || !/[[*?]/.test(name))).toEqual([]);
    expect([icons.filter(({ value }) => /\W/.test(value)), pageSize > 0 && pageSize <= 9]).toEqual([[], true]);
  });
  fc.assert(property, { seed: 16, numRuns: 3000 });
});
