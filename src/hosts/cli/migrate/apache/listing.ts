// Translates the directives of Apache's mod_autoindex, and DirectoryIndex, into settings. That also covers NCSA httpd,
// from which Apache inherited these directives.
import { compileGlob, hasWildcard } from '../../../../platform/text/matching/glob';
import { initialSettings, type LocationSettings } from '../model';
import { wholeFile, type Statement } from '../notes';
import { isMainConfiguration } from './conditions';
import type { VirtualHost } from './virtual-host';
import { translateIcons } from './icons';
import { optionsOf } from './options';
import { isCertain, isNamed, directivesNamed, argumentsOf, type Directive, type Section } from './sections';

/** The DirectoryIndex of Debian's and Red Hat's main configurations, assumed for a partial input that has none. */
const USUAL_WELCOME_FILES = ['index.html', 'index.cgi', 'index.pl', 'index.php', 'index.xhtml', 'index.htm'];

/** Matches the directives that say how a listing looks. */
const LISTING_DIRECTIVES = /^(?:index.*|adddescription|addicon.*|defaulticon|headername|readmename|fancyindexing)$/;

/** IndexOptions that need no translation and no note, because the themes already behave that way. */
const DEFAULT_BEHAVIOUR =
  /^(?:none|fancyindexing|htmltable|xhtml|trackmodified|iconsarelinks|showforbidden|suppressrules|suppresshtmlpreamble|(?:name|description)width=\*|type=text\/html)$/;
/** The column that each of these IndexOptions removes. */
const COLUMN_OPTIONS: Record<string, string> = {
  suppressdescription: 'description',
  suppresssize: 'size',
  suppresslastmodified: 'date',
};
const TRANSLATED = ['foldersfirst', 'versionsort', 'scanhtmltitles', ...Object.keys(COLUMN_OPTIONS)];

/** The IndexOptions that the theme `apache` takes as template variables of the same name. */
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
/** The sizes in pixels that Apache uses if IconWidth or IconHeight is given without a value. */
const DEFAULT_ICON_SIZE: Record<string, string | undefined> = { IconWidth: '20', IconHeight: '22' };

/**
 * The IndexOptions in force, with the statement that set each. Within a section they add up; a keyword without
 * + or - discards those of the sections before.
 */
function indexOptionsOf(levels: Section[]): Map<string, Statement> {
  const keywords = new Map<string, Statement>();
  for (const level of levels) {
    const statements = directivesNamed([level], /^indexoptions$/);
    if (statements.some(({ args }) => args.some((word) => !/^[+-]/.test(word)))) keywords.clear();
    for (const statement of statements) {
      for (const word of statement.args.map((arg) => arg.toLowerCase())) {
        if (word.startsWith('-')) keywords.delete(word.slice(1));
        else keywords.set(word.replace(/^\+/, ''), statement);
      }
    }
  }
  return keywords;
}

/** Whether the Options say if directories list, rather than leave it to a configuration further out. */
export function decidesListing(levels: Section[]): boolean {
  return directivesNamed(levels, /^options$/).some(({ args }) =>
    args.some((word) => !/^[+-]/.test(word) || /indexes/i.test(word)),
  );
}

/**
 * Whether directories list under these sections. If their Options leave that open, as is common in an .htaccess file,
 * they are taken to list if they have any listing directive.
 */
export function isListing(levels: Section[]): boolean {
  return decidesListing(levels)
    ? optionsOf(levels).has('indexes')
    : directivesNamed(levels, LISTING_DIRECTIVES).length > 0;
}

/** Returns the names of the welcome files, which Apache looks for before it lists a directory. */
export function welcomeFilesOf(levels: Section[], { definitions }: VirtualHost): string[] {
  let names = isMainConfiguration(definitions) ? ['index.html'] : USUAL_WELCOME_FILES;
  for (const level of levels) {
    const statements = directivesNamed([level], /^directoryindex$/);
    // A section's lines replace the inherited names. A line under an undecided condition only adds names.
    if (statements.some(isCertain)) names = [];
    for (const statement of statements) {
      if (!/^disabled$/i.test(argumentsOf(statement))) names = [...names, ...statement.args];
      else if (isCertain(statement)) names = [];
    }
  }
  return [...new Set(names)];
}

export interface Listing {
  settings: LocationSettings;
  /** The lines that hid entries or named welcome files, and whose values autols does not accept. */
  failed: Statement[];
}

