// Tests how the preview inside a JPEG's EXIF block is found, also when the block is damaged.
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { exifPreview } from '../../src/hosts/browser/extras/exif';
import { picture, withExif } from '../support/media.js';

const [photo, preview] = await Promise.all([picture(64, 48).jpeg().toBuffer(), picture(16, 12).jpeg().toBuffer()]);
const previewOf = (file) => exifPreview((start, length) => Promise.resolve(file.subarray(start, start + length)));

test('the preview is found in either byte order, and takes the orientation of the photo', async () => {
  const layouts = fc.record({
    orientation: fc.integer({ min: 1, max: 8 }),
    isLittle: fc.boolean(),
    noteSize: fc.nat(60000),
  });
  const property = fc.asyncProperty(layouts, async (layout) => {
    const found = await previewOf(withExif(photo, preview, layout));
    expect(await sharp(found).metadata()).toMatchObject({ width: 16, height: 12, orientation: layout.orientation });
  });
  await fc.assert(property, { seed: 15, numRuns: 50 });
});

test('a damaged block gives nothing, a RangeError, or no more than the block holds', async () => {
  const whole = withExif(photo, preview, { noteSize: 0 });
  const damage = fc.array(fc.tuple(fc.nat(70), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(damage, fc.nat(whole.length), async (changes, length) => {
    const file = Buffer.from(whole);
    for (const [at, byte] of changes) file[at] = byte;
    const outcome = await previewOf(file.subarray(0, length)).catch((error) => error);
    expect(outcome instanceof RangeError || (outcome?.length ?? 0) < 65536 + 40).toBe(true);
    expect(outcome instanceof Error && !(outcome instanceof RangeError)).toBe(false);
  });
  await fc.assert(property, { seed: 15, numRuns: 2000 });
});
