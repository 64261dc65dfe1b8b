// Defines every setting, with its parser, default and help text. The module, the reference page, `autols check` and the
// flags of the command line are all derived from this table, so a new setting starts as a row in `TOPICS`;
// docs/architecture.md lists the other steps. The key `cacheTtl` becomes the variable `$autols_cache_ttl`.
import { lookUp } from '../../platform/engine/arrays';
import { CHARSETS } from '../../platform/text/encoding/output-charset';
import { DEFAULT_ENCODING, encodingFor } from '../../platform/text/encoding/decoders';
import { compileRegex } from '../../platform/text/matching/regex';
import { SIZE_STYLES } from '../../platform/text/formatting/size';
import { parseTimeFormat } from '../../platform/text/formatting/time';
import { ACTIONS, COLUMN_NAMES, FORMATS, OVERRIDABLE, THEMES, type Theme } from './choices';
import { ICON_NAMES } from './icons.baked';
import { ORDER_NAMES, parseOrder, type Order } from './orders';
import {
  absolutePath,
  anyText,
  bytes,
  count,
  fileName,
  isIconUrl,
  listOf,
  listOfWords,
  matching,
  milliseconds,
  nameOrPath,
  oneOf,
  orOff,
  pair,
  parser,
  toggle,
  withSynonyms,
  type Parser,
} from './parsers';
import { USUAL_CACHE } from './switches';
import { imageUrl, stylesheetUrl } from './urls';

export interface Setting<T> {
  parser: Parser<T>;
  /** The default, written as an operator would write it. */
  fallback: string;
  /** The defaults that replace `fallback` under some of the built-in themes. */
  byTheme?: Partial<Record<Theme, string>>;
  /** The explanation, in Markdown, for the reference page and the command line's help. */
  help: string;
}

function setting<T>(parser: Parser<T>, fallback: string, help: string, byTheme?: Setting<T>['byTheme']): Setting<T> {
  return { parser, fallback, help, byTheme };
}

const templateName = matching('NAME', /^[A-Za-z0-9]+$/, 'a name of letters and digits');
const glob = parser('GLOB', String);
const regex = parser('REGEX', (source) => ({ source, regex: compileRegex(source) }));
// The pattern ends in a look-ahead instead of `$`, because PCRE's `$` also matches before a final newline.
const headerValue = matching('TEXT', /^[ -~]*(?![\s\S])/, 'printable ASCII on one line');
const timeFormat = parser('STRFTIME', (source) => ({ source, format: parseTimeFormat(source) }));

const DATE_SYNONYMS = { mtime: 'date', modified: 'date', time: 'date' };

const order = parser('ORDER', (text): Order | undefined => {
  // "date desc", "date-desc" and "date_asc" are accepted too, and so are the synonyms of a column.
  const found = /^([a-z]+)(?:[ _-](?:asc|(desc)))?$/.exec(text.toLowerCase());
  const parsed = found
    ? parseOrder((lookUp(DATE_SYNONYMS, found[1]) ?? found[1]) + (found[2] ? '_desc' : ''))
    : undefined;
  if (parsed || text === '') return parsed;
  throw new Error(`expected one of ${ORDER_NAMES.join(', ')}, each also with _desc`);
});

const encoding = parser('ENCODING', (label) => {
  const name = encodingFor(label);
  if (name === undefined)
    throw new Error(
      'expected an encoding other than Unicode, such as windows-1251, koi8-r, gbk, big5, shift_jis or euc-kr',
    );
  return name;
});

const language = parser('CODE|auto', (text) => {
  if (/^(?:auto|[a-z]{2,3}(?:[-_][a-z0-9]{1,8})*)$/i.test(text)) return text.toLowerCase().split('_').join('-');
  throw new Error('expected auto, or a code such as de or pt-BR');
});

const icon = parser('ICON', (text) => {
  if (isIconUrl(text) || ICON_NAMES.includes(text)) return text;
  throw new Error(`expected the URL of an image, or one of: ${ICON_NAMES.join(', ')}`);
});

const column = withSynonyms(oneOf(COLUMN_NAMES), DATE_SYNONYMS);
const cacheDirectory = matching('PATH|off', /^(?:\/|off$)/, 'an absolute path, on or off');

/** Makes the row for a header, README or footer. `on` stands for the usual names, which only the modern theme shows. */
function documents(usualNames: string, help: string): Setting<string[]> {
  const names = withSynonyms(orOff(listOf(parser('NAME', nameOrPath.parse))), { on: usualNames });
  return setting(names, usualNames, help, { classic: 'off', autoindex: 'off', fancyindex: 'off', apache: 'off' });
}

const ACCESS_WARNING = 'Reaches past `auth_basic` and `deny` in other locations, unless those directories are hidden.';

/**
 * The settings under the headings of the reference page. Each row is `setting(parser, default, help, byTheme)`.
 * Each topic is a function, so that a request builds only the rows of those topics in which something is set.
 */
