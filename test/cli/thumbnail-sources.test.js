// Tests what `autols thumbnails` makes of films, RAW files, album art and panoramas, and how it counts what it skips.
import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { thumbnailName } from '../../src/features/thumbnails/names.ts';
import { clip, encoded, FFMPEG, picture, withExif } from '../support/media.js';
import { autols, CLI, run } from '../support/tools.js';
import { invalidByte, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

function thumbnailPath(root, name) {
  const { size, mtimeMs } = fs.statSync(`${root}/${name}`);
  return `${root}/.autols-thumbnails/${thumbnailName(name, size, mtimeMs)}`;
}

/** The size of a thumbnail, and the colours of its top left and top right corners. */
async function look(root, name) {
  const { data, info } = await sharp(fs.readFileSync(thumbnailPath(root, name)))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const colourAt = (x) =>
    data[x * info.channels] > 128 ? 'red' : data[x * info.channels + 2] > 128 ? 'blue' : 'black';
  return `${info.width}x${info.height} ${colourAt(0)} ${colourAt(info.width - 1)}`;
}

/** A file laid out like a camera's RAW: TIFF with an orientation, and JPEGs somewhere after it. */
async function raw(orientation) {
  const [tiny, preview] = await Promise.all([picture(16, 12).jpeg().toBuffer(), picture(800, 600).jpeg().toBuffer()]);
  const tiff = withExif(tiny, tiny, { orientation, noteSize: 0 }).subarray(12);
  return Buffer.concat([tiff, Buffer.from('ffd8ffc3000b', 'hex'), preview, Buffer.alloc(999, 7)]);
}

test('the preview of a RAW file comes out as a JPEG with that orientation does', async () => {
  const orientations = [1, 2, 3, 4, 5, 6, 7, 8];
  const root = workspace({ 'bare.dng': 'II*\0', 'layers.psd': 'x' });
  for (const orientation of orientations) {
    const jpeg = await picture(800, 600).withMetadata({ orientation }).jpeg().toBuffer();
    writeTree(root, { [`${orientation}.NEF`]: await raw(orientation), [`${orientation}.jpg`]: jpeg });
  }
  const { status, stdout } = await autols(['thumbnails', root]);
  expect([status, ...stdout.split('\n').slice(1, -1)]).toEqual([
    0,
    '1 skipped: RAW without an embedded preview',
    '1 skipped: the format .psd is not supported',
  ]);
  expect(await look(root, '6.NEF')).toBe('300x400 red red');
  for (const at of orientations)
    expect([at, await look(root, `${at}.NEF`)]).toEqual([at, await look(root, `${at}.jpg`)]);
});

test('a panorama is cut to its middle, also if it has a thumbnail of the whole, and transparency is kept', async () => {
  const root = workspace({
    'wide.png': await picture(3000, 300).png().toBuffer(),
    'clear.png': await picture(90, 601).ensureAlpha(0.5).png().toBuffer(),
  });
  fs.mkdirSync(`${root}/.autols-thumbnails`);
  for (const name of ['wide.png', 'clear.png'])
    await sharp(`${root}/${name}`).resize(400, 400, { fit: 'inside' }).toFile(thumbnailPath(root, name));
  expect((await autols(['thumbnails', root])).stdout).toMatch(/^2 made/);
  expect(await look(root, 'wide.png')).toBe('400x200 red blue');
  expect(await sharp(thumbnailPath(root, 'clear.png')).metadata()).toMatchObject({ hasAlpha: true, height: 180 });
  expect((await autols(['thumbnails', root])).stdout).toMatch(/^0 made, 2 unchanged/);
});

test.skipIf(!FFMPEG)('films give a telling, upright frame, and audio its art, each only once', async () => {
  const art = `${workspace({ 'art.png': await picture(160, 120).png().toBuffer() })}/art.png`;
  const film = (name, ...args) =>
    encoded(name, '-loop', '1', '-r', '2', '-i', art, '-t', '5', '-c:v', 'mpeg4', ...args);
  const song = (name) =>
    encoded(
      name,
      '-f',
      'lavfi',
      '-i',
      'sine=d=0.2',
      '-i',
      art,
      '-map',
      '0',
      '-map',
      '1',
      '-c:v',
      'copy',
      '-disposition:v',
      'attached_pic',
    );
  const root = workspace({
    '-i late.mkv': await film('a.mkv', '-vf', "drawbox=t=fill:enable='lt(t,2)'"),
    'wide.avi': await film('a.avi', '-vf', 'setsar=3/2'),
    'http:single.mp4': await film('a.mp4', '-frames:v', '1'),
    'sound.mp4': await clip('a.m4a', 0.2),
    'a.mp3': await song('a.mp3'),
    [`caf${invalidByte(0xe9)}.flac`]: await song('a.flac'),
    'bare.wav': await clip('a.wav', 0.2),
  });
  // The track header's matrix, which lies 44 bytes after its name, says to turn the film by a quarter, as phones do.
  const turned = fs.readFileSync(`${root}/http:single.mp4`);
  [0, 0x10000, 0, -0x10000, 0].forEach((value, at) => turned.writeInt32BE(value, turned.indexOf('tkhd') + 44 + 4 * at));
  writeTree(root, { 'turned.mov': turned });

  const skipped = '1 skipped: audio without album art\n1 skipped: video without a picture\n';
  expect((await autols(['thumbnails', root])).stdout).toBe(`6 made, 0 unchanged, 0 removed in ${root}/\n${skipped}`);
  const names = ['-i late.mkv', 'wide.avi', 'http:single.mp4', 'turned.mov', 'a.mp3'];
  expect(await Promise.all(names.map((name) => look(root, name)))).toEqual([
    '160x120 red blue',
    '240x120 red blue',
    '160x120 red blue',
    '120x160 red red',
    '160x120 red blue',
  ]);
  // Without ffmpeg, reading a film again would give another reason.
  const again = await run(process.execPath, [CLI, 'thumbnails', root], { env: { PATH: root } });
  expect(again.stdout).toBe(`0 made, 6 unchanged, 0 removed in ${root}/\n${skipped}`);
});

test.skipIf(!FFMPEG)('a list that poses as a film shows nothing of the file that it names', async () => {
  const root = workspace({ 'hidden/a.ts': await encoded('a.ts', '-f', 'lavfi', '-i', 'testsrc=d=1') });
  writeTree(root, {
    'concat.mp4': 'ffconcat version 1.0\nfile hidden/a.ts\n',
    'playlist.avi': `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${root}/hidden/a.ts\n#EXT-X-ENDLIST\n`,
  });
  const { stdout, stderr } = await autols(['thumbnails', root]);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^0 made.* 2 failed/),
    expect.stringContaining('not on whitelist'),
  ]);
});

