import type { Pace } from './pace';
import type { Directory } from './scan/model';
import type { Settings } from './settings/table';
import type { Visibility } from './visibility/decision';

/** What every stage of one listing shares. */
export interface Job {
  settings: Settings;
  /** The top of the tree. Nothing outside it is ever read. */
  root: Directory;
  pace: Pace;
  warn: (message: string) => void;
  /** Tells the files that a static build wrote itself, which are no part of the tree. */
  isOwnFile?: (directory: string, name: string) => boolean;
  visibility?: Visibility;
  /** Collects remarks for `$autols_print_debug`. */
  trace?: string[];
}
