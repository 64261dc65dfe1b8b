// The types of the visibility decision, which visibility/decision.ts makes and explains.
import type { Directory } from './entries';

/** What a stat of a subdirectory has shown. It decides how to look for marker files in there. */
export interface DirectoryAccess {
  /** The size of the directory itself in bytes, which hints at how many entries it has. */
  size: number;
  /**
   * `enter` means that files in it can be reached by name, but that it cannot be listed. `nothing` means that it is
   * closed. The field is absent if listing it is expected to work.
   */
  limitedTo?: 'enter' | 'nothing';
}

/** Why something is hidden, as a text for the log and the debug report. It is undefined if the thing is visible. */
export type HiddenReason = string | undefined;

/** The hiding rules of one job, compiled. Each function checks one kind of rule. */
export interface Visibility {
  /** Checks an entry's name against the rule for dotfiles and the patterns of the settings and of `.autols` files. */
  byName: (directory: Directory, name: string, isDirectory: boolean) => HiddenReason;
  /** Checks whether the directory contains the marker file that hides it. */
  byMarker: (directoryPath: string, access?: DirectoryAccess) => HiddenReason;
  /** Checks whether `$autols_symlinks` allows the symlink at `path`. */
  bySymlinkSetting: (path: string) => HiddenReason;
  /**
   * Checks the target of a symlink: it is hidden if one could not get to it from the top through visible, real
   * directories. A target outside the top is not judged here.
   */
  byTarget: (realPath: string, isDirectory: boolean) => HiddenReason;
}
