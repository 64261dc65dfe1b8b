// Writes members to a zip, in the layout of the server's own zip.ts, so that both make the same bytes.
//
// A member's header holds the checksum of its content. For a file that is streamed, the header is therefore written
// twice, as on the server. A file that fails half way is cut off again, so the zip never holds part of one.
import { createByteWriter, putBytes } from '../../../../features/archives/bytes';
import type { Member } from '../../../../features/archives/format';
import { zipFormat } from '../../../../features/archives/zip';
import type { Zone } from '../../../../features/archives/zone';
import { crc32 } from './crc32';
import type { Destination } from './destinations';
import { Refusal } from './members';

/** Bytes are gathered into pieces of this size, because each write is slow and each Blob may take a file. */
const PIECE_SIZE = 16 * 2 ** 20;

export interface ZipWriter {
  /** Adds a member whose whole content is at hand. */
  add(member: Member, chunks: Uint8Array[]): Promise<void>;
  /** Adds a member whose content `produce` passes on in chunks. After a `Refusal`, the zip is as it was before. */
  stream(member: Member, produce: (consume: (chunk: Uint8Array) => Promise<void>) => Promise<void>): Promise<void>;
  /** Writes the end of the zip, and saves it. */
  finish(): Promise<void>;
}

export function createZipWriter(destination: Destination, zone: Zone): ZipWriter {
  const format = zipFormat(zone);
  const out = createByteWriter((size) => new Uint8Array(size));
  /** Where in the zip the bytes in `out` belong. */
  let position = 0;

  async function flush(): Promise<void> {
    if (out.length > 0) await destination.write(out.buffer.subarray(0, out.length), position);
    position += out.length;
    out.length = 0;
  }

  return {
    async add(member, chunks) {
      const start = position + out.length;
      const checksum = chunks.reduce((sum, chunk) => crc32(chunk, sum), 0);
      format.header(out, member, checksum);
      for (const chunk of chunks) putBytes(out, chunk);
      format.trailer(out, member, checksum, start);
      if (out.length >= PIECE_SIZE) await flush();
    },
    async stream(member, produce) {
      // The header is a piece of its own, so that it can be replaced.
      await flush();
      const start = position;
      let checksum = 0;
      format.header(out, member, checksum);
      await flush();
      try {
        await produce(async (chunk) => {
          checksum = crc32(chunk, checksum);
          putBytes(out, chunk);
          if (out.length >= PIECE_SIZE) await flush();
        });
      } catch (error) {
        out.length = 0;
        position = start;
        if (error instanceof Refusal) await destination.truncate(start);
        throw error;
      }
      await flush();
      format.header(out, member, checksum);
      await destination.write(out.buffer.subarray(0, out.length), start);
      out.length = 0;
      format.trailer(out, member, checksum, start);
    },
    async finish() {
      format.end(out, position + out.length);
      await flush();
      await destination.save();
    },
  };
}
