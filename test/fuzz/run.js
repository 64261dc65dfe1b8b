// Runs the properties of support/properties.js for longer than the test suite does.
// npm run fuzz [-- SECONDS [WORD]]: tries each property whose title has WORD for SECONDS, from a fresh seed.
import fc from 'fast-check';
import { PROPERTIES } from '../support/properties.js';

const [seconds = '60', word = ''] = process.argv.slice(2);

for (const [title, property] of Object.entries(PROPERTIES).filter(([name]) => name.includes(word))) {
  const result = await fc.check(property, { numRuns: Infinity, interruptAfterTimeLimit: Number(seconds) * 1000 });
  const hasFailed = result.counterexample !== null;
  console.log(`${hasFailed ? 'FAILED' : 'held'} after ${result.numRuns} inputs: ${title}`);
  if (!hasFailed) continue;
  console.log(`  seed ${result.seed}: ${fc.stringify(result.counterexample)}\n  ${result.errorInstance}`);
  process.exitCode = 1;
}
