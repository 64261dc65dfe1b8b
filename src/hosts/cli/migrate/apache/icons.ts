// AddIcon, AddIconByType and DefaultIcon as $autols_icons. Apache takes the first line that fits, by name or by media
// type. autols tries globs before its own types, so a media type becomes globs wherever that would give another icon.
import mediaTypes from 'mime-db';
import { FILE_TYPES } from '../../../../config/settings/file-types';
import { ICON_NAMES } from '../../../../config/settings/icons.baked';
import { iconsOf } from '../../../../listing/file-types';
import { tryStat } from '../../../../platform/disk/tracked';
import { compileGlobAnyCase, hasWildcard } from '../../../../platform/text/matching/glob';
import { readInput } from '../../input';
import type { Translation } from '../model';
import type { Host } from './host';
import { fromServerRoot } from './mappings';
import { isNamed, named, textOf, type Directive, type Section } from './sections';

/** Ours, for the media types that Apache's configurations name with a star. */
const FAMILIES: Record<string, string[] | undefined> = {
  'text/*': ['text', 'code'],
  'image/*': ['image'],
  'audio/*': ['audio'],
  'video/*': ['video'],
  'font/*': ['font'],
};

/** One item of $autols_icons. */
interface Choice {
  key: string;
  value: string;
  from: Directive;
  /** It stands for a media type, and is left out if the other items give the same icon. */
  isOptional?: boolean;
}

export function translateIcons(settings: Translation, levels: Section[], host: Host): void {
  const statements = [/^addicon(?:bytype)?$/, /^defaulticon$/].flatMap((name) => named(levels.toReversed(), name));
  const types = statements.some((line) => isNamed(line, /^addiconbytype$/)) ? typesByExtension(levels, host) : [];
  const choices = statements.flatMap((from): Choice[] => {
    const [icon = '', ...targets] = from.args;
    const value = /^\(.*,(.*)\)$/.exec(icon)?.[1] ?? icon;
    const chosen = (keys: readonly string[]): Choice[] => keys.map((key) => ({ key, value, from }));
    if (isNamed(from, /^defaulticon$/)) return chosen(ICON_NAMES.filter((name) => name !== 'parent'));
    if (targets.includes('^^BLANKICON^^') && settings.values.has('theme'))
      settings.add('variables', [`BlankIcon=${value}`], from);
    if (isNamed(from, /^addicon$/)) {
      const unmatched = targets.filter((name) => name !== '^^BLANKICON^^' && keysForName(name).length === 0);
      if (unmatched.length > 0)
        settings.notes.dropped(from, `icons go by name, and ${unmatched[0]} is matched against a path`);
      return chosen(targets.flatMap(keysForName));
    }

    const found = targets.flatMap((target) => {
      const family = FAMILIES[target.toLowerCase()] ?? [];
      const matches = compileGlobAnyCase(target);
      const extensions = types.filter(([, type]) => matches(type)).map(([extension]) => extension);
      // A family has hundreds of rare extensions, which would bury the configuration.
      const common = extensions.filter((extension) => family.length === 0 || isCommon(extension, statements));
      if (common.length < extensions.length) settings.notes.dropped(from, 'rare extensions of this type are left out');
      const globs = chosen(common.map((extension) => `*.${extension}`));
      return [...chosen(family), ...globs.map((choice) => ({ ...choice, isOptional: true }))];
    });
    if (found.length === 0) settings.notes.dropped(from, 'icons go by extension, and none is known for this');
    return found;
  });

  const firsts = choices.filter(({ key }, index) => choices.findIndex((other) => other.key === key) === index);
  const needed = firsts.filter(({ isOptional }) => !isOptional);
  // A glob such as *README* would otherwise take README.txt from a media type that comes before it.
  const lastOpenEnded = firsts.findLastIndex(({ key }) => key.endsWith('*'));
  const isImplied = ({ key, value, isOptional }: Choice, index: number): boolean =>
    isOptional === true &&
    index > lastOpenEnded &&
    iconsOf({ names: [`x${key.slice(1)}`], kinds: ['file'] }, needed)[0] === value;
  for (const { key, value, from } of firsts.filter((choice, index) => !isImplied(choice, index)))
    settings.add('icons', [`${key}=${value}`], from);
}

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

/** Pairs of an extension and its media type, from the TypesConfig file if that is on this machine, and from AddType. */
function typesByExtension(levels: Section[], { servers, file }: Host): [string, string][] {
  const written = textOf(named(servers, /^typesconfig$/).at(-1));
  const path = written && fromServerRoot(written, servers, file);
  const table =
    path && tryStat(path)?.isFile()
      ? readInput(path)
          .replace(/#.*/g, '')
          .split('\n')
          .map((line) => line.trim().split(/\s+/))
      : Object.entries(mediaTypes).map(([type, { extensions = [] }]) => [type, ...extensions]);
  const types = new Map<string, string>();
  for (const [type, ...extensions] of [...table, ...named(levels, /^addtype$/).map(({ args }) => args)])
    for (const extension of extensions) types.set(extension.toLowerCase().replace(/^\./, ''), type);
  return [...types];
}
