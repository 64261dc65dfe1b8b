// Finds marker files, which count in any letter case. `.www_hidden` hides the directory that it is in. Under
// `$autols_browse marked`, only directories with `.www_browsable` are shown.
//
// There are two ways to look for a marker in a directory that has not been scanned. Usually its names are read. If it
// is very large, or may be entered but not listed, each spelling of the marker is stat'ed instead.
import { tryLstatUntracked, tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { hasName, includesName } from '../../platform/disk/directory';
import { isTracking, trackDevice, untracked } from '../../platform/disk/dependencies';
import { canRead, canReadQuietly, statEach, tryStat } from '../../platform/disk/tracked';
import type { Dictionary } from '../../platform/engine/arrays';
import type { Contents } from '../model/entries';
import type { DirectoryAccess } from '../model/visibility';
import { mayContain } from '../scan/entries';

export const HIDDEN_MARKER = '.www_hidden';
export const BROWSABLE_MARKER = '.www_browsable';

/** One stat costs about as much as reading this many bytes of a directory. That decides between the two ways. */
const DIRECTORY_BYTES_PER_PROBE = 128;

/** Whether a directory that has been scanned contains the marker. */
export function isMarked(contents: Contents, marker: string): boolean {
  if (!mayContain(contents, ['/.www_'])) return false;
  return includesName(contents.files, marker) || includesName(contents.directories, marker);
}

/**
 * Finds out for each named subdirectory of `path` whether it can be listed or entered. Closed directories, such as
 * lost+found, are common, so it is worth asking first rather than failing to read them. Pass `statsByName` if the scan
 * has stat'ed these entries already.
 */
export async function accessOfDirectories(
  path: string,
  names: string[],
  statsByName: Dictionary<Stats> | undefined,
): Promise<DirectoryAccess[]> {
  const accesses: DirectoryAccess[] = [];
  const everyStats = statsByName ? names.map((name) => statsByName[name]) : statEach(path, names);
  // A subdirectory may be a mount point, and the cache has to know every device that a page depends on.
  for (const stats of everyStats) if (stats) trackDevice(stats);
  for (let at = 0; at < names.length; at++) {
    const { size = 0, mode = 0 } = everyStats[at] ?? {};
    // If the mode lets everyone read and enter the directory, no further system call is needed.
    const isListable = (mode & 0o005) === 0o005 || (await canReadQuietly(path + names[at], 'list'));
    const isOpen = isListable || (await canReadQuietly(path + names[at], 'enter'));
    accesses.push({ size, limitedTo: isListable ? undefined : isOpen ? 'enter' : 'nothing' });
  }
  return accesses;
}

/** Whether the directory at `path` contains the marker. Pass `access` if `accessOfDirectories` has given one. */
export function containsMarker(path: string, marker: string, access?: DirectoryAccess): boolean {
  // The stat behind `access` is a dependency already, and it changes when a marker is added or removed.
  if (access) return untracked(() => lookForMarker(path, marker, access));
  return lookForMarker(path, marker, { size: tryStatUntracked(path)?.size ?? 0 });
}

function lookForMarker(path: string, marker: string, access: DirectoryAccess): boolean {
  if (access.limitedTo === 'nothing') return false;
  // Every character of a marker but the dot and the underscore is a letter with two cases.
  const spellings = 2 ** (marker.length - '._'.length);
  if (!access.limitedTo && access.size <= spellings * DIRECTORY_BYTES_PER_PROBE) {
    try {
      return hasName(path, marker);
    } catch {
      // A directory that cannot be read may still be entered, as home directories often are.
      if (!canRead(path, 'enter')) return false;
    }
  }
  // One tracked stat of the directory covers all the untracked stats of the spellings.
  if (isTracking()) tryStat(path);
  return spellingsOf(marker).some((spelling) => tryLstatUntracked(path + spelling));
}

/** Returns every mix of upper and lower case of a word that is given in lower case. */
function spellingsOf(word: string): string[] {
  let spellings = [''];
  for (const letter of word.split('')) {
    const inCase = (form: string): string[] => spellings.map((start) => start + form);
    spellings = letter === letter.toUpperCase() ? inCase(letter) : inCase(letter).concat(inCase(letter.toUpperCase()));
  }
  return spellings;
}
