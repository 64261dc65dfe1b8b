import type { Directory } from './entries';

/** What is known of a directory before it is looked into. */
export interface DirectoryAccess {
  size: number;
  /** Absent if it is worth a try. */
  allows?: 'enter' | 'nothing';
}

/** Why something is hidden, for the log and the debug report; undefined if it is not. */
export type Reason = string | undefined;

export interface Visibility {
  byName: (directory: Directory, name: string, isDirectory: boolean) => Reason;
  byMarker: (directoryPath: string, access?: DirectoryAccess) => Reason;
  /** By `$autols_symlinks`. */
  byLinkRule: (path: string) => Reason;
  /** Of what a link leads to: whether a walk from the top, along real directories, would come to it. */
  byTarget: (realPath: string, isDirectory: boolean) => Reason;
}
