// Apache's mod_autoindex, and NCSA httpd's, whose directives it inherited.
import { join } from 'node:path';
import { ICON_NAMES } from '../../../config/settings/icons.baked';
import { typesOf } from '../../../listing/file-types';
import { compileGlob, hasWildcard } from '../../../platform/text/glob';
import { Notes, plainModern, Translation, type Statement } from './model';

/** Options that ask for nothing which the modern theme does not do already. */
const ALREADY_SO =
  /^(?:none|fancyindexing|htmltable|xhtml|trackmodified|iconsarelinks|showforbidden|suppressrules|suppresshtmlpreamble|useolddateformat|addaltclass|(?:name|description)width=\*|type=text\/html)$/;
const COLUMN_OPTIONS: Record<string, string> = {
  suppressdescription: 'description',
  suppresssize: 'size',
  suppresslastmodified: 'date',
};
const TRANSLATED = ['foldersfirst', 'versionsort', 'scanhtmltitles', ...Object.keys(COLUMN_OPTIONS)];

export const isNamed = (statement: Statement, pattern: RegExp): boolean => pattern.test(statement.name.toLowerCase());

/**
 * The keywords in force, with the statement that set each. Within a section they add up; a keyword without
 * + or - discards those of the sections before.
 */
export function keywordsOf(levels: Statement[][], directive: RegExp): Map<string, Statement> {
  const keywords = new Map<string, Statement>();
  for (const level of levels) {
    const statements = level.filter((statement) => isNamed(statement, directive));
    if (statements.some(({ args }) => args.some((word) => !/^[+-]/.test(word)))) keywords.clear();
    for (const statement of statements) {
      for (const word of statement.args.flatMap((arg) => (/^\+?all$/i.test(arg) ? ['indexes'] : [arg.toLowerCase()]))) {
        if (word.startsWith('-')) keywords.delete(word.slice(1));
        else keywords.set(word.replace(/^\+/, ''), statement);
      }
    }
  }
  return keywords;
}

/** `levels` holds the statements of each section that applies, outermost first. */
export function translateApache(levels: Statement[][], documentRoot: string | undefined, notes: Notes): Translation {
  const settings = plainModern(notes);
  const all = (directive: RegExp): Statement[] => levels.flat().filter((statement) => isNamed(statement, directive));
  // For descriptions and icons the first match wins, and an inner section's come first.
  const innermostFirst = (directive: RegExp): Statement[] =>
    levels
      .toReversed()
      .flat()
      .filter((statement) => isNamed(statement, directive));

  translateOptions(settings, keywordsOf(levels, /^indexoptions$/), all(/^indexorderdefault$/).at(-1));
  const reset = levels.findLastIndex((level) =>
    level.some((one) => isNamed(one, /^indexignorereset$/) && /^on$/i.test(one.args[0])),
  );
  // Below another <Directory>, Apache's reset does not reach the patterns of the whole server, so they stay.
  const ignoring = levels.filter((_, index) => index === 0 || index >= reset);
  translateIgnores(
    settings,
    ignoring.flat().filter((one) => isNamed(one, /^indexignore$/)),
  );
  for (const statement of innermostFirst(/^adddescription$/)) translateDescription(settings, statement);
  for (const statement of innermostFirst(/^(?:addicon|addiconbytype|defaulticon)$/)) translateIcon(settings, statement);

  for (const [role, directive] of [
    ['header', /^headername$/],
    ['readme', /^readmename$/],
  ] as const) {
    const statement = all(directive).at(-1);
    const name = statement?.args.at(0);
    if (!statement || name === undefined) continue;
    if (!name.startsWith('/'))
      settings.add(role, name.includes('.') ? [name] : [`${name}.html`, `${name}.txt`, name], statement);
    else if (documentRoot) settings.add(role, [join(documentRoot, name)], statement);
    else notes.add(statement, `this is a URI; set $autols_${role} to the path of its file`);
  }
  const style = all(/^indexstylesheet$/).at(-1);
  if (style) settings.link('CSSSource', style.args[0], style);
  const welcome = levels.findLast((level) => level.some((one) => isNamed(one, /^directoryindex$/))) ?? [];
  for (const statement of welcome.filter((one) => isNamed(one, /^directoryindex$/))) {
    if (/^disabled$/i.test(statement.args.join(' '))) settings.set('index', 'off');
    else settings.add('index', statement.args, statement);
  }
  for (const statement of all(/^(?:addalt.*|addiconbyencoding|indexheadinsert)$/))
    notes.add(statement, 'autols has no such setting');
  return settings;
}

