// Reads parts of a file with HTTP range requests, so that previews and the text viewer need not download all of it.

export interface FileRange {
  bytes: Uint8Array;
  /** The size of the whole file. It is Infinity if the reply does not reveal it. */
  total: number;
}

/**
 * Reads up to `length` bytes from `start`. If the server ignores the Range header and sends the whole file, the
 * download is cancelled once those bytes have arrived.
 */
export async function readRange(href: string, start: number, length: number, signal?: AbortSignal): Promise<FileRange> {
  const headers = { Range: `bytes=${start}-${start + length - 1}` };
  // nginx gives files no expiry, so a browser would guess one and go on showing a file that has been replaced.
  const reply = await fetch(href, { headers, signal, cache: 'no-store' });
  const isRange = reply.status === 206;
  // The range starts beyond the end of the file, as any range of an empty file does.
  if (reply.status === 416) return { bytes: new Uint8Array(), total: 0 };
  if (!reply.ok || !reply.body) throw new Error(`autols: ${href} answered ${reply.status}`);
  const skipped = isRange ? 0 : start;
  const buffer = new Uint8Array(skipped + length);
  const reader = reply.body.getReader();
  let received = 0;
  // Reading goes on until more than the buffer's size has arrived, to learn whether the file ends there.
  while (received <= buffer.length) {
    const { done, value } = await reader.read();
    if (done) break;
    buffer.set(value.subarray(0, buffer.length - received), received);
    received += value.length;
  }
  await reader.cancel();
  const statedSize = Number(reply.headers.get('Content-Range')?.split('/')[1]) || Infinity;
  return {
    bytes: buffer.subarray(skipped, received),
    total: isRange ? statedSize : received > buffer.length ? Infinity : received,
  };
}

/** The first read is sized to hold the start of an EXIF block, and the second usually holds the whole preview. */
const [FIRST_READ_SIZE, LATER_READ_SIZE] = [2048, 10240];

export interface RangeReader {
  read: (start: number, length: number) => Promise<Uint8Array>;
  size(): Promise<number>;
}

/** Returns a reader that fetches more than it is asked for, so that reading forwards takes few requests. */
export function createRangeReader(href: string): RangeReader {
  let buffered = { start: 0, bytes: new Uint8Array() };
  let total: number | undefined;
  const read: RangeReader['read'] = async (start, length) => {
    const available = start >= buffered.start ? buffered.bytes.subarray(start - buffered.start) : new Uint8Array();
    if (available.length >= length) return available;
    const readAhead = available.length > 0 ? 0 : total === undefined ? FIRST_READ_SIZE : LATER_READ_SIZE;
    const piece = await readRange(href, start + available.length, Math.max(length - available.length, readAhead));
    total ??= piece.total;
    buffered = { start, bytes: Uint8Array.from([...available, ...piece.bytes]) };
    return buffered.bytes;
  };
  return {
    read,
    async size() {
      if (total === undefined) await read(0, 1);
      return total ?? Infinity;
    },
  };
}
