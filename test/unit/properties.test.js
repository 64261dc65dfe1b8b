// Tries each property of support/properties.js from a fixed seed.
import fc from 'fast-check';
import { test } from 'vitest';
import { PROPERTIES } from '../support/properties.js';

test.each(Object.keys(PROPERTIES))('%s', async (title) => {
  await fc.assert(PROPERTIES[title], { seed: 1, numRuns: 400 });
});
