// Reads and writes `descript.ion`, the file of descriptions that 4DOS introduced. Each line has a name, in quotes if it
// has spaces, and then its description. Users keep these files, so whatever autols has written must stay readable.
import { dictionary, type Dictionary } from '../../engine/arrays';
import { ANY_SPACE } from '../encoding/decode';
import { readableName } from '../encoding/legacy';

export const MAX_DESCRIPTION_FILE_SIZE = 2 ** 20;

export interface DescriptionLine {
  name: string;
  description: string;
  /**
   * The rest of the line from a Ctrl-D on, where other programs keep data of their own. It is written back unchanged.
   */
  trailer: string;
}

/** Returns undefined for a line that is empty, or whose quote is never closed. */
export function parseDescriptionLine(written: string): DescriptionLine | undefined {
  const [withoutTrailer] = written.split('\x04', 1);
  const line = withoutTrailer.trim();
  const isQuoted = line[0] === '"';
  const end = isQuoted ? line.indexOf('"', 1) : `${line} `.search(ANY_SPACE);
  if (end < 1) return undefined;
  const name = line.slice(isQuoted ? 1 : 0, end);
  return {
    name: name.endsWith('/') ? name.slice(0, -1) : name,
    description: line.slice(end + 1).trim(),
    trailer: written.slice(withoutTrailer.length),
  };
}

/** Writes a line in the form that `parseDescriptionLine` reads. */
export function formatDescriptionLine({ name, description, trailer }: DescriptionLine): string {
  return `${name.search(ANY_SPACE) >= 0 ? `"${name}"` : name} ${description}${trailer}`;
}

/**
 * Parses a whole file. The tools that write these files ignore case, so each description is stored under two keys: the
 * exact name, and a slash followed by the name in lower case. The first line for a name wins.
 */
export function parseDescriptions(source: string): Dictionary<string> {
  const descriptions = dictionary<string>();
  for (const written of source.split('\n')) {
    const line = parseDescriptionLine(written);
    if (!line || line.description === '') continue;
    descriptions[line.name] ??= line.description;
    descriptions[`/${line.name.toLowerCase()}`] ??= line.description;
  }
  return descriptions;
}

interface Names {
  directories: string[];
  files: string[];
}

/**
 * Returns a function that finds the description of an entry by its `readableName`. A line in another letter case
 * describes an entry only if no other entry could be meant, so `all` must hold the hidden entries too.
 */
export function createDescriptionLookup(
  descriptions: Dictionary<string>,
  all: Names,
): (name: string) => string | undefined {
  let counts: Dictionary<number> | undefined;
  return (name) => {
    const exact = descriptions[name];
    if (exact !== undefined) return exact;
    const lower = name.toLowerCase();
    const inOtherCase = descriptions[`/${lower}`];
    if (inOtherCase === undefined) return undefined;
    counts ??= countInAnyCase(descriptions, all);
    return counts[lower] === 1 ? inOtherCase : undefined;
  };
}

/** Counts the entries that each line could describe, by its name in lower case. */
function countInAnyCase(descriptions: Dictionary<string>, { directories, files }: Names): Dictionary<number> {
  const counts = dictionary<number>();
  for (const names of [directories, files]) {
    for (const name of names) {
      const lower = readableName(name).toLowerCase();
      if (descriptions[`/${lower}`] !== undefined) counts[lower] = (counts[lower] ?? 0) + 1;
    }
  }
  return counts;
}
