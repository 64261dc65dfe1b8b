// Tidies up after nginx has failed to write a file, and finds out whether a full disk was the cause. nginx answers 500
// for any such failure, and njs cannot ask how much space is free.
import { readNames } from '../../platform/disk/directory';
import { errorCode, mayAccess, tryLstatUntracked } from '../../platform/disk/untracked';
import { append, remove } from '../../platform/disk/write';
import { messageOf } from '../../platform/errors';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { refusal, type Refusal } from './model';

const PROBE_SIZE = 2 ** 20;
/** nginx has just given up on the copy. Some file systems store times in steps of two seconds. */
const MAX_COPY_AGE = 3000;

/** `newFile` is the file that was to be written, and `bodyFile` the one that holds the body. Each may be empty. */
export function explainFailedWrite(newFile: string, bodyFile: string): Refusal {
  const copies = newFile === '' ? [] : unfinishedCopiesOf(newFile);
  // Either file is about to be removed, so adding to it does no harm, and fails in the same way as nginx did.
  const unfinished = [...copies, bodyFile].find((path) => path !== '' && tryLstatUntracked(path)?.isFile());
  let cause: unknown;
  try {
    if (unfinished !== undefined) append(unfinished, Buffer.alloc(PROBE_SIZE));
  } catch (error) {
    cause = error;
  }
  copies.forEach(remove);
  const detail = cause === undefined ? '' : `${unfinished ?? ''}: ${messageOf(cause)}`;
  return cause !== undefined && ['ENOSPC', 'EDQUOT'].includes(errorCode(cause))
    ? refusal('disk-full', "The server's disk is full.", detail)
    : refusal('failed', 'The server could not make this change. Its log says why.', detail);
}

/** To move a file to another disk, nginx copies it to its new name plus ten digits, and leaves that if it fails. */
function unfinishedCopiesOf(path: string): string[] {
  const [directory, prefix] = [directoryOf(path), `${baseName(path)}.`];
  if (!mayAccess(directory, 'list')) return [];
  const { files, others } = readNames(directory);
  return files
    .concat(others)
    .filter((name) => name.startsWith(prefix) && /^\d{10}$/.test(name.slice(prefix.length)))
    .map((name) => directory + name)
    .filter((copy) => Date.now() - (tryLstatUntracked(copy)?.ctimeMs ?? 0) < MAX_COPY_AGE);
}
