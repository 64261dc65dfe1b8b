import { readRoughNames } from '../disk/directory';
import { canRead, tryLstat, tryStat } from '../disk/read';
import { mayHold } from '../scan/entries';
import type { Contents } from '../scan/model';

export const HIDDEN_MARKER = '.www_hidden';
export const BROWSABLE_MARKER = '.www_browsable';

/** Above this size per spelling, trying every spelling is cheaper than reading the directory. */
const DIRECTORY_BYTES_PER_PROBE = 128;

export function isMarked(contents: Contents, marker: string): boolean {
  if (!mayHold(contents, /\/\.www_/i)) return false;
  return includesMarker(contents.files, marker) || includesMarker(contents.directories, marker);
}

/** Whether the directory at `path` holds the marker, in any letter case. */
export function holdsMarker(path: string, marker: string): boolean {
  const spellings = 2 ** (marker.length - '._'.length);
  if ((tryStat(path)?.size ?? 0) <= spellings * DIRECTORY_BYTES_PER_PROBE) {
    try {
      return includesMarker(readRoughNames(path), marker);
    } catch {
      // A directory that cannot be read may still be entered, as home directories often are.
      if (!canRead(path, 'enter')) return false;
    }
  }
  return spellingsOf(marker).some((spelling) => tryLstat(path + spelling));
}

function includesMarker(names: readonly string[], marker: string): boolean {
  const { length } = marker;
  for (const name of names) if (name.length === length && name.toLowerCase() === marker) return true;
  return false;
}

function spellingsOf(word: string): string[] {
  let spellings = [''];
  for (const letter of word.split('')) {
    const inCase = (form: string): string[] => spellings.map((start) => start + form);
    spellings = letter === letter.toUpperCase() ? inCase(letter) : inCase(letter).concat(inCase(letter.toUpperCase()));
  }
  return spellings;
}
