// The types that describe a directory and its entries.
//
// njs's built-in engine has no garbage collector, and an object for each entry would take half a kilobyte there. So
// entries pass through a listing in two leaner forms. From the scan until they are sorted, they are bare names
// (`Contents`). Those that end up on the page are then stat'ed and stored as columns (`Rows`): one array of names, one
// of sizes and so on, where the same index in every array belongs to the same entry. Columns also let a template escape
// a whole batch of values in one native call. Only the few unusual entries get an `Entry` object.
import type { Stats } from '../../platform/disk/untracked';
import type { Dictionary } from '../../platform/engine/arrays';

/** A directory on the disk, and the URI by which it is reached. All three fields end in a slash. */
export interface Directory {
  /** The path by which the directory was reached. It may lead through symlinks. */
  path: string;
  /** The same path with all symlinks resolved. */
  realPath: string;
  /** The URI path with percent-escapes decoded, as in nginx's `$uri`. */
  uri: string;
}

/** One file or subdirectory as an object. Most entries never get one; see the top of this file. */
export interface Entry {
  /**
   * The name relative to the listed directory. It has slashes if a search or a recursive rule found it further down.
   */
  name: string;
  /** A symlink has the kind of its target. `other` is a broken symlink, a FIFO, a device or the like. */
  kind: 'directory' | 'file' | 'other';
  /** The size in bytes. It is NaN where unknown, as for a directory whose total size was not added up. */
  size: number;
  /** The modification time in whole milliseconds since 1970, or NaN where unknown. */
  mtime: number;
  /** Whether the entry is a symlink. */
  isLink?: boolean;
  /** Whether the entry is a symlink whose target is missing, or that is part of a loop. */
  isBroken?: boolean;
  /** Whether `size` is a directory's total that was cut short by a limit or by an unreadable subdirectory. */
  isIncomplete?: boolean;
}

/**
 * The kinds of text that features can add to entries. An entry that lacks one has an empty string. `births` holds
 * creation times, as numbers written out.
 */
export type Annotation = 'descriptions' | 'thumbnails' | 'checksums' | 'owners' | 'permissions' | 'births';

/**
 * A batch of entries as parallel arrays. The values mean the same as those of `Entry`; `times` holds `mtime`. Batches
 * can share an array, so do not change one in place.
 */
export interface Rows {
  names: string[];
  kinds: Entry['kind'][];
  sizes: number[];
  times: number[];
  /** One more column for each annotation that was computed for this batch. */
  annotations?: Partial<Record<Annotation, string[]>>;
}

/** The sizes and modification times of all entries of a directory. The values mean the same as those of `Entry`. */
export interface SizesAndTimes {
  /** The index of each entry in `sizes` and `times`. */
  indexByName: Dictionary<number>;
  /** The size is NaN for all but regular files. */
  sizes: Float64Array;
  times: Float64Array;
  /** The whole stat of each entry that is not a regular file. For a symlink, it is that of the target, if any. */
  statsByName: Dictionary<Stats>;
}

/** The entries of a directory as unsorted names, so that none has to be stat'ed before it is known to be shown. */
export interface Contents {
  /** The names of subdirectories, and of symlinks to directories. */
  directories: string[];
  /** The names of all other entries, including broken symlinks and special files. */
  files: string[];
  /**
   * The entries whose kind, size and time have been read already, by name: symlinks, special files, and directories
   * with a total size. It can have entries that were since removed from the two lists.
   */
  entryByName: Dictionary<Entry>;
  /** The sizes and times, if the scan was asked to stat every entry. */
  sizesAndTimes?: SizesAndTimes;
  /**
   * All the names in one string and in lower case, as in `/a/b/c/`, so that one search can rule a name out (see
   * `mayContain`). It can also have names that were since removed from the two lists.
   */
  joinedNames?: string;
}
