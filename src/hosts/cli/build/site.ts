// Writes and removes the files of a static site, without ever touching a file that is not the build's own.
import { readFileSync, rmdirSync, unlinkSync } from 'node:fs';
import { errorCode, nativePath } from '../../../platform/disk/untracked';
import { readNames, readNamesAsUtf8 } from '../../../platform/disk/directory';
import { canRead, tryLstat } from '../../../platform/disk/tracked';
import { messageOf } from '../../../platform/errors';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { replaceFile, TEMPORARY_NAME } from '../output';
import { Ownership } from './ownership';
import { appendStamp } from './stamp';

export interface SiteOptions {
  /** `source` and `out` both end in a slash. They are the same when building into the source tree. */
  source: string;
  out: string;
  pageNames: string[];
  isDryRun: boolean;
  onFailure: (message: string) => void;
}

/** The files of one build. A `name` is a path from the top of the site, and a `path` is absolute. */
export class Site {
  readonly written: string[] = [];
  readonly removed: string[] = [];
  unchangedCount = 0;
  /** Files of the user or of another site that were left alone where the build would have written one. */
  readonly kept: string[] = [];
  readonly source: string;
  readonly out: string;
  /** The paths of the files that this build has produced, changed or not. */
  private readonly current = new Set<string>();
  /** The directories of the source that this build has read, and below, those that it could not. */
  private readonly listed = new Set<string>();
  private readonly unread: string[] = [];
  private readonly ownership: Ownership;

  constructor(private readonly options: SiteOptions) {
    ({ source: this.source, out: this.out } = options);
    this.ownership = new Ownership(this.source, this.out, options.pageNames);
  }

  /** Whether some build wrote the file at this path. Such a file is not listed as part of the tree. */
  isBuilt(path: string): boolean {
    return this.current.has(path) || this.ownership.ownerOf(path) !== 'user';
  }

  /**
   * Whether a file that is not ours has this name. The source counts too, because pages that are built into another
   * directory are meant to be copied over it.
   */
  isTaken(name: string): boolean {
    const [inSource, inOut] = [this.source + name, this.out + name];
    if (tryLstat(inSource) && !this.isBuilt(inSource)) return true;
    return tryLstat(inOut) !== undefined && (!this.isBuilt(inOut) || this.ownership.ownerOf(inOut) === 'other-site');
  }

  /** Records whether a directory of the source could be read. If not, its old pages are not removed. */
  recordDirectory(prefix: string, isRead: boolean): void {
    if (isRead) this.listed.add(prefix);
    else this.unread.push(prefix);
  }

  /** Writes a file with its stamp, unless the name is taken. An identical file is left as it is, and keeps its time. */
  write(name: string, content: Buffer): void {
    if (this.isTaken(name)) {
      this.kept.push(name);
      return;
    }
    const path = this.out + name;
    const complete = appendStamp(path, content, this.ownership.originOf(name));
    this.current.add(path);
    this.attempt(`write ${path}`, () => {
      if (tryLstat(path)?.size === complete.length && complete.equals(readFileSync(nativePath(path)))) {
        this.unchangedCount++;
        return;
      }
      if (!this.options.isDryRun) replaceFile(path, complete);
      this.written.push(name);
    });
  }

  /** Removes what earlier builds of this source wrote and this one did not, also in directories that are now hidden. */
  removeStale(): void {
    const pending = [''];
    for (let prefix = pending.pop(); prefix !== undefined; prefix = pending.pop()) {
      if (this.unread.includes(prefix) || !canRead(this.out + prefix, 'list')) continue;
      const { directories, files } = readNames(this.out + prefix);
      for (const name of directories) if (name !== '.git') pending.push(`${prefix}${name}/`);
      for (const name of files.filter((file) => this.isStale(prefix, file))) this.remove(prefix + name);
    }
  }

  private isStale(prefix: string, name: string): boolean {
    const path = this.out + prefix + name;
    if (TEMPORARY_NAME.test(name)) return this.listed.has(prefix);
    const owner = this.current.has(path) ? undefined : this.ownership.ownerOf(path);
    // Outside the directories of this build, a page that was written somewhere else is someone's copy, and stays.
    return owner === 'ours-in-place' || (owner === 'ours' && this.listed.has(prefix));
  }

  private remove(name: string): void {
    const { isDryRun } = this.options;
    this.attempt(`remove ${this.out}${name}`, () => {
      if (!isDryRun) unlinkSync(nativePath(this.out + name));
      this.removed.push(name);
      if (isDryRun || this.out === this.source) return;
      // In a separate output directory, the directories that this leaves empty are removed too.
      for (let above = directoryOf(name); above !== '' && readNamesAsUtf8(this.out + above).length === 0;) {
        rmdirSync(nativePath(this.out + above));
        above = directoryOf(above.slice(0, -1));
      }
    });
  }

  /** Reports a file system error as a failure and goes on, so that one unwritable directory does not stop the rest. */
  private attempt(action: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (errorCode(error) === '') throw error;
      this.options.onFailure(`cannot ${action}: ${messageOf(error).replace(/^\w+: |, \w+ '[^]*/g, '')}`);
    }
  }
}
