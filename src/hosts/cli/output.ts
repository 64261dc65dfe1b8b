import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { nativePath } from '../../platform/disk/untracked';
import { directoryOf } from '../../platform/text/parsing/paths';

export const TEMPORARY_NAME = /^\.autols-\d+\.tmp$/;

/** A reader sees the old file or the new one, never a part. */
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
