// Tests the parser of checksum files with generated names and lines.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLine } from '../../src/features/checksums/parse';

const DIGEST = 'ab'.repeat(32);
const texts = fc.string({ unit: fc.constantFrom(...'ab (=)*\\\nn.<'), minLength: 1 });

test('a name comes back from either form, as coreutils escapes it', () => {
  const property = fc.property(texts, fc.boolean(), (inner, isBsd) => {
    const name = `x${inner}x`;
    const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
    const line = (escaped === name ? '' : '\\') + (isBsd ? `SHA256 (${escaped}) = ${DIGEST}` : `${DIGEST}  ${escaped}`);
    expect(parseLine(line, '')).toEqual({ name, algorithm: 'SHA-256', digest: DIGEST });
  });
  fc.assert(property, { seed: 15, numRuns: 1000 });
});

test('whatever a line holds, the algorithm is one word and the digest is hexadecimal', () => {
  const property = fc.property(texts, texts, texts, (first, second, third) => {
    const { algorithm = 'none', digest = DIGEST } =
      parseLine(`${first}(${second})=${DIGEST}${third.slice(3)}`, '') ?? {};
    expect(`${algorithm} ${digest}`).toMatch(/^[\w-]+ [0-9a-f]+$/);
  });
  fc.assert(property, { seed: 15, numRuns: 1000 });
});
