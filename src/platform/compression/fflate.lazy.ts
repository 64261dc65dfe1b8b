// Compresses with fflate, for the engines on which zlib cannot be reached. This is a lazy module, because the library
// builds large tables when it starts.
import { Deflate } from 'fflate';

/** On listings, this level takes little longer than level 1, and its output is about 6% smaller. */
const LEVEL = 4;

/** Compresses a text piece by piece, so that the caller can pause in between. */
export interface Compressor {
  add(piece: Buffer): void;
  /** Returns all the compressed data. Unless `isFinal` is set, other deflate data can be appended to it. */
  finish(isFinal: boolean): Buffer;
}

export function createCompressor(): Compressor {
  const output: Uint8Array[] = [];
  const deflate = new Deflate({ level: LEVEL, mem: 3 }, (data) => output.push(data));
  return {
    add: (piece) => deflate.push(piece),
    finish(isFinal) {
      if (isFinal) deflate.push(new Uint8Array(0), true);
      else deflate.flush(true);
      return Buffer.concat(output);
    },
  };
}