test('a missing package or program is a counted reason, and no failure', async () => {
  const home = workspace({
    'dist/cli.js': fs.readFileSync(CLI),
    'package.json': fs.readFileSync('package.json'),
    'node_modules/sharp': { link: fs.realpathSync('node_modules/sharp') },
  });
  const heic = '\0\0\0\x18ftypheic';
  const root = workspace({ 'a.heic': heic, 'b.HEIF': heic, 'a.cr3': 'x', 'a.mp3': 'x', 'a.mp4': 'x' });
  const { status, stdout } = await run(process.execPath, [`${home}/dist/cli.js`, 'thumbnails', root], {
    env: { PATH: root },
  });
  expect([status, ...stdout.match(/^\d skipped: [^;]*/gm)]).toEqual([
    0,
    '2 skipped: HEIC needs the package heic-decode',
    '1 skipped: RAW needs the package exifr',
    '1 skipped: album art needs the package music-metadata',
    '1 skipped: video needs the program ffprobe',
  ]);
});

/** A HEIC file that holds one frame from ffmpeg, which cannot write that format itself, to be turned clockwise. */
async function heic(png, width, height) {
  const film = await encoded('a.mp4', '-i', png, '-c:v', 'libx265', '-pix_fmt', 'yuv420p', '-tag:v', 'hvc1');
  const boxIn = (type) => {
    const start = film.indexOf(type) - 4;
    return film.subarray(start, start + film.readUInt32BE(start));
  };
  const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
  const number = (value) => hex(value.toString(16).padStart(8, '0'));
  const box = (type, ...parts) => {
    const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([number(8 + content.length), Buffer.from(type), content]);
  };
  const start = box('ftyp', 'heic', number(0), 'mif1heic');
  const frame = boxIn('mdat');
  const properties = [boxIn('hvcC'), box('ispe', number(0), number(width), number(height)), box('irot', [3])];
  const meta = box(
    'meta',
    number(0),
    box('hdlr', Buffer.alloc(8), 'pict', Buffer.alloc(13)),
    box('pitm', hex('00000000 0001')),
    box('iloc', hex('00000000 4400 0001 0001 0000 0001'), number(start.length + 8), number(frame.length - 8)),
    box('iinf', hex('00000000 0001'), box('infe', hex('02000000 0001 0000'), 'hvc1\0')),
    box('iprp', box('ipco', ...properties), box('ipma', hex('00000000 00000001 0001 03 81 02 83'))),
  );
  return Buffer.concat([start, frame, meta]);
}

test.skipIf(!FFMPEG)('a HEIC photo comes out upright, and a JPEG with its name works too', async () => {
  const root = workspace({ 'converted.heic': await picture(128, 64).jpeg().toBuffer() });
  const png = `${workspace({ 'a.png': await picture(128, 64).png().toBuffer() })}/a.png`;
  writeTree(root, { 'a.HEIC': await heic(png, 128, 64) });
  expect(await autols(['thumbnails', root])).toMatchObject({ status: 0, stderr: '' });
  expect([await look(root, 'a.HEIC'), await look(root, 'converted.heic')]).toEqual([
    '64x128 red red',
    '128x64 red blue',
  ]);
});
