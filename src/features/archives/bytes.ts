// A growing byte buffer, in which zip.ts and tar.ts put their headers together.

/** The buffer is filled and reused, because the built-in engine frees no buffer until the reply has been sent. */
export interface ByteWriter {
  buffer: Buffer;
  /** How many bytes of `buffer` are in use. Set it to 0 to start over. */
  length: number;
}

export function createByteWriter(): ByteWriter {
  return { buffer: Buffer.alloc(4096), length: 0 };
}

/** Appends `count` zeros and returns the offset of the first. This may replace `writer.buffer` with a larger one. */
export function putZeros(writer: ByteWriter, count: number): number {
  const start = writer.length;
  writer.length += count;
  if (writer.length > writer.buffer.length) writer.buffer = Buffer.concat([writer.buffer, Buffer.alloc(writer.length)]);
  if (count > 0) writer.buffer.fill(0, start, writer.length);
  return start;
}

export function putBytes(writer: ByteWriter, bytes: Buffer): void {
  const start = putZeros(writer, bytes.length);
  writer.buffer.set(bytes, start);
}

/** Appends an unsigned integer of `width` bytes. It divides rather than shifts, since shifts stop at 32 bits. */
export function putLittleEndian(writer: ByteWriter, width: number, value: number): void {
  for (let at = putZeros(writer, width), rest = value; rest > 0; at++, rest = Math.floor(rest / 256)) {
    writer.buffer[at] = rest % 256;
  }
}
