// A growing byte buffer, in which zip.ts and tar.ts put their headers together.

/** The buffer is filled and reused, because the built-in engine frees no buffer until the reply has been sent. */
export interface ByteWriter<Bytes extends Uint8Array = Uint8Array> {
  buffer: Bytes;
  /** How many bytes of `buffer` are in use. Set it to 0 to start over. */
  length: number;
  /** Makes a new buffer. njs needs a Buffer to write to a file, and a browser has no such type. */
  allocate: (size: number) => Bytes;
}

export function createByteWriter<Bytes extends Uint8Array>(allocate: (size: number) => Bytes): ByteWriter<Bytes> {
  return { buffer: allocate(4096), length: 0, allocate };
}

export function createPlainWriter(): ByteWriter {
  return createByteWriter((size) => new Uint8Array(size));
}

/** Appends `count` zeros and returns the offset of the first. This may replace `writer.buffer` with a larger one. */
export function putZeros(writer: ByteWriter, count: number): number {
  const start = writer.length;
  writer.length += count;
  if (writer.length > writer.buffer.length) {
    const larger = writer.allocate(writer.buffer.length + writer.length);
    larger.set(writer.buffer);
    writer.buffer = larger;
  }
  if (count > 0) writer.buffer.fill(0, start, writer.length);
  return start;
}

export function putBytes(writer: ByteWriter, bytes: Uint8Array): void {
  const start = putZeros(writer, bytes.length);
  writer.buffer.set(bytes, start);
}

/** Appends an unsigned integer of `width` bytes. It divides rather than shifts, since shifts stop at 32 bits. */
export function putLittleEndian(writer: ByteWriter, width: number, value: number): void {
  for (let at = putZeros(writer, width), rest = value; rest > 0; at++, rest = Math.floor(rest / 256)) {
    writer.buffer[at] = rest % 256;
  }
}
