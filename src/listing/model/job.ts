// The job, which is the context that all steps of one listing share, and the interfaces through which the core uses the
// cache (`Store`) and the optional features (`Feature`) without importing them.
import type { Translations } from '../../config/language/translations';
import type { Command } from '../../config/settings/choices';
import type { SortKey } from '../../config/settings/orders';
import type { Settings } from '../../config/settings/table';
import type { Scheduler } from '../../platform/scheduler';
import type { Contents, Directory, Annotation, Rows } from './entries';
import type { Documents, Listing, NeededData, VisibleDirectory } from './listing';
import type { SharedState } from './overrides';
import type { Query } from './query';
import type { Visibility } from './visibility';

/** What a walk of the tree has used of its limits so far. Walks that run inside another walk share its tally. */
export interface WalkTally {
  /** The number of visible entries found, which `$autols_max_entries` limits. */
  entries: number;
  /** The number of subdirectories among those, which `$autols_max_directories` limits. */
  directories: number;
  /** The value of `Date.now()` at which `$autols_max_time` is used up. */
  deadline: number;
  /** The real paths at which the walks that are under way started, outermost first. */
  startPaths: string[];
}

/**
 * The context that all steps of one listing share. Under nginx a job serves one request; the command line uses one job
 * for a whole tree. `createJob` makes it, and `withOverrides` makes a copy with the settings of one directory.
 */
export interface Job {
  /** The settings in effect. In a copy made by `withOverrides`, they include what `.autols` files have set. */
  settings: Settings;
  /** The settings from nginx's configuration alone. It is set only if `.autols` files apply to the directory. */
  locationSettings?: Settings;
  /** The phrases of the page's language. */
  translations: Translations;
  /**
   * The limit for reading: no file is read and no walk goes outside this directory. It is `$autols_root`, or else what
   * the location's `root` or `alias` names.
   */
  root: Directory;
  /**
   * The directory at which hiding starts. Each path segment below it is checked against the hiding rules and can have a
   * `.autols` file. The top itself is never hidden, so a site can live in `/home/me/.site/`.
   *
   * Usually `top` and `root` are the same. `top` lies below `root` where `$autols_root` names a directory above the one
   * that the URIs map to. It lies above `root` only where it had to be guessed; see visibility/path-in-tree.ts.
   */
  top: Directory;
  /** Whether the location uses the guard (`autols.hidden`), so that downloads of hidden files are refused. */
  isGuarded: boolean;
  /** Whether the breadcrumb for the ancestor directory at this URI should be a hyperlink. `Listing` gets a copy. */
  canLinkToAncestor: (uri: string) => boolean;
  /** The tally of the walk that is under way, if there is one. */
  walk?: WalkTally;
  /** The work budget and the `.autols` files that have been read. Copies of the job share this one object. */
  shared: SharedState;
  /** The optional features, in the order in which they are called. */
  features: readonly Feature[];
  store: Store;
  /** Lets long work pause for other requests, and claims memory for it. */
  scheduler: Scheduler;
  /** Writes a warning to nginx's error log, or to the terminal. */
  warn: (message: string) => void;
  /** Whether the pages are being written as files by a static build. Nothing will answer a query string then. */
  isStatic?: boolean;
  /** Returns true for a file that a static build wrote itself. The scan leaves those out. */
  isOwnFile?: (directory: string, name: string) => boolean;
  /** The body of a POST that saves an edit. It is set only if the POST comes from the site's own page. */
  submission?: string;
  /** The hiding rules, which visibility/decision.ts compiles on first use and keeps here. */
  visibility?: Visibility;
  /** The lines of the debug report. It is absent unless a report is wanted, as with `$autols_print_debug`. */
  trace?: string[];
}

/** The cache as a listing sees it: a way to keep results from one request to the next. */
export interface Store {
  /**
   * Returns the result of `compute`, which is cached as JSON for as long as all that it read from the disk stays the
   * same. Everything else that the result depends on must be part of the key.
   */
  remember: <T>(key: string, compute: () => Promise<T> | T) => Promise<T>;
  /**
   * Calls `update` with the text that was last stored under the key, or with an empty string, and stores what it
   * returns. The text is never revalidated, so it must be useful however old it is. This is absent without a cache.
   */
  revise?: (key: string, update: (earlier: string) => Promise<string>) => Promise<void>;
  /**
   * Returns a file in the cache for nginx to send, and builds it first if need be. The result is undefined if `write`
   * gave up, or if the file has been removed again. This is absent where nginx could not send such a file.
   */
  keepFile?: (wanted: WantedFile) => Promise<KeptFile | undefined>;
}

