import type { Translations } from '../../config/language/translations';
import type { Command } from '../../config/settings/choices';
import type { SortKey } from '../../config/settings/orders';
import type { Settings } from '../../config/settings/table';
import type { Scheduler } from '../../platform/scheduler';
import type { Contents, Directory, Annotation, Rows } from './entries';
import type { Documents, Listing, Needs, VisibleDirectory } from './listing';
import type { SharedState } from './overrides';
import type { Query } from './query';
import type { Visibility } from './visibility';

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
  /** Where `.autols` files have changed those: the location's own. */
  operator?: Settings;
  translations: Translations;
  /** The top of the tree. Nothing outside it is ever read. */
  root: Directory;
  /** Where paths start to count for what is hidden. It lies above the root only where that had to be guessed. */
  top: Directory;
  /** Whether downloads of hidden files are refused. */
  isGuarded: boolean;
  /** For breadcrumbs; see `Listing`. */
  leadsUpTo: (uri: string) => boolean;
  /** What the walk that is under way, with all walks inside it, has used. */
  walk?: WalkTally;
  /** The work budget and the `.autols` files that have been read. Copies of the job share this one object. */
  shared: SharedState;
  features: readonly Feature[];
  store: Store;
  scheduler: Scheduler;
  warn: (message: string) => void;
  /** The pages are files, so no query will be answered. */
  isStatic?: boolean;
  /** Tells the files that a static build wrote itself, which are no part of the tree. */
  isOwnFile?: (directory: string, name: string) => boolean;
  /** The body of a POST that comes from the site's own page. */
  submission?: string;
  visibility?: Visibility;
  /** Collects remarks for `$autols_print_debug`. */
  trace?: string[];
}

/** What is kept from one request to the next. */
export interface Store {
  /**
   * Keeps a costly part, as JSON, for as long as what `compute` read from the disk stays the same. The key must hold
   * all else that it depends on.
   */
  remember: <T>(key: string, compute: () => Promise<T> | T) => Promise<T>;
  /** Keeps a text that is of use however old it is. Absent without a cache. */
  revise?: (key: string, update: (earlier: string) => Promise<string>) => Promise<void>;
  /** Absent where no file could be sent. Gives undefined if `write` gave up, or the file has gone again. */
  keepFile?: (wanted: WantedFile) => Promise<KeptFile | undefined>;
}

export interface WantedFile {
  /** The same key means the same content. */
  key: string;
  /** At most. */
  size: number;
  /** For all such files together. */
  budget: number;
  /** It is a copy of a range of another file. That is quick, needs no digest, and does not wait behind builds. */
  isRange?: boolean;
  write(path: string): Promise<boolean>;
}

export interface KeptFile {
  path: string;
  size: number;
  mtime: number;
  digest: string;
  /** As in `WantedFile`. */
  budget: number;
}

/** A listing before its entries are filtered and ordered. */
export interface Draft {
  job: Job;
  visibleDirectory: VisibleDirectory;
  query: Query;
  needs: Needs;
  sortKey: SortKey;
  contents: Contents;
  /** Set by a feature that has applied the query's filters itself. */
  isFiltered?: boolean;
  stoppedEarly?: string;
  /** Set where a note takes a read of a file, so that batches are short. */
  readsFiles?: boolean;
  /** Set where descriptions take globs from the tree. It matches those with pauses, which an annotator cannot. */
  describeAhead?: (names: string[]) => Promise<void>;
  /** The files that the globs of a `.autols` file have picked as header, README or footer. */
  pickedDocuments?: Partial<Record<keyof Documents, string[]>>;
  annotators: Partial<Record<Annotation, (rows: Rows) => string[]>>;
}

interface Content {
  mediaType: string;
  headers: Record<string, string>;
}

export type CommandResult =
  | { kind: 'link'; href: string }
  | (Content & { kind: 'file'; file: KeptFile })
  | (Content & { kind: 'bytes'; body: Buffer });

/** The places where an optional feature takes part. A step that has nothing to do returns nothing. */
export interface Feature {
  /** Narrows what a directory offers, to every output and every walk. */
  narrow?(job: Job, visibleDirectory: VisibleDirectory): Promise<VisibleDirectory> | undefined;
  /** For links: whether it narrows a file away in the directory that the file is really in. */
  leavesOut?(job: Job, realPath: string): boolean;
  /** Answers these query arguments, instead of a listing. */
  commands?: Partial<
    Record<
      Command,
      (job: Job, visibleDirectory: VisibleDirectory, value: string, query: Query) => Promise<CommandResult>
    >
  >;
  prepare?(draft: Draft): Promise<void> | undefined;
  complete?(draft: Draft, listing: Listing): Promise<void> | undefined;
}
