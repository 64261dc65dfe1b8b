import type { Pace } from './pace';
import type { Directory } from './scan/model';
import type { Settings } from './settings/table';
import type { Visibility } from './visibility/decision';

export interface WalkTally {
  entries: number;
  directories: number;
  deadline: number;
  /** The real paths at which they started. */
  tops: string[];
}

/** What every stage of one listing shares. */
export interface Job {
  settings: Settings;
  /** The top of the tree. Nothing outside it is ever read. */
  root: Directory;
  /** Where paths start to count for what is hidden. It lies above the root only where that had to be guessed. */
  top: Directory;
  /** Whether downloads of hidden files are refused. */
  isGuarded: boolean;
  /** Whether the RULES of a file's own directory leave it out. */
  isLeftOut?: (realPath: string) => boolean;
  /** What the walk that is under way, with all walks inside it, has used. */
  walk?: WalkTally;
  pace: Pace;
  warn: (message: string) => void;
  /** Tells the files that a static build wrote itself, which are no part of the tree. */
  isOwnFile?: (directory: string, name: string) => boolean;
  visibility?: Visibility;
  /** Collects remarks for `$autols_print_debug`. */
  trace?: string[];
}
