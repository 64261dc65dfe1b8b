// Reads text files that people write by hand, such as READMEs, templates and RULES files. The read is tracked.
import { decodeText } from '../text/encoding/decode';
import type { Decoder } from '../text/encoding/decoders';
import { formatSize } from '../text/formatting/size';
import { readStart, stat } from './tracked';

/**
 * Reads a whole text file, however it was saved; see `decodeText`. Throws if it is not a regular file, or is over
 * `limit` bytes.
 */
export function readTextFile(path: string, limit: number, legacy?: Decoder): string {
  'use lazy';
  if (stat(path).size > limit) throw new Error(`it is over the limit of ${formatSize(limit)}`);
  return decodeText(readStart(path, limit), legacy);
}
