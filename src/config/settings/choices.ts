// Lists the names that settings and queries choose from: themes, formats, columns and so on. What each name does is
// defined in a table in a higher layer, and the compiler reports a name that has no row there.

export const THEMES = ['modern', 'classic', 'autoindex', 'fancyindex', 'apache'] as const;
export type Theme = (typeof THEMES)[number];

/** `html` stands for the template, whatever media type that produces. The others are in output/formats/index.ts. */
export const FORMATS = ['html', 'json', 'jsonp', 'xml', 'text', 'atom', 'm3u'] as const;
export type Format = (typeof FORMATS)[number];

/** The columns are defined in listing/columns.ts. A listing can also be sorted by each of them. */
export const COLUMN_NAMES = [
  'name',
  'size',
  'date',
  'type',
  'description',
  'checksum',
  'owner',
  'permissions',
  'created',
] as const;
export type ColumnName = (typeof COLUMN_NAMES)[number];

/**
 * The settings that a `.autols` file can be allowed to set. listing/overrides/allowed-values.ts limits the values of
 * each.
 */
// prettier-ignore
export const OVERRIDABLE = [
  'title', 'sort', 'hide', 'columns', 'descriptions', 'icons', 'header', 'readme', 'footer', 'list_header', 'list_readme', 'parent',
  'directories_first', 'page_size', 'sizes', 'time_format', 'language', 'view', 'viewer',
] as const;
export type Overridable = (typeof OVERRIDABLE)[number];

/** What `$autols_manage` can allow. */
export const ACTIONS = ['upload', 'mkdir', 'rename', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/**
 * These query arguments ask a feature for something other than a listing. If a query has several, the first in this
 * list counts.
 */
export const COMMANDS = ['archive', 'latest', 'thumbnail', 'edit'] as const;
export type Command = (typeof COMMANDS)[number];

/**
 * These commands give the exact name of one file. A page sends many such requests, so the directory is not read for
 * them, and the `VisibleDirectory` that they get has no entries.
 */
export const COMMANDS_FOR_ONE_FILE: readonly Command[] = ['thumbnail'];
