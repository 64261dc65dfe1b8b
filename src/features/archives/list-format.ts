// The JSON with which list.ts answers `?archive=members`, and which the page's script reads.

/** The header by which the script knows the list from a login page or an index.html in its place. */
export const LIST_HEADER = 'X-Autols-Members';

/**
 * One member. `href` is its URL relative to the directory: empty for the directory itself, and with a slash at the end
 * for any other directory. `offset` is that of the location's time zone at `mtime`, in minutes. `name` is the
 * percent-encoded name in the archive, and is left out if that is the folder, a slash and `href`.
 */
export type ListedMember = [href: string, size: number, mtime: number, mode: number, offset: number, name?: string];

export interface MemberList {
  /** The percent-encoded name of the archive's top folder. */
  folder: string;
  /** Whether the archive is within the limits of those that the server builds. */
  isWithinLimits: boolean;
  /** Whether the page shows times in the location's zone rather than in the visitor's. */
  hasFixedTimes: boolean;
  members: ListedMember[];
}
