import { tryStatUntracked } from '../../platform/disk/untracked';
import { hasName, includesName } from '../../platform/disk/directory';
import { isTracking, trackDevice, untracked } from '../../platform/disk/dependencies';
import { canRead, canReadQuietly, statEach, tryStat } from '../../platform/disk/tracked';
import type { Contents } from '../model/entries';
import type { DirectoryAccess } from '../model/visibility';
import { mayHold } from '../scan/entries';

export const HIDDEN_MARKER = '.www_hidden';
export const BROWSABLE_MARKER = '.www_browsable';

/** Above this size per spelling, trying every spelling is cheaper than reading the directory. */
const DIRECTORY_BYTES_PER_PROBE = 128;

export function isMarked(contents: Contents, marker: string): boolean {
  if (!mayHold(contents, /\/\.www_/i)) return false;
  return includesName(contents.files, marker) || includesName(contents.directories, marker);
}

/** Closed directories, such as lost+found, are common enough not to be found out by failing. */
export async function accessOfDirectories(
  path: string,
  names: string[],
  areNoted: boolean,
): Promise<DirectoryAccess[]> {
  const accesses: DirectoryAccess[] = [];
  const everyStats = areNoted ? untracked(() => statEach(path, names)) : statEach(path, names);
  // One may be a mount point.
  for (const stats of everyStats) if (stats) trackDevice(stats);
  for (let at = 0; at < names.length; at++) {
    const { size = 0, mode = 0 } = everyStats[at] ?? {};
    const isListable = (mode & 0o005) === 0o005 || (await canReadQuietly(path + names[at], 'list'));
    const isOpen = isListable || (await canReadQuietly(path + names[at], 'enter'));
    accesses.push({ size, allows: isListable ? undefined : isOpen ? 'enter' : 'nothing' });
  }
  return accesses;
}

/** Whether the directory at `path` holds the marker, in any letter case. */
export function holdsMarker(path: string, marker: string, access?: DirectoryAccess): boolean {
  // The stat that made the door is evidence enough.
  if (access) return untracked(() => looksForMarker(path, marker, access));
  return looksForMarker(path, marker, { size: tryStatUntracked(path, true)?.size ?? 0 });
}

function looksForMarker(path: string, marker: string, access: DirectoryAccess): boolean {
  if (access.allows === 'nothing') return false;
  const spellings = 2 ** (marker.length - '._'.length);
  if (!access.allows && access.size <= spellings * DIRECTORY_BYTES_PER_PROBE) {
    try {
      return hasName(path, marker);
    } catch {
      // A directory that cannot be read may still be entered, as home directories often are.
      if (!canRead(path, 'enter')) return false;
    }
  }
  if (isTracking()) tryStat(path);
  return spellingsOf(marker).some((spelling) => tryStatUntracked(path + spelling, false));
}

function spellingsOf(word: string): string[] {
  let spellings = [''];
  for (const letter of word.split('')) {
    const inCase = (form: string): string[] => spellings.map((start) => start + form);
    spellings = letter === letter.toUpperCase() ? inCase(letter) : inCase(letter).concat(inCase(letter.toUpperCase()));
  }
  return spellings;
}