// prettier-ignore
export const TOPICS = {
  'Most used': () => ({
    hide: setting(listOf(glob), '', 'Hides entries by name or, for a glob with a `/` inside, by URI path.'),
    theme: setting(withSynonyms(oneOf(THEMES), { default: 'modern' }), 'modern', 'The built-in template.'),
    title: setting(anyText, '', 'The name of the site, in the page title and the breadcrumbs.'),
    logo: setting(orOff(imageUrl), '', 'An image for the top of the page. A relative URL starts at the top of the site.'),
    stylesheet: setting(orOff(stylesheetUrl), '', 'A stylesheet of your own, which comes after the built-in ones.'),
    favicon: setting(orOff(imageUrl), '', 'The icon in the tab of the browser.'),
    sort: setting(order, '', `${ORDER_NAMES.join(', ')}, each also with \`_desc\`. Unset: natural in modern HTML, else name.`),
    archive: setting(withSynonyms(oneOf(['off', 'files', 'tree'] as const), { on: 'tree', off: 'off', 1: 'tree', 0: 'off' }), 'off', `Offers a directory as zip and tar: its files, or with subdirectories, as \`on\` does. ${ACCESS_WARNING}`),
    search: setting(toggle, 'off', `\`?q=\` searches subdirectories too. ${ACCESS_WARNING}`),
    rules: setting(withSynonyms(orOff(nameOrPath), { on: 'RULES' }), '', 'A RULES file: a name in each listed directory, or one file for all.'),
    templatePath: setting(absolutePath, '', 'Your own template; edits show without a reload.'),
  }),
  'What is listed': () => ({
    enabled: setting(toggle, 'on', '`off` answers 403, as nginx does without a listing.'),
    index: setting(withSynonyms(orOff(listOf(fileName)), { on: 'index.html' }), 'index.html', 'Welcome files, served instead of a listing. Unset, nginx\'s own `index` holds.'),
    ignores: setting(listOf(regex), '', 'Hides entries whose decoded URI matches, unanchored; end a pattern with `\\z`.'),
    dotfiles: setting(toggle, 'off', 'Lists names that start with a dot.'),
    symlinks: setting(withSynonyms(oneOf(['follow', 'inside', 'hide'] as const), { on: 'follow', off: 'hide' }), 'follow', '`inside` lists only links that stay in the tree.'),
    hideUnreadable: setting(toggle, 'off', 'Hides entries that nginx cannot read.'),
    markers: setting(toggle, 'on', 'Hides a directory that holds `.www_hidden`.'),
    browse: setting(oneOf(['all', 'marked'] as const), 'all', '`marked` lists only directories that hold `.www_browsable`; the guard then refuses the files of the others.'),
    hiddenDirectories: setting(oneOf(['absent', 'unlinked'] as const), 'absent', '`unlinked` lists a hidden directory for whoever knows its URL, and the guard lets its files through, even those of `.git`.'),
    root: setting(absolutePath, '', 'The top of the tree, if that is not the `root` or `alias`.'),
  }),
  'The page': () => ({
    sections: setting(listOf(templateName), '', 'Template sections to include.', { modern: 'Body', classic: 'Body' }),
    variables: setting(listOf(pair(templateName, parser('HTML', String))), '', 'Template variables, inserted as written.'),
    columns: setting(listOfWords(column), 'name description size date', 'Columns, in order; an empty column is left out.', { apache: 'name date size description' }),
    parent: setting(toggle, 'on', 'Shows the parent row.'),
    view: setting(oneOf(['list', 'grid'] as const), 'list', 'The view for visitors who have not chosen one.'),
    viewer: setting(toggle, 'on', 'Opens images, video, audio and text in the page.'),
    sizes: setting(oneOf(SIZE_STYLES), 'binary', 'KiB, kB or bytes.', { autoindex: 'exact', fancyindex: 'exact' }),
    timeFormat: setting(timeFormat, '', 'A fixed format for dates, instead of `%F %R` in the zone of the visitor.', { fancyindex: '%Y-%b-%d %H:%M' }),
    localTime: setting(toggle, 'off', 'Uses the zone of the server, with the offset that held at each date.'),
    charset: setting(withSynonyms(oneOf(CHARSETS), { on: 'utf-8', off: 'off', utf8: 'utf-8' }), 'utf-8', 'The encoding of the page; `off` names none in the Content-Type.'),
    encoding: setting(encoding, DEFAULT_ENCODING, 'The encoding of names and texts on the disk that are not UTF-8.'),
    language: setting(language, 'en', 'The [language](page.md#languages) of the page; `auto` follows Accept-Language.'),
    languagePath: setting(absolutePath, '', 'A directory with language files of your own.'),
    icons: setting(listOf(pair(parser('TYPE-OR-GLOB', String), icon)), '', 'Icons, by built-in name or image URL.'),
  }),
  'READMEs and descriptions': () => ({
    header: documents('HEADER.md HEADER.txt', 'Files shown above the list; the first found wins.'),
    readme: documents('README.md README.markdown README.txt README *.nfo', 'Files shown below the list.'),
    allReadmes: setting(toggle, 'off', 'Shows every file that `$autols_readme` matches, such as each `.nfo`.'),
    footer: documents('FOOTER.md FOOTER.txt', 'Files shown at the very end.'),
    outsideImages: setting(toggle, 'off', 'Loads images from other sites in Markdown, such as badges. Those sites then see each visitor.'),
    listHeader: setting(toggle, 'on', 'Gives the header and footer files a row too.'),
    listReadme: setting(toggle, 'on', 'Gives the README a row too.'),
    descriptions: setting(listOf(pair(glob, anyText)), '', 'Descriptions; the first match wins.'),
    descriptionFile: setting(withSynonyms(orOff(fileName), { on: 'descript.ion' }), 'descript.ion', 'A file of descriptions in each directory.'),
    htmlTitles: setting(toggle, 'off', 'Describes HTML files by their titles, or else their first headings.'),
  }),
  'Settings in the tree': () => ({
    overrides: setting(orOff(listOfWords(parser('NAME', oneOf(OVERRIDABLE).parse))), '', 'The settings that a [`.autols` file](directories.md) may set for its directory and those below.'),
    edit: setting(toggle, 'off', 'Lets the visitor [edit](directories.md#editing-in-the-browser) descriptions and those settings. Take it from a `map` on a login.'),
  }),
  'Uploads': () => ({
    manage: setting(orOff(listOfWords(oneOf(ACTIONS))), '', 'Lets the visitor [upload, rename and delete](uploads.md). It needs `autols-manage.conf`, and a login.'),
  }),
  'Order and formats': () => ({
    directoriesFirst: setting(toggle, 'on', 'Lists directories before files.', { apache: 'off' }),
    pageSize: setting(orOff(count(0, 1e6)), 'off', 'Rows per page. Mirroring clients see only the first page.'),
    format: setting(withSynonyms(oneOf(FORMATS), { txt: 'text', plain: 'text' }), 'html', 'The format of the reply.'),
    formats: setting(orOff(listOfWords(oneOf(FORMATS.filter((name) => name !== 'jsonp')))), 'html json xml text', 'Formats that visitors may ask for instead.'),
  }),
  'Archives and totals': () => ({
    archiveMaxSize: setting(bytes, '256m', 'Refuses larger archives.'),
    archiveMaxEntries: setting(count(1, 1e7), '50000', 'Refuses archives of more files and directories.'),
    directorySizes: setting(toggle, 'off', `Shows the total size of each subdirectory. ${ACCESS_WARNING}`),
  }),
  'The cache': () => ({
    cache: setting(withSynonyms(cacheDirectory, { on: USUAL_CACHE, off: 'off' }), '', 'A directory that workers may write; autols.conf defaults it to `/var/cache/autols`.'),
    cacheTtl: setting(withSynonyms(milliseconds, { off: '0' }), '5s', 'How long a change that leaves the directory itself untouched may go unseen.'),
    cacheMaxSize: setting(bytes, '256m', 'Disk space for cached pages.'),
    cacheControl: setting(orOff(headerValue), '', 'The Cache-Control header of listings.'),
  }),
  'Limits and debugging': () => ({
    maxMemory: setting(bytes, '256m', 'Memory for all requests in one worker. Past it they get a stored page, wait, or get 503.'),
    maxEntries: setting(count(1, 1e7), '200000', 'Entries in one directory, or in one walk of a tree.'),
    maxDirectories: setting(count(1, 1e7), '10000', 'Subdirectories in one walk.'),
    maxDepth: setting(count(1, 256), '32', 'Levels of subdirectories in one walk.'),
    maxTime: setting(milliseconds, '5s', 'Time for one walk.'),
    printDebug: setting(toggle, 'off', 'Adds settings, timings and hidden names to the page. Never use it in public.'),
  }),
};

type Topic = keyof typeof TOPICS;
/**
 * The settings of all topics in one type. Inferring one parameter from a union of functions is TypeScript's way to turn
 * a union into an intersection.
 */
type AllSettings = { [Name in Topic]: (topic: ReturnType<(typeof TOPICS)[Name]>) => void }[Topic] extends (
  all: infer Merged,
) => void
  ? Merged
  : never;

export const SETTINGS = Object.assign({}, ...Object.values(TOPICS).map((rows) => rows())) as AllSettings;

export type SettingName = keyof typeof SETTINGS;

/** The parsed value of every setting. */
export type Settings = { [Name in SettingName]: ReturnType<(typeof SETTINGS)[Name]['parser']['parse']> };
