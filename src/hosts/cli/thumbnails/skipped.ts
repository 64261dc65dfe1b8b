// The reasons for which `autols thumbnails` skips a file without failing. It counts the files for each reason.
import { loadOptional } from '../optional';
import { messageOf } from '../../../platform/errors';
import type { SourceKind } from './source-kinds';

/** Thrown for a file that this installation cannot read. The message is the reason, and the next run tries again. */
export class Skipped extends Error {}

/** Returns the reason for a file that was read, and turned out to have no picture in it. */
export function whyNoPicture(kind: SourceKind): string {
  if (kind === 'audio') return 'audio without album art';
  return kind === 'raw' ? 'RAW without an embedded preview' : 'video without a picture';
}

/** Imports an optional package. If it is missing, the file that needs it is skipped. */
export async function loadOrSkip<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await loadOptional(name, purpose, load);
  } catch (error) {
    throw new Skipped(messageOf(error).split('\n')[0]);
  }
}
