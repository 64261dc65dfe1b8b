// Works out the type, the type's description and the icon of entries from their names.
//
// Types form a tree. Each extension, such as `bmp`, belongs to a family, such as `image`. A family can belong to
// another, and `unknown` is at the top.
import { isEnglish, translate, type Translations } from '../config/language/translations';
import { ICON_NAMES } from '../config/settings/icons.baked';
import type { Pair } from '../config/settings/parsers';
import { arrayOfLength, dictionary, lookUp, type Dictionary } from '../platform/engine/arrays';
import { compileGlobList, type StepLimit } from '../platform/text/matching/glob';
import { readableName } from '../platform/text/encoding/legacy';
import { baseName, extensionOf } from '../platform/text/parsing/paths';
import { FAMILIES, TYPES } from './file-types.baked';
import type { Rows } from './model/entries';
import type { Job } from './model/job';
import { workBudgetOf, forEachWithPauses } from './overrides/work-budget';

type NamedRows = Pick<Rows, 'names' | 'kinds'>;

interface FileType {
  /** An extension without its dot, or the name of a family. */
  id: string;
  description: string;
  /** The family that this type belongs to. It is empty for `unknown`. */
  parent: string;
}

function familyType(id: string): FileType | undefined {
  const fields = lookUp(FAMILIES, id)?.split('|');
  return fields && { id, description: fields[0], parent: fields[1] };
}

/** Finds an extension in the packed table. One with unusual characters is not looked up, as it could match a `|`. */
function extensionType(id: string): FileType | undefined {
  const types = lookUp(TYPES, id.charAt(0)) ?? '';
  const start = types.indexOf(`|${id}=`) + 1;
  if (start === 0 || !/^\w+$/.test(id)) return undefined;
  const [, parent, description] = types.slice(start, types.indexOf('|', start)).split('=');
  return { id, parent, description };
}

/** Returns `textOf` the type of each row. It is called only once for each extension. */
function mapTypes(rows: NamedRows, textOf: (type: FileType) => string): string[] {
  const texts = dictionary<string>();
  const typeOf = (key: string): FileType =>
    (key[0] === '/' ? familyType(key.slice(1)) : extensionType(extensionOf(key))) ?? {
      id: 'unknown',
      description: 'File',
      parent: '',
    };
  const { names, kinds } = rows;
  const column = arrayOfLength<string>(names.length);
  for (let row = 0, count = names.length; row < count; row++) {
    const name = names[row];
    // The key is the extension with its dot. Directories get keys with a slash, which no extension starts with.
    let key = name === '..' ? '/parent' : '/directory';
    if (kinds[row] !== 'directory') {
      const dot = name.lastIndexOf('.');
      key = dot < 0 ? '' : name.slice(dot);
    }
    column[row] = texts[key] ??= textOf(typeOf(key));
  }
  return column;
}

/** Returns the id of each row's type. */
export function typesOf(rows: NamedRows): string[] {
  return mapTypes(rows, (type) => type.id);
}

/**
 * Returns a description of each row's type. Only English has one for every extension. Other languages translate the
 * family and add the extension, as in "Bild (PNG)".
 */
export function typeNames(rows: NamedRows, translations: Translations): string[] {
  if (isEnglish(translations)) return mapTypes(rows, (type) => type.description);
  return mapTypes(rows, ({ id, parent }) =>
    familyType(id)
      ? translate(translations, `type-${id}`)
      : `${translate(translations, `type-${parent}`)} (${id.toUpperCase()})`,
  );
}

/**
 * Returns the icon of each row. `chosen` is the value of `$autols_icons`. A glob in it that matches the name wins.
 * Otherwise the nearest type that has an icon counts: `bmp`, then `image`, then `unknown`.
 */
