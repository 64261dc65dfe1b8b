import mediaTypes from 'mime-db';
import { ICON_NAMES } from '../../../../config/settings/icons.baked';
import { hasWildcard } from '../../../../platform/text/glob';
import { Translation, type Statement } from '../model';
import { isNamed } from './parse';

/** Ours, for the media types that Apache's configurations name with a star. */
const FAMILIES: Record<string, string[] | undefined> = {
  'text/*': ['text', 'code'],
  'image/*': ['image'],
  'audio/*': ['audio'],
  'video/*': ['video'],
  'font/*': ['font'],
};

export function translateIcon(settings: Translation, statement: Statement): void {
  const [icon = '', ...targets] = statement.args;
  const url = /^\(.*,(.*)\)$/.exec(icon)?.[1] ?? icon;
  const keysOf = isNamed(statement, /^addiconbytype$/) ? keysForMediaType : keysForName;
  const isBlank = targets.includes('^^BLANKICON^^');
  const keys = isNamed(statement, /^defaulticon$/)
    ? ICON_NAMES.filter((name) => name !== 'parent')
    : targets.flatMap(keysOf);
  if (isBlank && settings.values.has('theme')) settings.add('variables', [`BlankIcon=${url}`], statement);
  if (keys.length === 0 && !isBlank) settings.notes.add(statement, 'icons go by extension, and none is known for this');
  settings.add(
    'icons',
    [...new Set(keys)].map((key) => `${key}=${url}`),
    statement,
  );
}

function keysForName(name: string): string[] {
  if (name === '^^BLANKICON^^') return [];
  if (name === '^^DIRECTORY^^' || name === '..') return [name === '..' ? 'parent' : 'directory'];
  return [name.startsWith('/') ? name.slice(1) : hasWildcard(name) ? name : `*${name}`];
}

function keysForMediaType(written: string): string[] {
  const type = written.toLowerCase();
  const extensions = Object.hasOwn(mediaTypes, type) ? (mediaTypes[type].extensions ?? []) : [];
  return FAMILIES[type] ?? extensions.map((extension) => `*.${extension}`);
}
