// Makes pictures and other media while the tests run, so that none is stored in the repository.
import fs from 'node:fs';
import sharp from 'sharp';
import { scratchDirectory, removeTree } from './tree.js';
import { succeed, tool } from './tools.js';

export const FFMPEG = tool('ffmpeg');

/** A tone or a test picture of that many seconds, in the format that the name stands for. */
export async function clip(name, seconds) {
  const home = scratchDirectory();
  const source = name.endsWith('.webm') ? 'testsrc=size=160x120:rate=5' : 'sine';
  await succeed(FFMPEG, ['-f', 'lavfi', '-i', source, '-t', String(seconds), `${home}/${name}`]);
  const content = fs.readFileSync(`${home}/${name}`);
  removeTree(home);
  return content;
}

export const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';

/** Red on its left half and blue on its right, as it is stored. */
export function picture(width, height) {
  const pixels = Buffer.alloc(width * height * 3);
  for (let at = 0; at < width * height; at++) pixels[3 * at + (at % width < width / 2 ? 0 : 2)] = 255;
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

/** A JPEG as cameras write it: an EXIF block with a maker's note, and then a preview. */
export function withExif(photo, preview, { orientation = 1, isLittle = true, noteSize = 30000 } = {}) {
  const tiff = Buffer.alloc(26 + noteSize + 30);
  const order = isLittle ? 'LE' : 'BE';
  const put = (at, size, value) => tiff[`writeUInt${order}`](value, at, size);
  const field = (at, tag, size, value) => {
    put(at, 2, tag);
    put(at + 2, 2, size === 2 ? 3 : 4);
    put(at + 4, 4, 1);
    put(at + 8, size, value);
  };
  const second = 26 + noteSize;
  tiff.write(isLittle ? 'II' : 'MM');
  put(2, 2, 42);
  put(4, 4, 8);
  put(8, 2, 1);
  field(10, 0x112, 2, orientation);
  put(22, 4, second);
  put(second, 2, 2);
  field(second + 2, 0x201, 4, tiff.length);
  field(second + 14, 0x202, 4, preview.length);
  const head = Buffer.from('\xff\xd8\xff\xe1..Exif\0\0', 'latin1');
  head.writeUInt16BE(8 + tiff.length + preview.length, 4);
  return Buffer.concat([head, tiff, preview, photo.subarray(2)]);
}

/** The file that ffmpeg makes from these arguments, in the format that the name stands for. */
export async function encoded(name, ...args) {
  const home = scratchDirectory();
  await succeed(FFMPEG, [...args, `${home}/${name}`]);
  const content = fs.readFileSync(`${home}/${name}`);
  removeTree(home);
  return content;
}
