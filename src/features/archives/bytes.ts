/** A buffer that is filled and reused, since on the built-in engine each new one stays until the reply is sent. */
export interface ByteWriter {
  buffer: Buffer;
  length: number;
}

export function byteWriter(): ByteWriter {
  return { buffer: Buffer.alloc(4096), length: 0 };
}

/** Appends zeros, and returns where they start. */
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

export function putLittleEndian(writer: ByteWriter, width: number, value: number): void {
  for (let at = putZeros(writer, width), rest = value; rest > 0; at++, rest = Math.floor(rest / 256)) {
    writer.buffer[at] = rest % 256;
  }
}
