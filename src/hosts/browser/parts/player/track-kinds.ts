// Reads from the header of an MP4, QuickTime, Matroska, WebM or Ogg file whether it has a picture and sound. Browsers
// silently drop a track that they cannot decode, so only the file can tell that from a film that never had the track.

export type TrackKind = 'picture' | 'sound';
/** Returns the bytes from `start` on: at least `length` of them, unless the file ends before. */
type Read = (start: number, length: number) => Promise<Uint8Array>;

/** Matroska and Ogg list their tracks near the start, before the first frame and any attached fonts. */
const HEADER_BYTES = 32 * 1024;
/** At most this many boxes of an MP4 file are looked at, because each may cost a request. */
const MAX_BOXES = 200;

const latin1 = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');

/** Returns no kinds for a format that it does not know. */
export async function readTrackKinds(read: Read): Promise<TrackKind[]> {
  const signature = latin1((await read(0, 4)).subarray(0, 4));
  // Browsers play the sound of Ogg films, but no longer their Theora pictures.
  if (signature === 'OggS') return latin1(await read(0, HEADER_BYTES)).includes('\x80theora') ? ['picture'] : [];
  const isMatroska = signature === '\x1aE\xdf\xa3';
  if (!isMatroska) return readMp4TrackKinds(read);
  // The element CodecID is the byte 0x86, a length, and a name such as "V_MPEGH/ISO/HEVC" or "A_AC3".
  const codecs = latin1(await read(0, HEADER_BYTES)).matchAll(/\x86[\x85-\xa0]([AV])_[A-Z][A-Z\d]{2}/g);
  return [...codecs].map(([, letter]) => (letter === 'V' ? 'picture' : 'sound'));
}

/** The file is a tree of boxes, each with a size and a type. The box moov/trak/mdia/hdlr names the kind of a track. */
async function readMp4TrackKinds(read: Read): Promise<TrackKind[]> {
  const kinds: TrackKind[] = [];
  let [position, end] = [0, Infinity];
  for (let count = 0; count < MAX_BOXES && position < end; count++) {
    const header = (await read(position, 20)).slice(0, 20);
    if (header.length < 20) break;
    const [view, type] = [new DataView(header.buffer), latin1(header.subarray(4, 8))];
    // A size of 1 means that the real size follows in 64 bits.
    const size = view.getUint32(0) === 1 ? view.getUint32(8) * 2 ** 32 + view.getUint32(12) : view.getUint32(0);
    if (size < 8 || !/^[ -~]{4}$/.test(type)) break;
    if (type === 'moov') end = position + size;
    const handler = type === 'hdlr' ? latin1(header.subarray(16)) : '';
    if (handler === 'vide' || handler === 'soun') kinds.push(handler === 'vide' ? 'picture' : 'sound');
    // The children of a box follow its header, so the three boxes on the path are entered and all others skipped.
    position += ['moov', 'trak', 'mdia'].includes(type) ? 8 : size;
  }
  return kinds;
}