/** Returns the settings for the sections that apply. HeaderName and ReadmeName are left to header-readme.ts. */
export function translateListing(levels: Section[], host: VirtualHost): Listing {
  const { notes } = host;
  const all = (directive: RegExp): Directive[] => directivesNamed(levels, directive);
  // For descriptions and icons the first match wins, and an inner section's come first.
  const innermostFirst = (directive: RegExp): Directive[] => directivesNamed(levels.toReversed(), directive);
  const isThemed = all(/^(?:headername|readmename|indexstylesheet)$/).length > 0;
  const settings = initialSettings(notes, isThemed ? 'apache' : undefined);
  if (!decidesListing(levels))
    notes.guessed(all(LISTING_DIRECTIVES)[0], 'no Options line turns listings on, but they are taken to be');
  for (const { from } of all(LISTING_DIRECTIVES).flatMap(({ conditions }) => conditions))
    notes.guessed(from, 'the listing directives inside are taken to count');

  translateIndexOptions(settings, indexOptionsOf(levels), all(/^indexorderdefault$/).at(-1));
  const failed = translateIgnores(settings, ignoresOf(levels, host.servers));
  for (const statement of innermostFirst(/^adddescription$/)) translateDescription(settings, statement);
  translateIcons(settings, levels, host);

  const style = all(/^indexstylesheet$/).at(-1);
  if (style) settings.addAsset('CSSSource', style.args[0], style);
  const head = all(/^indexheadinsert$/).at(-1);
  if (head) settings.add('variables', [`Head=${head.args.join('').replace(/\s+/g, ' ').trim()}`], head);
  const welcome = welcomeFilesOf(levels, host);
  const from = all(/^directoryindex$/).at(-1);
  if (welcome.length === 0) settings.set('index', 'off');
  else if (!settings.add('index', welcome, from) && from) failed.push(from);
  if (!from && !isMainConfiguration(host.definitions))
    notes.guessed(
      wholeFile(host.file),
      `it has no DirectoryIndex, so the welcome files are taken to be ${welcome.join(' ')}`,
    );
  for (const statement of all(/^(?:addalt.*|addiconbyencoding|fancyindexing)$/))
    notes.dropped(statement, 'autols has no such setting');
  return { settings, failed };
}

/**
 * The IndexIgnore lines in force. Apache merges the <Directory> sections among themselves first, and likewise the
 * <Location> sections, and forgets a reset as it does so. A reset therefore reaches beyond its own group only if no
 * other section of that group has a listing directive.
 */
function ignoresOf(levels: Section[], servers: Section[]): Directive[] {
  const resets = (level: Section): boolean =>
    directivesNamed([level], /^indexignorereset$/)
      .slice(-1)
      .some((line) => isCertain(line) && /^on$/i.test(argumentsOf(line)));
  const groups = [
    ...servers.map((server) => [server]),
    ...[/^directory$/, /^location$/].map((kind) => levels.filter((level) => isNamed(level, kind))),
  ].map((group) => group.filter((level) => directivesNamed([level], LISTING_DIRECTIVES).length > 0));
  const first = groups.findLastIndex((group) => group.length === 1 && resets(group[0]));
  return groups
    .slice(Math.max(first, 0))
    .flatMap((group) => directivesNamed(group.slice(Math.max(group.findLastIndex(resets), 0)), /^indexignore$/));
}

/** Translates the IndexOptions in force and the IndexOrderDefault line, which is `order`. */
function translateIndexOptions(
  settings: LocationSettings,
  options: Map<string, Statement>,
  order: Statement | undefined,
): void {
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
      settings.add('variables', [`${variable}=${/^\d+$/.test(value) ? value : (DEFAULT_ICON_SIZE[variable] ?? '1')}`]);
    else if (option.startsWith('charset=')) settings.set('charset', option.slice('charset='.length), statement);
    else if (option === 'ignorecase' && !options.has('versionsort'))
      settings.notes.dropped(statement, 'the natural order also compares digits as numbers');
    else if (option === 'versionsort' && !options.has('ignorecase'))
      settings.notes.dropped(statement, 'the natural order also ignores case');
    else if (![...TRANSLATED, 'ignorecase'].includes(option) && !DEFAULT_BEHAVIOUR.test(option))
      settings.notes.dropped(statement, `autols has no "${option}"`);
  }
}

/** Translates IndexIgnore lines into `$autols_hide`, and returns the lines that could not be translated. */
function translateIgnores(settings: LocationSettings, statements: Statement[]): Statement[] {
  // Apache lists dotfiles, except those that its stock configuration denies.
  settings.set('dotfiles', true);
  settings.add('hide', ['.ht*']);
  return statements.filter((statement) => {
    // Apache compares only the part of a pattern after its last slash, and compares that with the name alone.
    const globs = statement.args.map((glob) => glob.replace(/^.*\//, '')).filter(Boolean);
    if (globs.some((glob) => compileGlob(glob)('..'))) settings.set('parent', false);
    return !settings.add(
      'hide',
      globs.filter((glob) => glob !== '..'),
      statement,
    );
  });
}

/** Translates AddDescription. Apache matches a name without wildcards against any part of a file's name. */
function translateDescription(settings: LocationSettings, statement: Statement): void {
  const [html = '', ...files] = statement.args;
  const text = html.replace(/<[^>]*>/g, '');
  if (text !== html) settings.notes.dropped(statement, 'descriptions are text, so the tags were dropped');
  for (const file of files) {
    if (/[/=]/.test(file))
      settings.notes.dropped(statement, 'descriptions go by name; use a descript.ion file in that directory');
    else settings.add('descriptions', [`${hasWildcard(file) ? file : `*${file}*`}=${text}`], statement);
  }
}