/** Describes a file, such as an archive, that `Store.keepFile` is to find in the cache or build. */
export interface WantedFile {
  /** Identifies the content: two files with the same key must have the same bytes. */
  key: string;
  /** An upper bound for the size in bytes, so that space can be freed before the file is written. */
  size: number;
  /** How many bytes all such files may take in the cache together. */
  budget: number;
  /**
   * Whether the file is a copy of a byte range of another file. Such a copy is quick to make, so it does not wait
   * behind other builds, and it needs no digest.
   */
  isRange?: boolean;
  /** Writes the content to `path`. It returns false if it gave up. */
  write(path: string): Promise<boolean>;
}

/** A file in the cache that is ready to be sent. */
export interface KeptFile {
  path: string;
  size: number;
  mtime: number;
  /** A hash of the content, for the ETag. It is empty for a copy of a range. */
  digest: string;
  /** The `budget` that the file was asked for with. */
  budget: number;
}

/** A listing before its entries are filtered and sorted. Each feature may change it in `Feature.prepare`. */
export interface ListingDraft {
  job: Job;
  visibleDirectory: VisibleDirectory;
  query: Query;
  /** The data that the template or format will show, so that features can skip the rest. */
  needs: NeededData;
  /** What the entries will be sorted by. That data is needed even if it is not shown. */
  sortKey: SortKey;
  /** The entries to list. They start as the visible ones, and a feature such as search may replace them. */
  contents: Contents;
  /** A feature sets this if it has applied the query's filters itself, so that they are not applied twice. */
  isFiltered?: boolean;
  /** A sentence for the visitor on why a search did not cover the whole tree. */
  stoppedEarly?: string;
  /**
   * A feature sets this if its annotator reads a file for each entry. Batches are then shorter, to pause more often.
   */
  readsFiles?: boolean;
  /**
   * Matches names against the description globs that come from files in the tree, and is called before the annotator
   * sees those names. Such globs can be slow, and this function can pause while an annotator cannot.
   */
  describeAhead?: (names: string[]) => Promise<void>;
  /** The names of the files that the globs of a `.autols` file have picked as header, README or footer. */
  pickedDocuments?: Partial<Record<keyof Documents, string[]>>;
  /** The functions that features have registered to compute annotations. Each returns one text for each row. */
  annotators: Partial<Record<Annotation, (rows: Rows) => string[]>>;
}

/** The headers of a reply that a feature makes. */
interface ContentHeaders {
  mediaType: string;
  headers: Record<string, string>;
}

/** A feature's answer to a command: a redirect to `href`, a file from the cache, or a body in memory. */
export type CommandResult =
  | { kind: 'link'; href: string }
  | (ContentHeaders & { kind: 'file'; file: KeptFile })
  | (ContentHeaders & { kind: 'bytes'; body: Buffer });

/**
 * The hooks through which an optional feature takes part in a listing. A hook with nothing to do returns undefined
 * rather than a promise, because promises are costly on the built-in engine.
 */
export interface Feature {
  /** Removes entries from a directory after the hiding rules have run. This affects every output and every walk. */
  narrow?(job: Job, visibleDirectory: VisibleDirectory): Promise<VisibleDirectory> | undefined;
  /**
   * Whether `narrow` would remove this file from the directory that it really is in. It is asked for the target of a
   * symlink, so that the symlink does not give access to a file that is left out.
   */
  leavesOut?(job: Job, realPath: string): boolean;
  /** Handlers for query arguments, such as `?archive=zip`, that are answered with something other than a listing. */
  commands?: Partial<
    Record<
      Command,
      (job: Job, visibleDirectory: VisibleDirectory, value: string, query: Query) => Promise<CommandResult>
    >
  >;
  /** Runs before the entries are filtered and sorted. It can change the entries and register annotators. */
  prepare?(draft: ListingDraft): Promise<void> | undefined;
  /** Runs when the rows of the page have been read. It can add to the listing, for example a README. */
  complete?(draft: ListingDraft, listing: Listing): Promise<void> | undefined;
}