function translateOptions(settings: Translation, options: Map<string, Statement>, order: Statement | undefined): void {
  const [direction = '', column = 'name'] = order?.args.map((word) => word.toLowerCase()) ?? [];
  const key = column === 'name' && (options.has('versionsort') || options.has('ignorecase')) ? 'natural' : column;
  settings.set('sort', direction === 'descending' ? `${key}_desc` : key, order);
  settings.set('directoriesFirst', options.has('foldersfirst'));
  if (options.has('scanhtmltitles')) settings.set('htmlTitles', true);
  const suppressed = Object.keys(COLUMN_OPTIONS)
    .filter((option) => options.has(option))
    .map((option) => COLUMN_OPTIONS[option]);
  if (suppressed.length > 0)
    settings.add(
      'columns',
      ['name', 'date', 'size', 'description'].filter((name) => !suppressed.includes(name)),
    );

  for (const [option, statement] of options) {
    if (option.startsWith('charset=')) settings.set('charset', option.slice('charset='.length), statement);
    else if (option === 'ignorecase' && !options.has('versionsort'))
      settings.notes.add(statement, 'the natural order also compares digits as numbers');
    else if (option === 'versionsort' && !options.has('ignorecase'))
      settings.notes.add(statement, 'the natural order also ignores case');
    else if (![...TRANSLATED, 'ignorecase'].includes(option) && !ALREADY_SO.test(option))
      settings.notes.add(statement, `autols has no "${option}"`);
  }
}

function translateIgnores(settings: Translation, statements: Statement[]): void {
  // Apache lists dotfiles, except those that its stock configuration denies.
  settings.set('dotfiles', true);
  settings.add('hide', ['.ht*']);
  for (const statement of statements) {
    const globs = statement.args.map((glob) => glob.replace(/^\*\//, ''));
    if (globs.some((glob) => compileGlob(glob)('..'))) settings.set('parent', false);
    settings.add(
      'hide',
      globs.filter((glob) => glob !== '..'),
      statement,
    );
  }
}

function translateDescription(settings: Translation, statement: Statement): void {
  const [html = '', ...files] = statement.args;
  const text = html.replace(/<[^>]*>/g, '');
  if (text !== html) settings.notes.add(statement, 'descriptions are text, so the tags were dropped');
  for (const file of files) {
    if (/[/=]/.test(file))
      settings.notes.add(statement, 'descriptions go by name; use a descript.ion file in that directory');
    else settings.add('descriptions', [`${hasWildcard(file) ? file : `*${file}*`}=${text}`], statement);
  }
}

function translateIcon(settings: Translation, statement: Statement): void {
  const [icon = '', ...targets] = statement.args;
  const url = /^\(.*,(.*)\)$/.exec(icon)?.[1] ?? icon;
  const keyOf = isNamed(statement, /^addiconbytype$/) ? typeForMediaType : globForIcon;
  for (const target of isNamed(statement, /^defaulticon$/)
    ? [undefined]
    : targets.filter((name) => name !== '^^BLANKICON^^')) {
    const key = target === undefined ? 'unknown' : keyOf(target);
    if (key === undefined)
      settings.notes.add(statement, `icons go by extension, and none is known for ${target ?? ''}`);
    else settings.add('icons', [`${key}=${url}`], statement);
  }
}

function globForIcon(name: string): string {
  if (name === '^^DIRECTORY^^' || name === '..') return name === '..' ? 'parent' : 'directory';
  return hasWildcard(name) ? name : `*${name}`;
}

function typeForMediaType(mediaType: string): string | undefined {
  const [family, subtype = ''] = mediaType.toLowerCase().split('/');
  if (subtype === '*') return ICON_NAMES.find((name) => name === family);
  const extension = subtype === 'plain' ? 'txt' : subtype.replace(/^x-|\+xml$/g, '');
  return typesOf({ names: [`.${extension}`], kinds: ['file'] }).find((type) => type !== 'unknown');
}
