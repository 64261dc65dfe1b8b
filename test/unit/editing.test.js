// Tests that changing lines of a file keeps its encoding and its line endings.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChanges } from '../../src/features/editing/lines';
import { savedForms } from '../support/tree.js';

test('changing lines gives the bytes that an editor would have saved', () => {
  const line = fc.string({ unit: fc.constantFrom(...'ab é€"\x04'), maxLength: 6 }).map((text) => `x${text}`);
  const edits = fc.array(fc.record({ old: line, text: fc.option(fc.oneof(line, fc.constant(''))) }), { maxLength: 5 });
  const property = fc.property(
    edits,
    fc.array(line, { maxLength: 2 }),
    fc.constantFrom(...Object.keys(savedForms(''))),
    (lines, added, form) => {
      const saved = (texts) => savedForms(['first line é', ...texts, ''].join('\n'))[form];
      const replaced = lines.flatMap(({ text }, place) => (text === null ? [] : [{ line: place + 1, text }]));
      const after = [...lines.map(({ old, text }) => text ?? old).filter(Boolean), ...added];
      expect(applyChanges(saved(lines.map(({ old }) => old)), { replaced, added })).toEqual(saved(after));
    },
  );
  fc.assert(property, { seed: 16, numRuns: 1000 });
});
