// 4DOS's descript.ion: on each line a name, in quotes if it has spaces, then its description. This is a stored format.
import { dictionary, type Dictionary } from '../engine/arrays';
import { ANY_SPACE } from './decode';

export const MAX_DESCRIPTION_FILE_SIZE = 2 ** 20;

export interface DescriptionLine {
  name: string;
  description: string;
  /** Programs keep data of their own after a Ctrl-D. */
  trailer: string;
}

export function parseDescriptionLine(written: string): DescriptionLine | undefined {
  const [own] = written.split('\x04', 1);
  const line = own.trim();
  const isQuoted = line[0] === '"';
  const end = isQuoted ? line.indexOf('"', 1) : `${line} `.search(ANY_SPACE);
  if (end < 1) return undefined;
  const name = line.slice(isQuoted ? 1 : 0, end);
  return {
    name: name.endsWith('/') ? name.slice(0, -1) : name,
    description: line.slice(end + 1).trim(),
    trailer: written.slice(own.length),
  };
}

export function descriptionLine({ name, description, trailer }: DescriptionLine): string {
  return `${name.search(ANY_SPACE) >= 0 ? `"${name}"` : name} ${description}${trailer}`;
}

/** Each is filed under the name, and under a slash and the name in lower case, since the tools that write these ignore case. */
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

export function describedAs(descriptions: Dictionary<string>, name: string): string | undefined {
  return descriptions[name] ?? descriptions[`/${name.toLowerCase()}`];
}
