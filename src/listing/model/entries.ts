import type { Dictionary } from '../../platform/engine/arrays';

/** All three end in a slash. */
export interface Directory {
  path: string;
  /** With links resolved. */
  realPath: string;
  uri: string;
}

export interface Entry {
  /** Relative to the listed directory: a search result or a recursive rule's file has slashes in it. */
  name: string;
  /** Of a link, that of its target. `other` is a dangling link, a FIFO or the like. */
  kind: 'directory' | 'file' | 'other';
  /** NaN where unknown, as for a directory without totals. */
  size: number;
  /** Whole milliseconds; NaN where unknown. */
  mtime: number;
  isLink?: boolean;
  /** A link that leads nowhere, or round in a circle. */
  isBroken?: boolean;
  /** The size is a total that a limit or an unreadable directory cut short. */
  isIncomplete?: boolean;
}

/** Texts that features add to entries. Each is empty for an entry that has none. */
export type Annotation = 'descriptions' | 'thumbnails' | 'checksums' | 'owners' | 'permissions' | 'births';

/** A batch of entries, a column for each fact. An object for each would take half a kilobyte on njs. */
export interface Rows {
  names: string[];
  kinds: Entry['kind'][];
  sizes: number[];
  times: number[];
  annotations?: Partial<Record<Annotation, string[]>>;
}

/** The sizes and times of a directory's entries, as in `Entry`. */
export interface Measures {
  indexByName: Dictionary<number>;
  sizes: number[];
  times: number[];
}

/** Names, so that nothing needs to be stat'ed before it is known to be shown. */
export interface Contents {
  directories: string[];
  /** All that are no directories. */
  files: string[];
  /** The entries that are more than a name already: links, oddities, and directories with totals. */
  known: Dictionary<Entry>;
  /** Present where the scan has read them. */
  measures?: Measures;
  /** All these names and perhaps more, each between slashes. */
  haystack?: string;
}
