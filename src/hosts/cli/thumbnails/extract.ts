// Gets the picture out of a file, in the way that its kind needs. Each optional package is loaded for the first file
// that needs it.
import { createReadStream, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { Readable } from 'node:stream';
import { nativePath } from '../../../platform/disk/untracked';
import { formatSize } from '../../../platform/text/formatting/size';
import { rawPreview } from './raw';
import { openPicture, type Picture, type SharpModule } from './shrink';
import { loadOrSkip, Skipped } from './skipped';
import type { Source } from './survey';
import { videoFrame } from './video';

const MAX_PICTURE_SIZE = 256 * 2 ** 20;
/** A HEIC picture is decoded whole, at four bytes for each pixel. */
const MAX_HEIC_MEGAPIXELS = 128;

/** Returns undefined if the file has no picture in it. Throws `Skipped` if this installation cannot read its kind. */
export async function extractPicture(sharp: SharpModule, source: Source): Promise<Picture | undefined> {
  switch (source.kind) {
    case 'picture':
      return openPicture(sharp, readWhole(source));
    case 'heic':
      return decodeHeic(sharp, readWhole(source));
    case 'raw':
      return rawPreview(sharp, readWhole(source));
    case 'video':
      return videoFrame(sharp, source.path);
    case 'audio':
      return albumArt(sharp, source);
    case 'unsupported':
      throw new Skipped(`the format ${extname(source.name).toLowerCase()} is not supported`);
  }
}

function readWhole({ path, stats }: Source): Buffer {
  if (stats.size > MAX_PICTURE_SIZE) throw new Error(`it is over the limit of ${formatSize(MAX_PICTURE_SIZE)}`);
  return readFileSync(nativePath(path));
}

/** The builds of sharp on npm cannot decode HEIC. The decoder that is used instead turns the picture upright itself. */
async function decodeHeic(sharp: SharpModule, buffer: Buffer): Promise<Picture> {
  // Programs that convert a photo to JPEG or AVIF often leave its name as it was.
  if (!/^ftyp(?!avi)/.test(buffer.toString('latin1', 4, 12))) return openPicture(sharp, buffer);
  const { default: decode } = await loadOrSkip('heic-decode', 'HEIC', () => import('heic-decode'));
  const images = await decode.all({ buffer });
  try {
    const { width, height } = images[0];
    if (width * height > MAX_HEIC_MEGAPIXELS * 1e6)
      throw new Error(`it is over the limit of ${MAX_HEIC_MEGAPIXELS} megapixels`);
    return sharp((await images[0].decode()).data, { raw: { width, height, channels: 4 } });
  } finally {
    images.dispose();
  }
}

async function albumArt(sharp: SharpModule, { name, path, stats }: Source): Promise<Picture | undefined> {
  const { parseFile, parseStream } = await loadOrSkip('music-metadata', 'album art', () => import('music-metadata'));
  // `parseFile` can skip over the sound, but it takes no path that is not UTF-8. Neither does `parseStream` if it sees
  // one on the stream, so the stream is wrapped.
  const stream =
    nativePath(path) === path ? undefined : Readable.from(createReadStream(nativePath(path)), { objectMode: false });
  try {
    const { common } = await (stream ? parseStream(stream, { path: name, size: stats.size }) : parseFile(path));
    // A tag with the format "-->" holds the address of a picture instead of the picture.
    const pictures = (common.picture ?? []).filter(({ data, format }) => data.length > 0 && format !== '-->');
    const art = pictures.find(({ type }) => type === 'Cover (front)') ?? pictures.at(0);
    return art && openPicture(sharp, art.data);
  } finally {
    stream?.destroy();
  }
}
