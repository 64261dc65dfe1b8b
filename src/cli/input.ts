import { errorCode } from '../disk/read';
import { readTextFile } from '../disk/text-file';
import { fault, messageOf } from '../fault';

const MAX_INPUT_SIZE = 16 * 2 ** 20;

/** A configuration that the user named, however it was saved. */
export function readInput(path: string): string {
  try {
    return readTextFile(path, MAX_INPUT_SIZE);
  } catch (error) {
    throw fault(`cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`);
  }
}
