// Apache's mod_autoindex, and NCSA httpd's, whose directives it inherited.
import { compileGlob, hasWildcard } from '../../../../platform/text/glob';
import { Notes, plainTheme, Translation, type Statement } from '../model';
import { translateIcon } from './icons';
import { named, type Section } from './parse';

const LISTING = /^(?:index.*|adddescription|addicon.*|defaulticon|headername|readmename|fancyindexing)$/;

/** Options that ask for nothing which the themes do not do already. */
const ALREADY_SO =
  /^(?:none|fancyindexing|htmltable|xhtml|trackmodified|iconsarelinks|showforbidden|suppressrules|suppresshtmlpreamble|(?:name|description)width=\*|type=text\/html)$/;
const COLUMN_OPTIONS: Record<string, string> = {
  suppressdescription: 'description',
  suppresssize: 'size',
  suppresslastmodified: 'date',
};
const TRANSLATED = ['foldersfirst', 'versionsort', 'scanhtmltitles', ...Object.keys(COLUMN_OPTIONS)];

/** The theme `apache` takes these as variables. */
const THEME_OPTIONS = [
  'XHTML',
  'IconsAreLinks',
  'SuppressIcon',
  'SuppressRules',
  'SuppressColumnSorting',
  'SuppressHTMLPreamble',
  'IconWidth',
  'IconHeight',
];
const USUAL_ICON_SIZE: Record<string, string | undefined> = { IconWidth: '20', IconHeight: '22' };

/**
 * The keywords in force, with the statement that set each. Within a section they add up; a keyword without
 * + or - discards those of the sections before.
 */
function keywordsOf(levels: Section[], directive: RegExp, usual: string[] = []): Map<string, Statement> {
  const keywords = new Map<string, Statement>(usual.map((word) => [word, levels[0]]));
  for (const level of levels) {
    const statements = named([level], directive);
    if (statements.some(({ args }) => args.some((word) => !/^[+-]/.test(word)))) keywords.clear();
    for (const statement of statements) {
      for (const word of statement.args.flatMap((arg) =>
        /^\+?all$/i.test(arg) ? ['indexes', 'followsymlinks'] : [arg.toLowerCase()],
      )) {
        if (word.startsWith('-')) keywords.delete(word.slice(1));
        else keywords.set(word.replace(/^\+/, ''), statement);
      }
    }
  }
  return keywords;
}

export function optionsOf(levels: Section[]): Map<string, Statement> {
  return keywordsOf(levels, /^options$/, ['followsymlinks']);
}

/** A file without any Options, such as an .htaccess, is taken to list if it says how. */
export function isListing(levels: Section[]): boolean {
  const mentionsIndexes = named(levels, /^options$/).some(({ args }) =>
    args.some((word) => !/^[+-]/.test(word) || /indexes/i.test(word)),
  );
  return mentionsIndexes ? optionsOf(levels).has('indexes') : named(levels, LISTING).length > 0;
}

/** `levels` are the sections that apply, outermost first. */
export function translateListing(
  levels: Section[],
  pathFor: (uri: string) => string | undefined,
  notes: Notes,
): Translation {
  const all = (directive: RegExp): Statement[] => named(levels, directive);
  // For descriptions and icons the first match wins, and an inner section's come first.
  const innermostFirst = (directive: RegExp): Statement[] => named(levels.toReversed(), directive);
  const isThemed = all(/^(?:headername|readmename|indexstylesheet)$/).length > 0;
  const settings = plainTheme(notes, isThemed ? 'apache' : undefined);

  translateOptions(settings, keywordsOf(levels, /^indexoptions$/), all(/^indexorderdefault$/).at(-1));
  const reset = levels.findLastIndex((level) =>
    named([level], /^indexignorereset$/).some(({ args }) => /^on$/i.test(args[0])),
  );
  // Below another <Directory>, Apache's reset does not reach the patterns of the whole server, so they stay.
  const ignoring = levels.filter((_, index) => index === 0 || index >= reset);
  translateIgnores(settings, named(ignoring, /^indexignore$/));
  for (const statement of innermostFirst(/^adddescription$/)) translateDescription(settings, statement);
  for (const statement of [/^addicon$/, /^addiconbytype$/, /^defaulticon$/].flatMap(innermostFirst))
    translateIcon(settings, statement);

  for (const [role, directive] of [
    ['header', /^headername$/],
    ['readme', /^readmename$/],
  ] as const) {
    const statement = all(directive).at(-1);
    const name = statement?.args.at(0);
    if (!statement || name === undefined) continue;
    const path = name.startsWith('/') ? pathFor(name) : undefined;
    if (!name.startsWith('/'))
      settings.add(role, name.includes('.') ? [name] : [`${name}.html`, `${name}.txt`, name], statement);
    else if (path !== undefined) settings.add(role, [path], statement);
    else notes.add(statement, `this is a URI; set $autols_${role} to the path of its file`);
  }
  const style = all(/^indexstylesheet$/).at(-1);
  if (style) settings.link('CSSSource', style.args[0], style);
  const head = all(/^indexheadinsert$/).at(-1);
  if (head) settings.add('variables', [`Head=${head.args.join('').replace(/\s+/g, ' ').trim()}`], head);
  const welcome = levels.map((level) => named([level], /^directoryindex$/)).findLast((found) => found.length > 0);
  for (const statement of welcome ?? []) {
    if (/^disabled$/i.test(statement.args.join(' '))) settings.set('index', 'off');
    else settings.add('index', statement.args, statement);
  }
  for (const statement of all(/^(?:addalt.*|addiconbyencoding)$/)) notes.add(statement, 'autols has no such setting');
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

  const isThemed = settings.values.has('theme');
  if (isThemed) settings.set('localTime', true);
  if (isThemed && !options.has('htmltable'))
    settings.add('variables', [`Layout=${options.has('fancyindexing') ? 'pre' : 'list'}`]);
  for (const [option, statement] of options) {
    const [word, value = ''] = option.split('=');
    const variable = isThemed ? THEME_OPTIONS.find((name) => name.toLowerCase() === word) : undefined;
    if (variable)
      settings.add('variables', [`${variable}=${/^\d+$/.test(value) ? value : (USUAL_ICON_SIZE[variable] ?? '1')}`]);
    else if (option.startsWith('charset=')) settings.set('charset', option.slice('charset='.length), statement);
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
    // Apache compares the name alone, with what follows the last slash.
    const globs = statement.args.map((glob) => glob.replace(/^.*\//, '')).filter(Boolean);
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
