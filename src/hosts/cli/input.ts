import { errorCode } from '../../platform/disk/untracked';
import { readTextFile } from '../../platform/disk/text-file';
import { appError, messageOf } from '../../platform/errors';

const MAX_INPUT_SIZE = 16 * 2 ** 20;

/** A configuration that the user named, however it was saved. */
export function readInput(path: string): string {
  try {
    return readTextFile(path, MAX_INPUT_SIZE);
  } catch (error) {
    throw appError(`cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`);
  }
}
