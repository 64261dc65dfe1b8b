import { readFileSync, rmdirSync, unlinkSync } from 'node:fs';
import { readNames } from '../../disk/directory';
import { canRead, nativePath, tryLstat } from '../../disk/read';
import { directoryOf } from '../../text/paths';
import { replaceFile, TEMPORARY_NAME } from '../output';
import { isOwnFile, mayBeOwn, stamped } from './stamp';

/** The files of one build. Paths are relative to the top of the site. */
export class Site {
  readonly counts = { written: 0, unchanged: 0, removed: 0 };
  /** Files of the user's that stand where the build would have written. */
  readonly kept: string[] = [];
  private readonly current = new Set<string>();
  private readonly ownership = new Map<string, boolean>();

  /** Both end in a slash, and may be the same. */
  constructor(
    readonly source: string,
    readonly out: string,
  ) {}

  isOwn(path: string): boolean {
    const isOwn = this.ownership.get(path) ?? isOwnFile(path);
    this.ownership.set(path, isOwn);
    return isOwn;
  }

  /** The source counts too, since pages built apart are meant to be laid over it. */
  isTaken(name: string): boolean {
    return [this.source + name, this.out + name].some((path) => tryLstat(path) && !this.isOwn(path));
  }

  write(name: string, content: Buffer): void {
    if (this.isTaken(name)) {
      this.kept.push(name);
      return;
    }
    const path = this.out + name;
    const complete = stamped(path, content);
    const isUnchanged = tryLstat(path)?.size === complete.length && complete.equals(readFileSync(nativePath(path)));
    if (!isUnchanged) replaceFile(path, complete);
    this.counts[isUnchanged ? 'unchanged' : 'written']++;
    this.current.add(path);
    this.ownership.set(path, true);
  }

  /** Removes what earlier builds wrote and this one did not, in hidden directories too. */
  removeStale(): void {
    const pending = [this.out];
    for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
      if (!canRead(directory, 'list')) continue;
      const { directories, files } = readNames(directory);
      for (const name of directories) if (name !== '.git') pending.push(`${directory}${name}/`);
      for (const name of files) {
        const path = directory + name;
        if (TEMPORARY_NAME.test(name) || (mayBeOwn(name) && !this.current.has(path) && this.isOwn(path)))
          this.remove(path);
      }
    }
  }

  private remove(path: string): void {
    unlinkSync(nativePath(path));
    this.counts.removed++;
    if (this.out === this.source) return;
    try {
      for (let above = directoryOf(path); above !== this.out; above = directoryOf(above.slice(0, -1)))
        rmdirSync(nativePath(above));
    } catch {
      // The first directory that still holds something ends it.
    }
  }
}
