import { isEnglish, translate, type Translations } from '../config/language/translations';
import { ICON_NAMES } from '../config/settings/icons.baked';
import type { Pair } from '../config/settings/parsers';
import { dictionary, lookUp, type Dictionary } from '../platform/engine/arrays';
import { compileGlobList, type StepLimit } from '../platform/text/matching/glob';
import { readableName } from '../platform/text/encoding/legacy';
import { baseName, extensionOf } from '../platform/text/parsing/paths';
import { FAMILIES, TYPES } from './file-types.baked';
import type { Rows } from './model/entries';
import type { Job } from './model/job';
import { effortOf, forEachWithPauses } from './overrides/effort';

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
export function typeNames(rows: NamedRows, words: Translations): string[] {
  if (isEnglish(words)) return byType(rows, (type) => type.description);
  return byType(rows, ({ id, parent }) =>
    familyType(id) ? translate(words, `type-${id}`) : `${translate(words, `type-${parent}`)} (${id.toUpperCase()})`,
  );
}

/** The operator's icon for the name; else the nearest type that has one: bmp, then image, then unknown. */
export function iconsOf(rows: NamedRows, chosen: Pair<string>[]): string[] {
  const { ofType, ofName } = compileIcons(chosen);
  const icons = byType(rows, (own) => {
    for (let type: FileType | undefined = own; type; type = familyType(type.parent)) {
      const { id } = type;
      if (ofType[id] !== undefined || ICON_NAMES.includes(id)) return ofType[id] ?? id;
    }
    return 'unknown';
  });
  return ofName ? rows.names.map((name, row) => (name === '..' ? '' : ofName(name)) || icons[row]) : icons;
}

interface ChosenIcons {
  chosen: Pair<string>[];
  ofType: Dictionary<string>;
  /** Gives the icon of the first glob that matches, or an empty text. It is absent if there are no globs. */
  ofName?: (name: string) => string;
}

let lastIcons: ChosenIcons | undefined;

/** Matches the globs that `.autols` files have set, with pauses. `iconsOf` cannot pause, and then finds the results. */
export async function findIconsAhead(job: Job, names: string[]): Promise<void> {
  const icons = compileIcons(job.settings.icons, effortOf(job));
  const { ofName } = icons;
  if (!ofName) return;
  const found = dictionary<string>();
  await forEachWithPauses(job, names, (name) => (found[name] = ofName(name)));
  icons.ofName = (name) => found[name] ?? ofName(name);
}

/** A migrated theme has hundreds of globs of the form `*.ext`, so those are looked up rather than matched. */
function compileIcons(chosen: Pair<string>[], limit?: StepLimit): ChosenIcons {
  if (lastIcons?.chosen === chosen && !limit) return lastIcons;
  const ofType = dictionary<string>();
  const placeOfExtension = dictionary<number>();
  const globs: string[] = [];
  const placeOfGlob: number[] = [];
  chosen.forEach(({ key, value }, place) => {
    const lower = key.toLowerCase();
    ofType[lower] ??= value;
    if (lower.startsWith('*.') && lower.slice(2).search(/[[.*?]/) < 0) {
      placeOfExtension[lower.slice(1)] ??= place;
    } else if (!familyType(lower) && !extensionType(lower)) {
      globs.push(lower);
      placeOfGlob.push(place);
    }
  });
  const indexOf = compileGlobList(globs, limit);
  const ofName = (path: string): string => {
    const name = readableName(baseName(path)).toLowerCase();
    const index = indexOf(name);
    const byExtension = placeOfExtension[name.slice(name.lastIndexOf('.'))] ?? Infinity;
    const place = Math.min(byExtension, index < 0 ? Infinity : placeOfGlob[index]);
    return place < Infinity ? chosen[place].value : '';
  };
  const hasGlobs = globs.length + Object.keys(placeOfExtension).length > 0;
  return (lastIcons = { chosen, ofType, ofName: hasGlobs ? ofName : undefined });
}

export function isHtmlName(name: string): boolean {
  return ['html', 'htm', 'shtml', 'xhtml'].includes(extensionOf(name));
}

/** Audio or video, but no playlist. */
export function isPlayable(name: string): boolean {
  const key = `|${extensionOf(name)}=`;
  return key !== '|m3u=' && (TYPES.audio.includes(key) || TYPES.video.includes(key));
}