export function iconsOf(rows: NamedRows, chosen: Pair<string>[]): string[] {
  const { ofType, ofName } = compileIcons(chosen);
  const icons = mapTypes(rows, (own) => {
    for (let type: FileType | undefined = own; type; type = familyType(type.parent)) {
      const { id } = type;
      if (ofType[id] !== undefined || ICON_NAMES.includes(id)) return ofType[id] ?? id;
    }
    return 'unknown';
  });
  return ofName ? rows.names.map((name, row) => (name === '..' ? '' : ofName(name)) || icons[row]) : icons;
}

/** The value of `$autols_icons`, compiled for quick lookups. */
interface CompiledIcons {
  /** The list that was compiled. It is compared by identity, to see whether this result can be reused. */
  chosen: Pair<string>[];
  /** The icon for each type that the list names. */
  ofType: Dictionary<string>;
  /** Returns the icon of the first glob that matches, or an empty string. It is absent if there are no globs. */
  ofName?: (name: string) => string;
}

/**
 * The icon list that was compiled last. This is more than a cache: `findIconsAhead` leaves its results here, and
 * `iconsOf`, which templates call without a job, picks them up because it is given the very same list. If another list
 * were compiled in between, the icons would still be right, but the globs would be matched again, without pauses and
 * without a limit on the work.
 */
let lastIcons: CompiledIcons | undefined;

/**
 * Matches the names against the icon globs of `.autols` files, with pauses and within the job's work budget. It runs
 * before rendering because `iconsOf` cannot pause.
 */
export async function findIconsAhead(job: Job, names: string[]): Promise<void> {
  const icons = compileIcons(job.settings.icons, workBudgetOf(job));
  const { ofName } = icons;
  if (!ofName) return;
  const found = dictionary<string>();
  await forEachWithPauses(job, names, (name) => (found[name] = ofName(name)));
  icons.ofName = (name) => found[name] ?? ofName(name);
}

/**
 * Compiles an icon list, or reuses the last result if no `limit` is given. A migrated theme has hundreds of globs of
 * the form `*.ext`, so those are looked up by extension rather than matched.
 */
function compileIcons(chosen: Pair<string>[], limit?: StepLimit): CompiledIcons {
  if (lastIcons?.chosen === chosen && !limit) return lastIcons;
  const ofType = dictionary<string>();
  const indexByExtension = dictionary<number>();
  const globs: string[] = [];
  const indexOfGlob: number[] = [];
  chosen.forEach(({ key, value }, listIndex) => {
    const lower = key.toLowerCase();
    ofType[lower] ??= value;
    if (lower.startsWith('*.') && lower.slice(2).search(/[[.*?]/) < 0) {
      indexByExtension[lower.slice(1)] ??= listIndex;
    } else if (!familyType(lower) && !extensionType(lower)) {
      globs.push(lower);
      indexOfGlob.push(listIndex);
    }
  });
  const indexOf = compileGlobList(globs, limit);
  const ofName = (path: string): string => {
    const name = readableName(baseName(path)).toLowerCase();
    const index = indexOf(name);
    const byExtension = indexByExtension[name.slice(name.lastIndexOf('.'))] ?? Infinity;
    // If both an extension and another glob match, the one that comes first in the list wins.
    const listIndex = Math.min(byExtension, index < 0 ? Infinity : indexOfGlob[index]);
    return listIndex < Infinity ? chosen[listIndex].value : '';
  };
  const hasGlobs = globs.length + Object.keys(indexByExtension).length > 0;
  return (lastIcons = { chosen, ofType, ofName: hasGlobs ? ofName : undefined });
}

export function isHtmlName(name: string): boolean {
  return ['html', 'htm', 'shtml', 'xhtml'].includes(extensionOf(name));
}

/** Whether the name is that of an audio or video file. A playlist does not count. */
export function isPlayable(name: string): boolean {
  const type = extensionType(extensionOf(name));
  return type !== undefined && type.id !== 'm3u' && (type.parent === 'audio' || type.parent === 'video');
}
