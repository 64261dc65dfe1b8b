// Translates AddIcon, AddIconByType and DefaultIcon into `$autols_icons`. Apache takes the first line that matches, by
// name or by media type. autols has no media types: it tries the globs of the setting first, and then its own types of
// file. So a media type becomes one glob per extension, except where the result is the same without that glob.
import mediaTypes from 'mime-db';
import { FILE_TYPES } from '../../../../config/settings/file-types';
import { ICON_NAMES } from '../../../../config/settings/icons.baked';
import { iconsOf } from '../../../../listing/file-types';
import { tryStat } from '../../../../platform/disk/tracked';
import { compileGlobAnyCase, hasWildcard } from '../../../../platform/text/matching/glob';
import { readInput } from '../../input';
import type { LocationSettings } from '../model';
import type { VirtualHost } from './virtual-host';
import { fromServerRoot } from './mappings';
import { isNamed, directivesNamed, argumentsOf, type Directive, type Section } from './sections';

/** The names of autols's icons that correspond to a family of media types, such as `image/*`. */
const FAMILIES: Record<string, string[] | undefined> = {
  'text/*': ['text', 'code'],
  'image/*': ['image'],
  'audio/*': ['audio'],
  'video/*': ['video'],
  'font/*': ['font'],
};

/** One item of `$autols_icons`. `key` is a glob or the name of a built-in icon, and `value` is the URL of the image. */
interface IconItem {
  key: string;
  value: string;
  from: Directive;
  /** Whether the item is a glob made from a media type. It is left out if the other items give the same icon. */
  isOptional?: boolean;
}

/** Adds the icon directives of the sections that apply to the settings. Those of inner sections take precedence. */
export function translateIcons(settings: LocationSettings, levels: Section[], host: VirtualHost): void {
  const statements = [/^addicon(?:bytype)?$/, /^defaulticon$/].flatMap((name) =>
    directivesNamed(levels.toReversed(), name),
  );
  const types = statements.some((line) => isNamed(line, /^addiconbytype$/)) ? typesByExtension(levels, host) : [];
  const items = statements.flatMap((from): IconItem[] => {
    const [icon = '', ...targets] = from.args;
    // An icon is written as its URL, or as "(alternative text,URL)".
    const value = /^\(.*,(.*)\)$/.exec(icon)?.[1] ?? icon;
    const itemsFor = (keys: readonly string[]): IconItem[] => keys.map((key) => ({ key, value, from }));
    if (isNamed(from, /^defaulticon$/)) return itemsFor(ICON_NAMES.filter((name) => name !== 'parent'));
    if (targets.includes('^^BLANKICON^^') && settings.values.has('theme'))
      settings.add('variables', [`BlankIcon=${value}`], from);
    if (isNamed(from, /^addicon$/)) {
      const unmatched = targets.filter((name) => name !== '^^BLANKICON^^' && keysForName(name).length === 0);
      if (unmatched.length > 0)
        settings.notes.dropped(from, `icons go by name, and ${unmatched[0]} is matched against a path`);
      return itemsFor(targets.flatMap(keysForName));
    }

    const found = targets.flatMap((target) => {
      const family = FAMILIES[target.toLowerCase()] ?? [];
      const matches = compileGlobAnyCase(target);
      const extensions = types.filter(([, type]) => matches(type)).map(([extension]) => extension);
      // A family has hundreds of rare extensions, which would make the printed setting unreadably long.
      const common = extensions.filter((extension) => family.length === 0 || isCommon(extension, statements));
      if (common.length < extensions.length) settings.notes.dropped(from, 'rare extensions of this type are left out');
      const globs = itemsFor(common.map((extension) => `*.${extension}`));
      return [...itemsFor(family), ...globs.map((item) => ({ ...item, isOptional: true }))];
    });
    if (found.length === 0) settings.notes.dropped(from, 'icons go by extension, and none is known for this');
    return found;
  });

  const firstPerKey = items.filter(({ key }, index) => items.findIndex((other) => other.key === key) === index);
  const needed = firstPerKey.filter(({ isOptional }) => !isOptional);
  // The globs before one like *README* are all kept, or it would take README.txt away from an earlier media type.
  const lastOpenEnded = firstPerKey.findLastIndex(({ key }) => key.endsWith('*'));
  const isImplied = ({ key, value, isOptional }: IconItem, index: number): boolean =>
    isOptional === true &&
    index > lastOpenEnded &&
    iconsOf({ names: [`x${key.slice(1)}`], kinds: ['file'] }, needed)[0] === value;
  for (const { key, value, from } of firstPerKey.filter((item, index) => !isImplied(item, index)))
    settings.add('icons', [`${key}=${value}`], from);
}

/** Returns the key in `$autols_icons` for a name in an AddIcon line, or an empty list if there is no equivalent. */
function keysForName(name: string): string[] {
  if (name === '^^BLANKICON^^') return [];
  if (name === '^^DIRECTORY^^' || name === '..') return [name === '..' ? 'parent' : 'directory'];
  // Apache matches the whole path, and puts a star only before a name that has no wildcard of its own.
  const glob = hasWildcard(name) ? name : `*${name}`;
  return glob.startsWith('*') ? [glob.replace(/^\*\//, '')] : [];
}

/** Whether autols knows the extension, or one of the lines names it. */
function isCommon(extension: string, statements: Directive[]): boolean {
  return (
    Object.values(FILE_TYPES).some(({ types = {} }) => Object.hasOwn(types, extension)) ||
    statements.some(({ args }) => args.slice(1).some((name) => name.endsWith(`.${extension}`)))
  );
}

/**
 * Returns pairs of an extension and its media type. They come from the TypesConfig file if that is on this machine, or
 * else from mime-db, and from the AddType lines.
 */
function typesByExtension(levels: Section[], { servers, file }: VirtualHost): [string, string][] {
  const written = argumentsOf(directivesNamed(servers, /^typesconfig$/).at(-1));
  const path = written && fromServerRoot(written, servers, file);
  const table =
    path && tryStat(path)?.isFile()
      ? readInput(path)
          .replace(/#.*/g, '')
          .split('\n')
          .map((line) => line.trim().split(/\s+/))
      : Object.entries(mediaTypes).map(([type, { extensions = [] }]) => [type, ...extensions]);
  const types = new Map<string, string>();
  for (const [type, ...extensions] of [...table, ...directivesNamed(levels, /^addtype$/).map(({ args }) => args)])
    for (const extension of extensions) types.set(extension.toLowerCase().replace(/^\./, ''), type);
  return [...types];
}
