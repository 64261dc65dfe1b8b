// Tests that the build refuses a call in which one argument changes an earlier one.
import { expect, test } from 'vitest';
import { lower } from '../../build/lower';

test('the build refuses a call whose argument changes an earlier one', () => {
  const lowered = (call) => lower(`async function g(f, n) { ${call}; }`);
  for (const call of ['f(n, n++)', 'f(n, 0, 1 + (n += 2))', '[1].map(() => f(n, (n = 2)))'])
    expect(() => lowered(call)).toThrow('an argument changes an earlier one');
  for (const call of ['f(n++, n)', 'f(n, () => n++)']) expect(lowered(call)).toContain('n++');
});
