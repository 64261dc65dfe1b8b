import { isEnglish, say, type Words } from '../config/language/words';
import { ICON_NAMES } from '../config/settings/icons.baked';
import type { Pair } from '../config/settings/parsers';
import { dictionary, lookUp } from '../platform/engine/arrays';
import { compileGlobAnyCase } from '../platform/text/glob';
import { readable } from '../platform/text/legacy';
import { baseName, extensionOf } from '../platform/text/paths';
import { FAMILIES, TYPES } from './file-types.baked';
import type { Rows } from './model/entries';

type NamedRows = Pick<Rows, 'names' | 'kinds'>;

interface FileType {
  id: string;
  description: string;
  /** Empty for `unknown`, at the top. */
  parent: string;
}

function familyType(id: string): FileType | undefined {
  const fields = lookUp(FAMILIES, id)?.split('|');
  return fields && { id, description: fields[0], parent: fields[1] };
}

function extensionType(id: string): FileType | undefined {
  const key = `|${id}=`;
  for (const parent of /^\w+$/.test(id) ? Object.keys(TYPES) : []) {
    const start = TYPES[parent].indexOf(key) + key.length;
    if (start >= key.length)
      return { id, parent, description: TYPES[parent].slice(start, TYPES[parent].indexOf('|', start)) };
  }
  return undefined;
}

/** Maps each entry's type to a text, working that out once per extension. */
function byType(rows: NamedRows, textOf: (type: FileType) => string): string[] {
  const texts = dictionary<string>();
  const typeOf = (key: string): FileType =>
    (key[0] === '/' ? familyType(key.slice(1)) : extensionType(extensionOf(key))) ?? {
      id: 'unknown',
      description: 'File',
      parent: '',
    };
  const { kinds } = rows;
  return rows.names.map((name, row) => {
    const key =
      kinds[row] !== 'directory' ? name.substring(name.lastIndexOf('.')) : name === '..' ? '/parent' : '/directory';
    return (texts[key] ??= textOf(typeOf(key)));
  });
}

export function typesOf(rows: NamedRows): string[] {
  return byType(rows, (type) => type.id);
}

/** Other languages name only the families: "Bild (PNG)". */
export function typeNames(rows: NamedRows, words: Words): string[] {
  if (isEnglish(words)) return byType(rows, (type) => type.description);
  return byType(rows, ({ id, parent }) =>
    familyType(id) ? say(words, `type-${id}`) : `${say(words, `type-${parent}`)} (${id.toUpperCase()})`,
  );
}

/** The operator's icon for the name; else the nearest type that has one: bmp, then image, then unknown. */
export function iconsOf(rows: NamedRows, chosen: Pair<string>[]): string[] {
  const icons = byType(rows, (own) => {
    for (let type: FileType | undefined = own; type; type = familyType(type.parent)) {
      const { id } = type;
      const icon = chosen.find((choice) => choice.key.toLowerCase() === id)?.value;
      if (icon !== undefined || ICON_NAMES.includes(id)) return icon ?? id;
    }
    return 'unknown';
  });
  const byName = nameIcons(chosen);
  return byName ? rows.names.map((name, row) => (name === '..' ? undefined : byName(name)) ?? icons[row]) : icons;
}

let last: { chosen: Pair<string>[]; byName?: (name: string) => string | undefined } | undefined;

/** The first glob that matches. A migrated theme has hundreds of the form `*.ext`, so those are looked up. */
function nameIcons(chosen: Pair<string>[]): ((name: string) => string | undefined) | undefined {
  if (last?.chosen === chosen) return last.byName;
  const placeOf = dictionary<number>();
  const globs: { matches: (name: string) => boolean; place: number }[] = [];
  chosen.forEach(({ key }, place) => {
    const lower = key.toLowerCase();
    if (lower.startsWith('*.') && lower.slice(2).search(/[[.*?]/) < 0) placeOf[lower.slice(1)] ??= place;
    else if (!familyType(lower) && !extensionType(lower)) globs.push({ matches: compileGlobAnyCase(key), place });
  });
  const byName = (path: string): string | undefined => {
    const name = readable(baseName(path));
    const limit = placeOf[name.slice(name.lastIndexOf('.')).toLowerCase()] ?? Infinity;
    const place = globs.find((glob) => glob.place < limit && glob.matches(name))?.place ?? limit;
    return place < Infinity ? chosen[place].value : undefined;
  };
  last = { chosen, byName: globs.length + Object.keys(placeOf).length > 0 ? byName : undefined };
  return last.byName;
}

export function isHtmlName(name: string): boolean {
  return ['html', 'htm', 'shtml', 'xhtml'].includes(extensionOf(name));
}

/** Audio or video, but no playlist. */
export function isPlayable(name: string): boolean {
  const key = `|${extensionOf(name)}=`;
  return key !== '|m3u=' && (TYPES.audio.includes(key) || TYPES.video.includes(key));
}
