// Writes files atomically, because nginx may be reading them while a command runs.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { nativePath } from '../../platform/disk/untracked';
import { directoryOf } from '../../platform/text/parsing/paths';

/** Matches the temporary files of `replaceFile`, which a command that is killed can leave behind. */
export const TEMPORARY_NAME = /^\.autols-\d+\.tmp$/;

/** Writes a file through a temporary one, so that a reader sees all of the old content or all of the new. */
export function replaceFile(path: string, content: Buffer, mode?: number): void {
  const temporary = nativePath(`${directoryOf(path)}.autols-${process.pid}.tmp`);
  mkdirSync(nativePath(directoryOf(path)), { recursive: true });
  try {
    writeFileSync(temporary, content, { flag: 'wx', mode });
    renameSync(temporary, nativePath(path));
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
