// Tests the two steps of the build that rearrange code: moving lazy functions into scopes, and shortening names.
import { statSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { withLazyFunctions } from '../../build/lazy';
import { shrink } from '../../build/shrink';

/** Runs a bundle that exports `main`, and returns what it has logged. */
function run(code) {
  const logged = [];
  runInNewContext(code.replace(/export \{ main \};/, 'main();'), { log: (item) => logged.push(item) });
  return logged;
}

// A long scope is moved to the top level, but only if it shares no variable that changes.
test.each([
  ['a short one', '', 'count += amount'],
  ['a long one', 'x'.repeat(20000), 'add(amount)'],
  ['a long one that assigns', 'x'.repeat(20000), 'count += amount'],
])('a lazy function starts what only it needs, once, and shares the variables of its caller: %s', (_, text, adding) => {
  const bundle = `
    // src/count.ts
    var count = 0;
    function add(amount) { count += amount; }
    // src/rare.ts
    var table = log("table");
    log("effect");
    function rare(step) { "use lazy"; var text = "${text}", amount = step * table; ${adding}; }
    // src/never.ts
    var unused = log("unused");
    function never() { "use lazy"; return unused; }
    // src/handlers.lazy.ts
    function handle(isOdd) { log("start"); add(0); rare(1); rare(2); log(count); if (isOdd) never(); }
    // src/main.ts
    function main() { handle(false); }
    export { main };`;
  expect(run(withLazyFunctions(bundle))).toEqual(['start', 'table', 'effect', 6]);
});

test.each([
  ['// src/a.lazy.ts\nvar main = 1;\n// src/b.ts\nexport { main };', 'src/a.lazy.ts: only a function'],
  ['// src/a.ts\nvar main = () => { "use lazy"; };\nexport { main };', "src/a.ts: 'use lazy' must start a function"],
])('the build refuses what cannot be lazy: %j', (bundle, message) => {
  expect(() => withLazyFunctions(bundle)).toThrow(message);
});

// Every worker holds the bundle, and one import of a lazy module from the wrong place copies most of it.
test('the bundle is smaller than 2 MB', () => {
  expect(statSync('dist/autols.js').size).toBeLessThan(2e6);
});

test('local variables get short names that hide nothing, and functions keep theirs', () => {
  const code = shrink(`
    var a = 1;
    function outer(first, second) {
      var inner = (third) => { try { throw third; } catch (error) { first += error; return { first, second, a }; } };
      return inner(10);
    }
    log(outer(2, 3));`);
  expect(run(code)).toEqual([{ first: 12, second: 3, a: 1 }]);
  expect(code).toMatch(/outer\(\w,\w\)[^]*inner=/);
});
