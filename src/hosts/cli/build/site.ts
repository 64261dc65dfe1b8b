import { readFileSync, rmdirSync, unlinkSync } from 'node:fs';
import { errorCode, nativePath } from '../../../platform/disk/untracked';
import { readNames, readNamesAsUtf8 } from '../../../platform/disk/directory';
import { canRead, tryLstat } from '../../../platform/disk/tracked';
import { messageOf } from '../../../platform/errors';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { replaceFile, TEMPORARY_NAME } from '../output';
import { Ownership } from './ownership';
import { stamped } from './stamp';

export interface SiteOptions {
  /** Both end in a slash, and may be the same. */
  source: string;
  out: string;
  pageNames: string[];
  isDryRun: boolean;
  onFailure: (message: string) => void;
}

/** The files of one build. Names are paths from the top of the site. */
export class Site {
  readonly written: string[] = [];
  readonly removed: string[] = [];
  unchangedCount = 0;
  /** Files of the user's, or of another site, that stand where the build would have written. */
  readonly kept: string[] = [];
  readonly source: string;
  readonly out: string;
  private readonly current = new Set<string>();
  private readonly listed = new Set<string>();
  private readonly unread: string[] = [];
  private readonly ownership: Ownership;

  constructor(private readonly options: SiteOptions) {
    ({ source: this.source, out: this.out } = options);
    this.ownership = new Ownership(this.source, this.out, options.pageNames);
  }

  /** Whether some build wrote the file at this absolute path, which is then no part of the tree. */
  isBuilt(path: string): boolean {
    return this.current.has(path) || this.ownership.standingOf(path) !== 'users';
  }

  /** The source counts too, since pages built apart are meant to be laid over it. */
  isTaken(name: string): boolean {
    const [inSource, inOut] = [this.source + name, this.out + name];
    if (tryLstat(inSource) && !this.isBuilt(inSource)) return true;
    return tryLstat(inOut) !== undefined && (!this.isBuilt(inOut) || this.ownership.standingOf(inOut) === 'foreign');
  }

  /** Says that a directory of the source was read, or that it could not be, so that its pages stay. */
  noteDirectory(prefix: string, isRead: boolean): void {
    if (isRead) this.listed.add(prefix);
    else this.unread.push(prefix);
  }

  write(name: string, content: Buffer): void {
    if (this.isTaken(name)) {
      this.kept.push(name);
      return;
    }
    const path = this.out + name;
    const complete = stamped(path, content, this.ownership.originOf(name));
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

  /** Removes what earlier builds of this source wrote and this one did not, in directories that are now hidden too. */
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
    const standing = this.current.has(path) ? undefined : this.ownership.standingOf(path);
    // Outside the directories of this build, a page from elsewhere is somebody's copy.
    return standing === 'settled' || (standing === 'ours' && this.listed.has(prefix));
  }

  private remove(name: string): void {
    const { isDryRun } = this.options;
    this.attempt(`remove ${this.out}${name}`, () => {
      if (!isDryRun) unlinkSync(nativePath(this.out + name));
      this.removed.push(name);
      if (isDryRun || this.out === this.source) return;
      for (let above = directoryOf(name); above !== '' && readNamesAsUtf8(this.out + above).length === 0;) {
        rmdirSync(nativePath(this.out + above));
        above = directoryOf(above.slice(0, -1));
      }
    });
  }

  /** One directory that cannot be changed does not stop the others. */
  private attempt(action: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (errorCode(error) === '') throw error;
      this.options.onFailure(`cannot ${action}: ${messageOf(error).replace(/^\w+: |, \w+ '[^]*/g, '')}`);
    }
  }
}
