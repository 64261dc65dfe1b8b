// Reads the text files that `autols check` and `autols migrate` take as input.
import { errorCode } from '../../platform/disk/untracked';
import { readTextFile } from '../../platform/disk/text-file';
import { appError, messageOf } from '../../platform/errors';

const MAX_INPUT_SIZE = 16 * 2 ** 20;

/** Returns the text of a file, whatever its encoding and line ends. Throws an error with the path if that fails. */
export function readInput(path: string): string {
  try {
    return readTextFile(path, MAX_INPUT_SIZE);
  } catch (error) {
    throw appError(`cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`);
  }
}
