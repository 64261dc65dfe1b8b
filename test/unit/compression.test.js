// Tests our deflate encoder, CRC-32 and the joining of gzip parts against Node's zlib, with generated input.
import { crc32, gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCrc32 } from '../../src/platform/compression/crc32';
import { gzipQuickly, sizeWithoutParts } from '../../src/platform/compression/gzip';
import { acceptsGzip } from '../../src/platform/text/http/accept';
import { knownParts } from '../../src/request/cache/known-parts.baked';

const PARTS = knownParts();
const noise = (length, seed) => {
  let state = seed;
  return Buffer.from(Array.from({ length }, () => (state = (state * 48271) % 2147483647) >> 8));
};

/** Pieces that repeat at random give matches of every length and distance, and beyond both limits. */
const repetitive = fc
  .tuple(
    fc.array(
      fc.oneof(
        fc.uint8Array({ maxLength: 12 }),
        fc.tuple(fc.nat(300), fc.integer({ min: 1, max: 999 })).map(([length, seed]) => noise(length, seed)),
        fc.tuple(fc.oneof(fc.nat(600), fc.nat(34000)), fc.nat(255)).map(([length, byte]) => Buffer.alloc(length, byte)),
      ),
      { minLength: 1, maxLength: 6 },
    ),
    fc.array(fc.nat(5), { maxLength: 12 }),
  )
  .map(([pieces, order]) => Buffer.concat(order.map((index) => pieces[index % pieces.length])));

test('any bytes come out of gzip as they went in', () => {
  const property = fc.property(repetitive, (text) => gunzipSync(gzipQuickly(text, [])).equals(text));
  fc.assert(property, { seed: 22, numRuns: 1500 });
});

test('a match of every length, and one at the longest distance and just beyond it', () => {
  const roundTrip = (text) => gunzipSync(gzipQuickly(text, [])).equals(text);
  for (let length = 1; length <= 300; length++) {
    const piece = noise(length, length);
    expect(roundTrip(Buffer.concat([noise(256, 999), piece, piece, Buffer.from('!')])), `${length}`).toBe(true);
  }
  const sizes = [32767, 32768, 32769].map((distance) => {
    const text = Buffer.concat([Buffer.from('!'), noise(100, 1), Buffer.alloc(distance - 100), noise(100, 1)]);
    expect(roundTrip(text)).toBe(true);
    return gzipQuickly(text, []).length;
  });
  expect(sizes[2] - sizes[1]).toBeGreaterThan(90);
});

test('known parts may be present, absent, damaged or out of order', () => {
  const part = fc
    .tuple(fc.constantFrom(...PARTS), fc.constantFrom(0, 0, 0, 1))
    .map(([{ text }, cut]) => Buffer.from(text).subarray(cut));
  const property = fc.property(fc.array(fc.oneof(part, fc.uint8Array()), { maxLength: 6 }), (pieces) => {
    const text = Buffer.concat(pieces);
    return gunzipSync(gzipQuickly(text, PARTS)).equals(text);
  });
  fc.assert(property, { seed: 22, numRuns: 300 });
});

test('only what lies outside the known parts is left to compress', () => {
  const text = Buffer.from(`12${PARTS.map((part) => part.text).join('')}345`);
  expect(gunzipSync(gzipQuickly(text, PARTS))).toEqual(text);
  expect(sizeWithoutParts(text, PARTS)).toBe(5);
});

test('CRC-32 is right for any range of a buffer at any offset, before and after it widens its tables', () => {
  const bytes = noise(2 ** 20 + 8, 7);
  const property = fc.property(fc.nat(7), fc.nat(40), fc.nat(40), fc.boolean(), (offset, split, more, isWide) => {
    const part = bytes.subarray(offset);
    const add = createCrc32(part);
    if (isWide) expect(add(0, 0, part.length)).toBe(crc32(part));
    expect(add(add(0, 0, split), split, split + more)).toBe(crc32(part.subarray(0, split + more)));
  });
  fc.assert(property, { seed: 22, numRuns: 150 });
});

test.each([
  [
    true,
    ['gzip', 'gzip, br', 'br,gzip', 'GZip', 'br, gzip ; q=0.5', 'gzip;q=1.0', 'gzip;Q=0.001, *;q=0', 'gzip;q=0.05'],
  ],
  [false, ['', '*', 'identity', 'x-gzip', 'gzipped', 'gzip;q=0', 'gzip;q=0.', 'br, gzip; q=0.000 ', 'gzip;q=0, gzip']],
  [false, ['gzip;q=2', 'gzip;q=1.5', 'gzip;q=', 'gzip;q=0.0001', 'gzip;level=9']],
])('gzip is accepted: %s, for %j', (isAccepted, headers) => {
  expect(headers.filter((header) => acceptsGzip(header) !== isAccepted)).toEqual([]);
});
