// Tests that the short tags, which stand for selected entries in a URL, differ for similar names.
import { expect, test } from 'vitest';
import { tagOf } from '../../src/platform/text/hashing/name-tag';
import { numbered } from '../support/tree.js';

test('the tags of similar names differ', () => {
  const names = ['IMG_#.JPG', '#', 'a-#.tar.gz', `#${'x'.repeat(60)}`].flatMap((shape) =>
    numbered(50000, (index) => shape.replace('#', index)),
  );
  expect(new Set(names.map(tagOf)).size).toBe(names.length);
});
